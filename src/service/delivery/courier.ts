import { setTimeout as sleep } from 'node:timers/promises';
import type { Sink } from '../../sinks/delivery/sink.js';
import type { KafkaClient, KafkaMessage } from '../../transport/kafka/client.js';
import { GroupConsumer } from '../../transport/kafka/group-consumer.js';
import type { Lease, PartitionWorker } from '../../transport/kafka/lease.js';
import type { LogReader } from '../../transport/kafka/log-reader.js';
import { messageOf } from '../../market/input-error.js';
import type { Output } from '../../monitor/output.js';
import type { SinkStatus } from '../context.js';
import { commitWhenPossible } from '../kafka/commit.js';
import { untilSent } from '../retry.js';

/** A sink, and what it is to get of one partition's records. */
export interface Leg {
  readonly sink: Sink & { readonly refused: number };
  select(messages: readonly KafkaMessage[]): Output[];
}

/** From some of the output topics to one destination. */
export interface Route {
  readonly name: string;
  readonly group: string;
  readonly topics: string[];
  /** A pause on catching up, so that the next batch is worth a request. */
  readonly lingerMs: number;
  /** The most that a crash can make it deliver twice. A whole fetch, if left out. */
  readonly recordsPerCommit?: number;
  open(lease: Lease): Promise<Leg>;
}

interface Progress {
  next: number;
  high: number;
  failing: boolean;
}

/** Delivers one route at its own offset, which moves only once the destination has accepted. */
export class Courier {
  private readonly consumer: GroupConsumer;
  private readonly partitions = new Map<Lease, Progress>();
  private refused = 0;

  constructor(
    readonly route: Route,
    private readonly kafka: KafkaClient,
    private readonly reader: LogReader,
    sessionTimeoutMs: number,
    onDeath: (error: Error) => void,
  ) {
    const { group, topics } = route;
    const open = (lease: Lease): Promise<PartitionWorker> => this.open(lease);
    this.consumer = new GroupConsumer(kafka, { group, topics, sessionTimeoutMs, open }, onDeath);
  }

  get status(): SinkStatus {
    const all = [...this.partitions.values()];
    return {
      depth: all.reduce((sum, { next, high }) => sum + Math.max(0, high - next), 0),
      dropped: this.refused,
      failing: all.some(({ failing }) => failing),
    };
  }

  /** Finds how far the topics have run ahead. While Kafka is out, the last figures stand. */
  async measure(): Promise<void> {
    for (const [{ topic, partition }, progress] of this.partitions) {
      const bounds = await this.reader.bounds(topic, partition).catch(() => undefined);
      if (!bounds) return;
      progress.high = bounds.high;
    }
  }

  stop(): Promise<void> {
    return this.consumer.stop();
  }

  private async open(lease: Lease): Promise<PartitionWorker> {
    const { name, group, lingerMs, recordsPerCommit = Infinity } = this.route;
    const { topic, partition, signal } = lease;
    const warn = (message: string, error?: unknown): void =>
      this.kafka.logger.warn({ sink: name, error: error && messageOf(error) }, message);

    const { low, high } = await this.reader.bounds(topic, partition);
    const committed = (await this.reader.committed(group, topic, partition)) ?? low;
    if (committed < low) {
      warn(`${name}: ${low - committed} records aged out of ${topic} before they were delivered`);
    }
    const from = committed > high ? low : Math.max(low, committed);
    const { sink, select } = await this.route.open(lease);
    const progress = { next: from, high, failing: false };
    const release = (): void => {
      sink.close();
      this.partitions.delete(lease);
    };
    this.partitions.set(lease, progress);
    if (signal.aborted) release();
    signal.addEventListener('abort', release);

    const deliver = async (messages: readonly KafkaMessage[]): Promise<void> => {
      const outputs = select(messages);
      const { refused } = sink;
      await untilSent(
        () => sink.send(outputs),
        signal,
        (error, first) => {
          progress.failing = true;
          if (first) warn(`${name} is out; what it misses waits in Kafka`, error);
        },
      );
      if (progress.failing) warn(`${name} is back`);
      this.refused += sink.refused - refused;
      const next = Number(messages[messages.length - 1].offset) + 1;
      await commitWhenPossible(lease, next);
      Object.assign(progress, { next, failing: false });
    };
    const handle = async (messages: readonly KafkaMessage[], end: number): Promise<void> => {
      progress.high = end;
      for (let at = 0; at < messages.length && !signal.aborted; at += recordsPerCommit) {
        await deliver(messages.slice(at, at + recordsPerCommit));
      }
      if (progress.next >= end && lingerMs > 0) await sleep(lingerMs);
    };
    return { from, handle };
  }
}
