import type { Cluster, PartitionMetadata } from './client.js';

const ASK_MS = 500;
/** Kafka itself takes seven to nine seconds to give up on a broker. */
const LATE_MS = 3_000;
/** A broker that is still in sync after this long is heard by the others, and holds nothing back. */
const HEARD_BY_OTHERS_MS = 60_000;

/**
 * Asks every in-sync replica of some topics whether it is there. Kafka shows a record only once all
 * of them have it, so one frozen follower stops the feed while its leader answers as usual.
 */
export class ReplicaWatch {
  private readonly topics = new Set<string>();
  /** By broker, for each that is in sync: since when a question has gone unanswered, if one has. */
  private replicas = new Map<number, number | undefined>();
  private readonly asking = new Set<number | 'any'>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly cluster: Cluster) {}

  /** The id of a broker that may be holding records back. */
  get silent(): number | undefined {
    return [...this.replicas.keys()].find(
      (id) => this.waitedFor(id) > LATE_MS && this.waitedFor(id) < HEARD_BY_OTHERS_MS,
    );
  }

  watch(topics: readonly string[]): void {
    for (const topic of topics) this.topics.add(topic);
    this.timer ??= setInterval(() => this.askAll(), ASK_MS).unref();
  }

  /** It does not wait, since a frozen broker would hold up the stop. */
  close(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.cluster.disconnect().catch(() => undefined);
  }

  private waitedFor(id: number): number {
    return Date.now() - (this.replicas.get(id) ?? Infinity);
  }

  private askAll(): void {
    const ids = [...this.replicas.keys()];
    if (ids.every((id) => this.waitedFor(id) > LATE_MS)) this.ask('any');
    for (const id of ids) {
      this.replicas.set(id, this.replicas.get(id) ?? Date.now());
      this.ask(id);
    }
  }

  private ask(broker: number | 'any'): void {
    if (this.asking.has(broker)) return;
    this.asking.add(broker);
    this.partitionsAsToldBy(broker)
      .then((partitions) => {
        const inSync = partitions.flatMap(({ isr }) => isr);
        const since = (id: number): number | undefined =>
          id === broker ? undefined : this.replicas.get(id);
        this.replicas = new Map(inSync.map((id) => [id, since(id)]));
      })
      // A failure is no answer either, and the consumers report its cause.
      .catch(() => undefined)
      .finally(() => {
        this.asking.delete(broker);
        if (!this.timer) this.close();
      });
  }

  private async partitionsAsToldBy(broker: number | 'any'): Promise<PartitionMetadata[]> {
    const { cluster } = this;
    const topics = [...this.topics];
    if (broker === 'any') {
      await cluster.connect();
      await cluster.addMultipleTargetTopics(topics);
      await cluster.refreshMetadata();
      return topics.flatMap((topic) => cluster.findTopicPartitionMetadata(topic));
    }
    const connected = await cluster.findBroker({ nodeId: String(broker) });
    const { topicMetadata } = await connected.metadata(topics);
    return topicMetadata.flatMap(({ partitionMetadata }) => partitionMetadata);
  }
}
