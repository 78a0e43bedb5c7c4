import type { Claim, LogRecord, Source } from '../log.js';
import type { CheckpointLog } from './checkpoint-log.js';
import { type KafkaClient, type KafkaMessage, partitionOf } from './client.js';
import type { Lease, PartitionWorker } from './lease.js';
import type { LogReader } from './log-reader.js';
import { throughOutages } from './outages.js';
import { isOutage } from './faults.js';

/** What a claim uses of the log that it belongs to. */
export interface Connections {
  readonly kafka: KafkaClient;
  readonly reader: LogReader;
  readonly checkpoints: CheckpointLog;
  flush(): Promise<void>;
}

interface Position {
  readonly first: number;
  readonly end: number;
  readonly committed: number | undefined;
  readonly partitions: number;
}

/** Names the consumer group that wrote an alert, or that a command is for. */
export const GROUP_HEADER = 'deflation-monitor-group';
export const COMMAND_HEADER = 'deflation-monitor-command';

/** A claim that reads ahead is paused once this much waits. */
const READ_AHEAD_BYTES = 512 * 2 ** 10;
const POLL_MS = 1_000;
const GAP_CHECK_MS = 5_000;

export async function positionOf(
  { topic, partition }: Pick<Lease, 'topic' | 'partition'>,
  group: string,
  reader: LogReader,
): Promise<Position> {
  const { low: first, high: end } = await reader.bounds(topic, partition);
  const committed = await reader.committed(group, topic, partition);
  const partitions = await reader.partitionCount(topic);
  // An offset past the end is of an earlier topic with the same name.
  return { first, end, committed: (committed ?? 0) > end ? undefined : committed, partitions };
}

/** One partition, for as long as its lease holds. kafkajs pushes batches, and this lets them be pulled. */
export class KafkaClaim implements Claim {
  readonly name: string;
  readonly signal: AbortSignal;
  readonly first: number;
  readonly committed: number | undefined;
  readonly dropped: number;
  readonly peers: number;
  /** Whether fetched batches queue here. If not, an unread one holds back the other partitions. */
  readsAhead = false;
  end: number;
  /** Resolves at the first `read`, which says where to begin. */
  readonly worker: Promise<PartitionWorker>;

  private begin: (worker: PartitionWorker) => void = () => undefined;
  private offered?: { messages: readonly KafkaMessage[]; high: number; taken(): void };
  private waitingBytes = 0;
  /** The offsets after the last record that was fetched, and after any markers that followed it. */
  private fetched = { records: 0, markers: 0 };
  private wake?: () => void;
  private gapCheckedAt = 0;

  constructor(
    readonly source: Source,
    protected readonly lease: Lease,
    private readonly position: Position,
    protected readonly connections: Connections,
  ) {
    this.name = `${lease.topic}[${lease.partition}]`;
    this.signal = lease.signal;
    this.first = position.first;
    this.end = position.end;
    this.peers = lease.peers;
    this.committed = position.committed;
    this.dropped = Math.max(0, position.first - (position.committed ?? Infinity));
    this.worker = new Promise((resolve) => (this.begin = resolve));
    this.signal.addEventListener('abort', () => {
      this.offered?.taken();
      this.wake?.();
    });
    this.pollLater();
  }

  pastMarkers(offset: number): number {
    return offset < this.fetched.records ? offset : Math.max(offset, this.fetched.markers);
  }

  async read(from: number): Promise<LogRecord[]> {
    this.begin({ from, handle: this.handle, fetched: (next) => (this.fetched.markers = next) });
    for (;;) {
      await this.lease.confirm();
      if (!this.offered) {
        await new Promise<void>((wake) => (this.wake = wake));
        continue;
      }
      // Taking it lets the next fetch go out while this batch is worked on.
      const { messages, high, taken } = this.offered;
      this.offered = undefined;
      taken();
      const hasGap = Number(messages[0].offset) > from;
      if (high < from || (hasGap && (await this.hasAgedOut(from)))) this.lease.reopen();
      this.signal.throwIfAborted();
      const records = messages.map(this.recordOf).filter(({ offset }) => offset >= from);
      if (records.length > 0) return records;
    }
  }

  async *replay(from: number, until: number): AsyncGenerator<LogRecord> {
    const { topic, partition } = this.lease;
    let messages: AsyncGenerator<KafkaMessage> | undefined;
    for (let next = from; next < until;) {
      const step = await this.retrying(() => {
        messages ??= this.connections.reader.read(topic, partition, next);
        return messages.next().catch((error: unknown) => {
          messages = undefined;
          throw error;
        });
      });
      if (step.done) return;
      const record = this.recordOf(step.value);
      if (record.offset < until) yield record;
      next = record.offset + 1;
    }
  }

  async commit(offset: number): Promise<boolean> {
    try {
      await this.lease.commit(offset);
      return true;
    } catch (error) {
      if (this.signal.aborted || isOutage(error)) return false;
      throw error;
    }
  }

  carries(key: string): boolean {
    return partitionOf(key, this.position.partitions) === this.lease.partition;
  }

  protected retrying<Result>(work: () => Promise<Result>): Promise<Result> {
    return throughOutages(work, this.connections.kafka.logger, this.signal);
  }

  /**
   * Asks where the partition ends. A fetch says so too, but none is made while the reader is stuck.
   */
  protected async poll(): Promise<void> {
    const { high } = await this.connections.reader.bounds(this.lease.topic, this.lease.partition);
    this.end = Math.max(this.end, high);
  }

  private pollLater(): void {
    setTimeout(() => {
      if (this.signal.aborted) return;
      // While Kafka is out, the last figures stand.
      const again = (): void => this.pollLater();
      this.poll().then(again, again);
    }, POLL_MS).unref();
  }

  private readonly handle: PartitionWorker['handle'] = (messages, high) =>
    new Promise((taken) => {
      if (messages.length === 0 || this.signal.aborted) return taken();
      this.end = Math.max(this.end, high);
      this.fetched.records = Number(messages[messages.length - 1].offset) + 1;
      if (this.readsAhead) {
        this.queue(messages, high);
        taken();
      } else {
        this.offered = { messages, high, taken };
      }
      this.wake?.();
    });

  private queue(batch: readonly KafkaMessage[], high: number): void {
    for (const { value } of batch) this.waitingBytes += value?.length ?? 0;
    const isFull = this.waitingBytes >= READ_AHEAD_BYTES;
    if (isFull) this.lease.pause(true);
    const taken = (): void => {
      this.waitingBytes = 0;
      if (isFull) this.lease.pause(false);
    };
    this.offered = { messages: this.offered?.messages.concat(batch) ?? batch, high, taken };
  }

  private readonly recordOf = (message: KafkaMessage): LogRecord => {
    const { key, value, headers } = message;
    const ours = headers?.[GROUP_HEADER]?.toString() === this.connections.kafka.settings.group;
    const command = ours ? headers?.[COMMAND_HEADER]?.toString() : undefined;
    const [offset, time] = [Number(message.offset), Number(message.timestamp)];
    return { offset, time, key, value, headers, ours, command };
  };

  /** Transactions leave gaps in offsets all the time, whereas ageing out takes a long stall. */
  private async hasAgedOut(offset: number): Promise<boolean> {
    if (Date.now() - this.gapCheckedAt < GAP_CHECK_MS) return false;
    const { topic, partition } = this.lease;
    const { low } = await this.retrying(() => this.connections.reader.bounds(topic, partition));
    this.gapCheckedAt = Date.now();
    return low > offset;
  }
}
