import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import type { Consumer, EachBatchPayload, KafkaClient, PartitionAssigner } from './client.js';
import { isOutage, rootCause } from './faults.js';
import type { Lease, PartitionWorker, Subscription } from './lease.js';
import { throughOutages } from './outages.js';

interface Holding {
  readonly ending: AbortController;
  worker?: PartitionWorker;
}

const HEARTBEAT_MS = 500;
const CONFIRM_POLL_MS = 20;
const REBALANCE_TIMEOUT_MS = 30_000;
/** Longer than any rebalance. After a failed join, kafkajs can fetch on without heartbeats. */
const COORDINATOR_SILENCE_MS = REBALANCE_TIMEOUT_MS + 15_000;
const REPLACED = /REBALANCE_IN_PROGRESS|NOT_COORDINATOR|ILLEGAL_GENERATION|UNKNOWN_MEMBER_ID/;

/** kafkajs's types leave this field out. */
const brokerOf = ({ payload }: { payload: object }): number =>
  (payload as { nodeId: number }).nodeId;

/** Gives every partition to one member. It keeps the usual name, so that any release may join. */
const allToOne: PartitionAssigner = (context) => {
  const usual = kafkajs.PartitionAssigners.roundRobin(context);
  return {
    ...usual,
    assign({ members, topics }) {
      const [first] = members.toSorted((a, b) => (a.memberId < b.memberId ? -1 : 1));
      return usual.assign({ members: [first], topics });
    },
  };
};

/** One kafkajs consumer, from its connection to its first crash. */
export class Membership {
  private readonly consumer: Consumer;
  private readonly holdings = new Map<string, Holding>();
  private readonly commits = new Map<string, number>();
  /** By broker, since when a fetch has gone unanswered. Its retries do not start the count anew. */
  private readonly fetchingSince = new Map<number, number>();
  private joined = false;
  private ended = false;
  private heardAt = Date.now();
  /** The earliest time at which the last answered heartbeat can have been sent. */
  private sentAfter = 0;
  private busy?: { heartbeat(): Promise<void>; interrupt(error: unknown): void };
  private readonly timer = setInterval(() => this.keepAlive(), HEARTBEAT_MS / 2);

  /** `onEnd` is called once, with the fault that ended it. */
  constructor(
    private readonly kafka: KafkaClient,
    private readonly subscription: Subscription,
    private readonly onEnd: (error: unknown, isTemporary: boolean) => void,
  ) {
    const consumer = (this.consumer = kafka.consumer({
      groupId: subscription.group,
      ...(subscription.together && { partitionAssigners: [allToOne] }),
      sessionTimeout: subscription.sessionTimeoutMs,
      heartbeatInterval: HEARTBEAT_MS,
      rebalanceTimeout: REBALANCE_TIMEOUT_MS,
      retry: {
        retries: 5,
        initialRetryTime: 100,
        maxRetryTime: 1_000,
        restartOnFailure: () => Promise.resolve(false),
      },
    }));
    const { GROUP_JOIN, REBALANCING, HEARTBEAT, COMMIT_OFFSETS, CRASH, FETCH, FETCH_START } =
      consumer.events;
    consumer.on(GROUP_JOIN, ({ payload }) => this.take(payload.memberAssignment));
    consumer.on(REBALANCING, () => this.release());
    consumer.on(HEARTBEAT, () => ([this.sentAfter, this.heardAt] = [this.heardAt, Date.now()]));
    consumer.on(FETCH_START, (event) => {
      const broker = brokerOf(event);
      if (!this.fetchingSince.has(broker)) this.fetchingSince.set(broker, Date.now());
    });
    consumer.on(FETCH, (event) => this.fetchingSince.delete(brokerOf(event)));
    consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload }) => {
      // A batch with messages has told its worker, unless it was stale.
      if (payload.batchSize > 0) return;
      const { worker } = this.holdings.get(`${payload.topic}/${payload.partition}`) ?? {};
      worker?.fetched?.(Number(payload.lastOffset) + 1);
    });
    consumer.on(CRASH, ({ payload }) => this.end(payload.error));
    consumer.on(COMMIT_OFFSETS, ({ payload }) => {
      for (const { topic, partitions } of payload.topics) {
        for (const { partition, offset } of partitions) {
          this.commits.set(`${topic}/${partition}`, Number(offset));
        }
      }
    });
    this.start().catch((error: unknown) => this.end(error));
  }

  /** In the group, heard by the coordinator, answered by the leaders, and with every partition open. */
  get working(): boolean {
    return (
      this.inSession &&
      this.fetchWait < 0.5 &&
      [...this.holdings.values()].every(({ worker }) => worker)
    );
  }

  /** How long the oldest fetch has waited, in request time-outs. */
  private get fetchWait(): number {
    const oldest = Math.min(Date.now(), ...this.fetchingSince.values());
    return (Date.now() - oldest) / (1000 * this.kafka.settings.requestTimeoutSeconds);
  }

  /** The coordinator replaces nobody until a session has passed since their last heartbeat. */
  private get inSession(): boolean {
    return this.joined && Date.now() - this.sentAfter < this.subscription.sessionTimeoutMs;
  }

  /** Leaves the group so that others take over at once. */
  leave(): Promise<void> {
    this.ended = true;
    return this.disconnect();
  }

  private async start(): Promise<void> {
    await this.consumer.connect();
    await this.consumer.subscribe({ topics: this.subscription.topics, fromBeginning: true });
    if (this.ended) return this.disconnect();
    await this.consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      eachBatch: (payload) => this.handle(payload),
    });
    if (this.ended) await this.disconnect();
  }

  private take(assignment: Record<string, number[]>): void {
    this.release();
    if (this.ended) return;
    this.joined = true;
    this.sentAfter = this.heardAt = Date.now();
    const peers = Object.values(assignment).flat().length;
    for (const [topic, partitions] of Object.entries(assignment)) {
      for (const partition of partitions) this.open(topic, partition, peers);
    }
  }

  /** The partition is paused while its worker is made, so heartbeats go on. */
  private open(topic: string, partition: number, peers: number): void {
    const key = `${topic}/${partition}`;
    this.holdings.get(key)?.ending.abort();
    const holding: Holding = { ending: new AbortController() };
    this.holdings.set(key, holding);
    const { signal } = holding.ending;
    const only = [{ topic, partitions: [partition] }];
    const lease: Lease = {
      topic,
      partition,
      peers,
      signal,
      confirm: () => this.confirm(signal),
      pause: (paused) => void (signal.aborted || this.consumer[paused ? 'pause' : 'resume'](only)),
      reopen: () => void (signal.aborted || this.open(topic, partition, peers)),
      commit: async (offset) => {
        signal.throwIfAborted();
        this.commits.delete(key);
        await this.consumer.commitOffsets([{ topic, partition, offset: String(offset) }]);
        signal.throwIfAborted();
        // A consumer that is crashing returns without having asked the broker.
        if (this.commits.get(key) === offset) return;
        throw Object.assign(new Error('the consumer has stopped'), { name: 'KafkaJSError' });
      },
    };
    this.consumer.pause(only);
    throughOutages(() => this.subscription.open(lease), this.kafka.logger, signal)
      .then((worker) => {
        if (signal.aborted || this.ended) return;
        holding.worker = worker;
        const { from } = worker;
        if (from !== undefined) this.consumer.seek({ topic, partition, offset: String(from) });
        this.consumer.resume(only);
      })
      .catch((error: unknown) => signal.aborted || this.end(error));
  }

  private async confirm(signal: AbortSignal): Promise<void> {
    while (!signal.aborted && !this.inSession) await sleep(CONFIRM_POLL_MS);
    signal.throwIfAborted();
  }

  private async handle(payload: EachBatchPayload): Promise<void> {
    const { batch, heartbeat, resolveOffset, isStale } = payload;
    const holding = this.holdings.get(`${batch.topic}/${batch.partition}`);
    const worker = holding?.worker;
    if (!worker || this.ended || isStale()) return;
    await new Promise<void>((resolve, interrupt) => {
      this.busy = { heartbeat, interrupt };
      this.confirm(holding.ending.signal)
        .then(() => worker.handle(batch.messages, Number(batch.highWatermark)))
        .then(resolve, (error: unknown) => {
          if (!holding.ending.signal.aborted) this.end(error);
          resolve();
        });
    }).finally(() => (this.busy = undefined));
    if (holding.ending.signal.aborted) return;
    resolveOffset(batch.lastOffset());
    worker.fetched?.(Number(batch.lastOffset()) + 1);
  }

  /** kafkajs sends no heartbeat while a batch is in hand, and that can be for a whole outage. */
  private keepAlive(): void {
    const { busy } = this;
    busy?.heartbeat().catch((error: unknown) => {
      if (this.busy !== busy || !REPLACED.test(rootCause(error).type ?? '')) return;
      this.release();
      busy.interrupt(error);
    });
    if (Date.now() - this.heardAt > COORDINATOR_SILENCE_MS) {
      this.end(new Error('the group coordinator does not answer'), true);
    } else if (this.joined && this.fetchWait > 1) {
      this.end(
        new Error(`a leader of ${this.subscription.topics.join(' or ')} does not answer`),
        true,
      );
    }
  }

  private release(): void {
    this.joined = false;
    for (const { ending } of this.holdings.values()) ending.abort();
    this.holdings.clear();
    this.fetchingSince.clear();
  }

  private end(error: unknown, isTemporary = isOutage(error)): void {
    if (this.ended) return;
    this.ended = true;
    this.disconnect().catch(() => undefined);
    this.onEnd(error, isTemporary);
  }

  private async disconnect(): Promise<void> {
    clearInterval(this.timer);
    this.release();
    await this.consumer.disconnect();
  }
}
