import { Observable } from 'rxjs';
import { InputError, messageOf } from '../../market/input-error.js';
import {
  type Claim,
  type Log,
  type LogStatus,
  type NewRecord,
  type Source,
  startOffset,
  type TickClaim,
  type Topic,
} from '../log.js';
import { CheckpointLog } from './checkpoint-log.js';
import { COMMAND_HEADER, GROUP_HEADER, KafkaClaim, positionOf } from './claim.js';
import { createKafka, type KafkaClient, type KafkaLogger } from './client.js';
import { rootCause } from './faults.js';
import { GroupConsumer } from './group-consumer.js';
import type { Lease, PartitionWorker } from './lease.js';
import { LogReader } from './log-reader.js';
import { throughOutages } from './outages.js';
import { OrderedProducer } from './producer.js';
import { ReplicaWatch } from './replica-watch.js';
import type { KafkaSettings } from './settings.js';
import { FIRST_PARTITION, KafkaTickClaim } from './tick-claim.js';
import { ensureTopics, withAdmin } from './topics.js';

export type KafkaLogSettings = KafkaSettings & { readonly sessionTimeoutSeconds: number };

/** The log on Kafka. Processes in one group share its claims, and take over from each other. */
export class KafkaLog implements Log {
  readonly durable = true;
  readonly kafka: KafkaClient;
  readonly reader: LogReader;
  readonly checkpoints: CheckpointLog;
  private readonly producer: OrderedProducer;
  private readonly replicas: ReplicaWatch;
  private readonly consumers = new Set<GroupConsumer>();
  private readonly leaving = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();

  constructor(
    private readonly settings: KafkaLogSettings,
    logger: KafkaLogger,
  ) {
    this.kafka = createKafka(settings, logger);
    this.producer = new OrderedProducer(this.kafka);
    this.replicas = new ReplicaWatch(this.kafka.cluster());
    this.reader = new LogReader(this.kafka);
    this.checkpoints = new CheckpointLog(this.kafka, this.reader);
  }

  async open(topics?: readonly Topic[]): Promise<void> {
    await this.retrying(() => ensureTopics(this.kafka, topics));
    await this.retrying(() => this.producer.connect());
  }

  append(topic: Topic, { key, value }: NewRecord): void {
    // A user's producer may have put the market in another partition than ours would choose.
    const partition = topic === 'ticks' && key ? this.checkpoints.homeOf(key) : undefined;
    const headers = topic === 'alerts' ? { [GROUP_HEADER]: this.settings.group } : undefined;
    this.producer.send({ topic: this.nameOf(topic), key, value, partition, headers });
  }

  /** To any other reader of the topic, and to earlier releases, it is an empty snapshot. */
  async appendCommand(market: string, command: string): Promise<void> {
    if (this.checkpoints.homeOf(market) === undefined) await this.refresh();
    this.producer.send({
      topic: this.nameOf('ticks'),
      key: market,
      value: '[]',
      partition: this.checkpoints.homeOf(market) ?? FIRST_PARTITION,
      headers: { [GROUP_HEADER]: this.settings.group, [COMMAND_HEADER]: command },
    });
    await this.flush();
  }

  /** The producer retries outages itself, so its error is made one that no caller will retry. */
  flush(backlog = 0): Promise<void> {
    return this.producer.flush(backlog).catch((error: unknown) => {
      throw new Error(messageOf(error));
    });
  }

  consumeTicks(): Observable<TickClaim> {
    const { group } = this.settings;
    this.replicas.watch([this.nameOf('ticks')]);
    return this.claims(group, ['ticks'], async (lease) => {
      const position = await positionOf(lease, group, this.reader);
      const claim = new KafkaTickClaim('ticks', lease, position, this);
      await claim.takeOver();
      return claim;
    });
  }

  consume(name: string, sources: readonly Source[], together = false): Observable<Claim> {
    const group = this.groupOf(name);
    const make = async (lease: Lease): Promise<KafkaClaim> => {
      const source = sources.find((one) => this.nameOf(one) === lease.topic) ?? sources[0];
      const claim = new KafkaClaim(
        source,
        lease,
        await positionOf(lease, group, this.reader),
        this,
      );
      claim.readsAhead = together;
      return claim;
    };
    return this.claims(group, sources, make, together);
  }

  consumeTogether(name: string, sources: readonly Source[]): Observable<Claim> {
    this.replicas.watch(sources.map((source) => this.nameOf(source)));
    return this.consume(name, sources, true);
  }

  progress(name: string, source: Source): Promise<{ committed: number; end: number }[]> {
    const [group, topic] = [this.groupOf(name), this.nameOf(source)];
    return this.retrying(async () => {
      const length = await this.reader.partitionCount(topic);
      const positions = await Promise.all(
        Array.from({ length }, (_, partition) =>
          positionOf({ topic, partition }, group, this.reader),
        ),
      );
      return positions.map((one) => ({ committed: startOffset(one), end: one.end }));
    });
  }

  async prepare(group: string, source: Source, from: 'earliest' | 'latest'): Promise<void> {
    const topic = this.nameOf(source);
    if (typeof source !== 'string') {
      const list = (): Promise<string[]> => withAdmin(this.kafka, (admin) => admin.listTopics());
      if (!(await this.retrying(list)).includes(topic)) {
        throw new InputError(`feeds: Kafka has no topic ${topic}, or we may not see it`);
      }
    }
    if (from === 'earliest') return;
    await this.retrying(() => this.reader.startAtEnd(this.groupOf(group), topic));
  }

  skipToEnd(group: string, topic: Topic): Promise<void> {
    return this.retrying(() =>
      this.reader
        .startAtEnd(this.groupOf(group), this.nameOf(topic), true)
        .catch((error: unknown) => {
          // The broker takes an offset from outside a group only while the group is empty.
          if (rootCause(error).type !== 'UNKNOWN_MEMBER_ID') throw error;
        }),
    );
  }

  refresh(): Promise<void> {
    return this.retrying(() => this.checkpoints.refresh());
  }

  checkpoint(market: string): string | undefined {
    return this.checkpoints.latest(market);
  }

  markets(): string[] {
    return this.checkpoints.markets();
  }

  entries(market: string, prefix: string): string[] {
    return this.checkpoints.entriesOf(market, prefix);
  }

  putEntry(market: string, key: string, text: string): Promise<void> {
    return this.retrying(() => this.checkpoints.put(market, [[key, text]]));
  }

  status(): LogStatus {
    const { backlog: depth, stalled: failing } = this.producer;
    const isIn = this.consumers.size > 0 && [...this.consumers].every(({ working }) => working);
    const { silent } = this.replicas;
    let trouble: string | undefined;
    if (failing) trouble = 'Kafka is not accepting readings.';
    else if (!isIn) trouble = 'Waiting for Kafka, or for a place in the consumer group.';
    else if (silent !== undefined)
      trouble = `Kafka's broker ${silent} does not answer, and may be holding ticks back.`;
    return { trouble, writing: { depth, failing } };
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.replicas.close();
    await Promise.all(this.leaving);
    await Promise.all([this.producer.close(), this.checkpoints.close(), this.reader.close()]);
  }

  private claims<Made extends KafkaClaim>(
    group: string,
    sources: readonly Source[],
    make: (lease: Lease) => Promise<Made>,
    together = false,
  ): Observable<Made> {
    return new Observable((subscriber) => {
      const open = async (lease: Lease): Promise<PartitionWorker> => {
        const claim = await make(lease);
        lease.signal.throwIfAborted();
        subscriber.next(claim);
        return claim.worker;
      };
      const topics = sources.map((source) => this.nameOf(source));
      const sessionTimeoutMs = Math.round(1000 * this.settings.sessionTimeoutSeconds);
      const subscription = { group, topics, sessionTimeoutMs, together, open };
      const consumer = new GroupConsumer(this.kafka, subscription, (error) =>
        subscriber.error(error),
      );
      this.consumers.add(consumer);
      return () => {
        this.consumers.delete(consumer);
        // Failing to leave only makes the others wait out our session.
        const left = consumer.stop().catch(() => undefined);
        this.leaving.add(left);
        void left.then(() => this.leaving.delete(left));
      };
    });
  }

  private groupOf(name: string): string {
    return `${this.settings.group}.${name}`;
  }

  private nameOf(source: Source): string {
    return typeof source === 'string' ? this.settings.topics[source] : source.feed;
  }

  private retrying<Result>(work: () => Promise<Result>): Promise<Result> {
    return throughOutages(work, this.kafka.logger, this.closing.signal);
  }
}
