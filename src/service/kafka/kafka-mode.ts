import { GroupConsumer } from '../../transport/kafka/group-consumer.js';
import type { Lease } from '../../transport/kafka/lease.js';
import { isOutage } from '../../transport/kafka/outages.js';
import { encodeEvent } from '../../market/decode.js';
import type { Close, Snapshot } from '../../market/events.js';
import { digestOf, savedState } from '../checkpoint.js';
import type { Config } from '../config/load-config.js';
import type { Context, Mode, ModeStatus } from '../context.js';
import { Couriers, webhookGroup } from '../delivery/couriers.js';
import type { Desk } from '../desk.js';
import type { MarketPlan } from '../market-plan.js';
import { storeHistory } from '../store-history.js';
import type { WarmStart } from '../warm-up.js';
import { Connection } from './connection.js';
import { FeedRelay } from './relay.js';
import { TickPartition } from './tick-partition.js';

/** The service on Kafka: ticks in, readings out, and checkpoints that another process can take up. */
export class KafkaMode implements Mode {
  private readonly connection: Connection;
  private readonly relay: FeedRelay;
  private readonly partitions = new Set<TickPartition>();
  private warm = false;
  private consumer?: GroupConsumer;
  private couriers?: Couriers;

  constructor(
    private readonly settings: NonNullable<Config['kafka']>,
    private readonly context: Context,
  ) {
    this.connection = new Connection(settings, context.log);
    this.relay = new FeedRelay(this.connection, context);
  }

  async start(starts: readonly WarmStart[]): Promise<void> {
    const { connection, context, settings } = this;
    const { config, signal, fail } = context;
    const { influx, webhooks } = config;
    const { group, topics } = settings;
    const sessionTimeoutMs = Math.round(1000 * settings.sessionTimeoutSeconds);
    this.warm = true;

    await connection.open(signal);
    // Before any alert is made: a new webhook must get all that follow, and none of the past.
    for (const { name } of webhooks) {
      const begin = (): Promise<void> =>
        connection.reader.startAtEnd(webhookGroup(group, name), topics.alerts);
      await connection.patiently(begin, signal);
    }
    await this.relay.start(sessionTimeoutMs);
    signal.throwIfAborted();

    const open = async (lease: Lease): Promise<TickPartition> => {
      const partition = await TickPartition.open(lease, starts, connection, context);
      if (!lease.signal.aborted) this.partitions.add(partition);
      lease.signal.addEventListener('abort', () => this.partitions.delete(partition));
      return partition;
    };
    const subscription = { group, topics: [topics.ticks], sessionTimeoutMs, open };
    this.consumer = new GroupConsumer(connection.kafka, subscription, fail);
    const sources = [topics.ticks, ...config.feeds.map(({ topic }) => topic)].join(', ');
    context.log.info(`connected to Kafka: reading ${sources}, and writing to ${topics.readings}`);

    if (influx || webhooks.length > 0) {
      const monitors = starts.flatMap(({ plan }) => plan.monitors.map((one) => one.settings));
      const orders = { kafka: settings, sessionTimeoutMs, influx, webhooks, monitors };
      this.couriers = new Couriers(orders, context);
    }
    for (const { plan } of starts) this.storeHistoryOnce(plan).catch(fail);
  }

  status(): ModeStatus {
    const { backlog, stalled } = this.connection.producer;
    const partitions = [...this.partitions];
    const lag = partitions.reduce((sum, partition) => sum + partition.lag, 0);
    const cutOff = this.warm && (!this.consumer?.working || !this.relay.working || stalled);

    let trouble: string | undefined;
    if (!this.warm) trouble = 'Warming up on history.';
    else if (stalled) trouble = 'Kafka is not accepting readings.';
    else if (cutOff) trouble = 'Waiting for Kafka, or for a place in the consumer group.';
    else if (partitions.some(({ roster }) => roster.rebuilding)) {
      trouble = `Rebuilding from the ticks topic: ${lag} records to go.`;
    } else if (partitions.some(({ isBehind }) => isBehind))
      trouble = `Catching up: ${lag} records behind the feed.`;
    const kafka = { depth: backlog, dropped: 0, failing: stalled };
    return { trouble, cutOff, lag, sinks: { kafka, ...this.couriers?.sinks } };
  }

  desks(): Desk[] {
    return [...this.partitions].flatMap(({ roster }) => roster.liveDesks());
  }

  inject(event: Snapshot | Close): void {
    const { ticks: topic } = this.settings.topics;
    this.connection.sendTicks({ topic, key: event.market, value: encodeEvent(event) });
  }

  async checkSilence(): Promise<void> {
    for (const partition of this.partitions) {
      try {
        const withdrawn = await partition.roster.handOver();
        partition.publish(withdrawn.map((data) => ({ type: 'alert', data })));
      } catch (error) {
        if (!isOutage(error)) throw error;
      }
      if (partition.lease.signal.aborted) continue;
      for (const desk of partition.roster.liveDesks()) partition.publish(desk.checkSilence());
    }
  }

  async stop(): Promise<void> {
    try {
      await Promise.all([this.relay.stop(), this.consumer?.stop()]);
      await this.connection.flush();
    } finally {
      await this.couriers?.stop();
      await this.connection.close();
    }
  }

  private async storeHistoryOnce(plan: MarketPlan): Promise<void> {
    const { connection, context } = this;
    const { checkpoints } = connection;
    const { influx } = context.config;
    if (!influx || !plan.history) return;
    const market = plan.market.name;
    const monitors = plan.monitors.map(({ settings, model }) => [settings, model.fingerprint]);
    const target = [new URL(influx.url).host, influx.database];
    const job = `history-${digestOf(JSON.stringify([monitors, target])).slice(0, 16)}`;

    if (checkpoints.isDone(market, job)) return;
    const liveSince = savedState(checkpoints.latest(market), market)?.liveSince;
    await storeHistory(plan, influx, liveSince, context);
    await connection.patiently(() => checkpoints.markDone(market, job), context.signal);
  }
}
