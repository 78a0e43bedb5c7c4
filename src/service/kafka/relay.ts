import { createRelay, type Relay } from '../../sources/feeds/relay.js';
import { GroupConsumer } from '../../transport/kafka/group-consumer.js';
import type { Lease, PartitionWorker } from '../../transport/kafka/lease.js';
import type { Context } from '../context.js';
import type { Connection } from './connection.js';
import { commitWhenPossible } from './commit.js';

const BACKLOG_RECORDS = 1_000;
const COMMIT_MS = 1_000;

/** Copies the user's own topics into the ticks topic, in a consumer group of its own. */
export class FeedRelay {
  private readonly relays: ReadonlyMap<string, Relay>;
  private consumer?: GroupConsumer;

  /** Throws an InputError if a feed is wrongly set up. */
  constructor(
    private readonly connection: Connection,
    private readonly context: Context,
  ) {
    const { feeds, markets } = context.config;
    const { topics } = connection.settings;
    this.relays = new Map(feeds.map((feed) => [feed.topic, createRelay(feed, markets, topics)]));
  }

  get working(): boolean {
    return this.relays.size === 0 || (this.consumer?.working ?? false);
  }

  async start(sessionTimeoutMs: number): Promise<void> {
    if (this.relays.size === 0) return;
    const { connection } = this;
    const { config, signal, fail } = this.context;
    const group = `${connection.settings.group}.relay`;
    for (const { topic, from } of config.feeds) {
      await connection.requireTopic(topic, signal);
      if (from === 'earliest') continue;
      await connection.patiently(() => connection.reader.startAtEnd(group, topic), signal);
    }
    signal.throwIfAborted();
    const open = (lease: Lease): Promise<PartitionWorker> => Promise.resolve(this.workOn(lease));
    const subscription = { group, topics: [...this.relays.keys()], sessionTimeoutMs, open };
    this.consumer = new GroupConsumer(connection.kafka, subscription, fail);
  }

  async stop(): Promise<void> {
    await this.consumer?.stop();
  }

  private workOn(lease: Lease): PartitionWorker {
    const { connection } = this;
    const { outlets, metrics, fail } = this.context;
    const { topic, partition, signal } = lease;
    const relay = this.relays.get(topic);
    let [next, committed, stopped] = [0, 0, false];
    let committing = false;

    const commit = async (): Promise<void> => {
      const offset = next;
      if (offset === committed) return;
      await connection.flush();
      if (await commitWhenPossible(lease, offset)) committed = offset;
    };
    const timer = setInterval(() => {
      if (committing) return;
      committing = true;
      commit().then(() => (committing = false), fail);
    }, COMMIT_MS);
    signal.addEventListener('abort', () => clearInterval(timer));

    return {
      async handle(messages) {
        if (stopped || !relay) return;
        for (const message of messages) {
          const { ticks, rejections, ignored } = relay(message, partition);
          for (const record of ticks) connection.sendTicks(record);
          for (const data of rejections) {
            outlets.publish({ type: 'rejected', data });
            connection.send({ type: 'rejected', data });
          }
          if (ignored.length > 0) metrics.ignored.inc({ topic }, ignored.length);
          next = Number(message.offset) + 1;
        }
        await connection.flush(BACKLOG_RECORDS);
      },
      finish() {
        stopped = true;
        return commit();
      },
    };
  }
}
