import { setImmediate as endOfTurn, setTimeout as sleep } from 'node:timers/promises';
import type { KafkaClient, Producer, TopicMessages } from './client.js';
import { nameTopic, rootCause } from './faults.js';

export interface OutgoingRecord {
  readonly topic: string;
  readonly key: string | null;
  /** Null deletes the key from a compacted topic. */
  readonly value: string | Buffer | null;
  /** Chosen from the key if left out. */
  readonly partition?: number;
  readonly headers?: Record<string, string>;
}

interface Waiter {
  readonly count: number;
  resolve(): void;
  reject(error: Error): void;
}

/** Half of the largest batch that a broker takes by default. */
const REQUEST_BYTES = 512 * 1024;
/** kafkajs takes quadratic time to sort a request's records into partitions. */
const REQUEST_RECORDS = 1_000;
const RECORD_OVERHEAD_BYTES = 128;
const RETRY_PAUSE_MS = 500;

/**
 * Sends records in order, at least once. One request is in flight at a time and the next takes
 * whatever has queued behind it, so batches grow with the load and nothing waits on a timer.
 * The queue has no bound of its own: callers hold their source back with `flush(backlog)`.
 */
export class OrderedProducer {
  private readonly producer: Producer;
  private readonly queue: OutgoingRecord[] = [];
  private waiters: Waiter[] = [];
  private acknowledged = 0;
  private sending = false;
  private failure?: Error;
  private stalledSince?: number;
  private sentAt = 0;

  /** It waits out an outage for `giveUpAfterMs`. A refusal, such as of access, fails it at once. */
  constructor(
    private readonly kafka: KafkaClient,
    private readonly options: { giveUpAfterMs?: number } = {},
  ) {
    this.producer = kafka.producer();
  }

  connect(): Promise<void> {
    return this.producer.connect();
  }

  /** Records that Kafka has not acknowledged yet. */
  get backlog(): number {
    return this.queue.length;
  }

  /** Whether the last request failed and is being tried again, or is long overdue. */
  get stalled(): boolean {
    const overdue = Date.now() - this.sentAt > 500 * this.kafka.settings.requestTimeoutSeconds;
    return this.stalledSince !== undefined || (this.sending && overdue);
  }

  /** Queues a record. It never throws: once the producer has failed, every `flush` rejects. */
  send(record: OutgoingRecord): void {
    if (this.failure) return;
    this.queue.push(record);
    if (this.sending) return;
    this.sending = true;
    this.sentAt = Date.now();
    this.drain().catch((error: unknown) => {
      const { message } = rootCause(error);
      this.fail(new Error(`cannot write to Kafka: ${message}`, { cause: error }));
    });
  }

  /** Resolves when all records sent so far, but for the newest `backlog`, are acknowledged. */
  flush(backlog = 0): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    if (this.queue.length <= backlog) return Promise.resolve();
    const count = this.acknowledged + this.queue.length - backlog;
    return new Promise((resolve, reject) => this.waiters.push({ count, resolve, reject }));
  }

  /** Drops what is still queued, so `flush` first. */
  async close(): Promise<void> {
    this.fail(new Error('the Kafka producer is closed'));
    await this.producer.disconnect();
  }

  private async drain(): Promise<void> {
    // Records made in one turn of the event loop travel together.
    await endOfTurn();
    while (this.queue.length > 0 && !this.failure) {
      const records = this.queue.slice(0, this.countThatFits());
      if (!(await this.deliver(records))) continue;
      this.queue.splice(0, records.length);
      this.acknowledged += records.length;
      const { waiters, acknowledged } = this;
      this.waiters = waiters.filter(({ count }) => count > acknowledged);
      for (const waiter of waiters) if (waiter.count <= acknowledged) waiter.resolve();
    }
    this.sending = false;
  }

  private countThatFits(): number {
    let bytes = 0;
    const firstLeftOut = this.queue.findIndex(({ value }, index) => {
      bytes += RECORD_OVERHEAD_BYTES + Buffer.byteLength(value ?? '');
      return bytes > REQUEST_BYTES || index >= REQUEST_RECORDS;
    });
    return firstLeftOut < 0 ? this.queue.length : Math.max(1, firstLeftOut);
  }

  /** False when the request should be made again. */
  private async deliver(records: readonly OutgoingRecord[]): Promise<boolean> {
    const started = (this.sentAt = Date.now());
    try {
      await this.write(byTopic(records));
      this.stalledSince = undefined;
      return true;
    } catch (error) {
      this.stalledSince ??= started;
      const patience = this.options.giveUpAfterMs ?? Infinity;
      if (this.failure || isRefusal(error) || Date.now() - this.stalledSince >= patience)
        throw error;
      this.kafka.logger.warn(
        { error: rootCause(error).message, backlog: this.backlog },
        'cannot write to Kafka yet',
      );
      await sleep(RETRY_PAUSE_MS);
      return false;
    }
  }

  private async write(topicMessages: TopicMessages[]): Promise<void> {
    try {
      await this.producer.sendBatch({ acks: -1, topicMessages });
    } catch (error) {
      const topics = topicMessages.map(({ topic }) => topic);
      if (topics.length === 1 || !isRefusal(error))
        throw nameTopic(error, `topic ${topics.join(' or ')}`);
      // kafkajs does not say which topic refused, so each is tried alone.
      for (const one of topicMessages) await this.write([one]);
    }
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const waiter of this.waiters.splice(0)) waiter.reject(this.failure);
  }
}

/** kafkajs marks some temporary faults of its own as final, so only a broker's refusal counts. */
function isRefusal(error: unknown): boolean {
  const { type, retriable } = rootCause(error);
  return type !== undefined && !retriable;
}

function byTopic(records: readonly OutgoingRecord[]): TopicMessages[] {
  const groups: TopicMessages[] = [];
  for (const record of records) {
    const group = groups.find(({ topic }) => topic === record.topic);
    if (group) group.messages.push(record);
    else groups.push({ topic: record.topic, messages: [record] });
  }
  return groups;
}
