import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { InfluxSettings } from '../../sinks/influx/settings.js';
import type { KafkaSettings } from '../../transport/kafka/settings.js';
import type { WebhookSettings } from '../../sinks/webhooks/settings.js';
import type { Context, SinkStatus } from '../context.js';

export interface CourierOrders {
  readonly kafka: KafkaSettings;
  readonly sessionTimeoutMs: number;
  readonly influx?: InfluxSettings;
  readonly webhooks: readonly WebhookSettings[];
  /** Other groups may share the output topics, so only these monitors' outputs are delivered. */
  readonly monitors: readonly { name: string; market: string }[];
}

export type CourierNews =
  | { type: 'status'; sinks: Record<string, SinkStatus> }
  | { type: 'warning'; fields: object; message: string }
  | { type: 'death'; message: string };

export const webhookGroup = (group: string, name: string): string => `${group}.webhook.${name}`;

/**
 * Feeds InfluxDB and the webhooks from the output topics. It runs in a thread of its own, since
 * reading every reading back would otherwise stall the ticks.
 */
export class Couriers {
  sinks: Record<string, SinkStatus> = {};
  private readonly worker: Worker;
  private readonly exited: Promise<unknown>;

  constructor(orders: CourierOrders, { log, fail, signal }: Context) {
    this.worker = new Worker(new URL('courier-thread.js', import.meta.url), {
      workerData: orders,
      // Fetched buffers are freed only when this is collected, so a large one keeps many alive.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    this.worker.on('message', (news: CourierNews) => {
      if (news.type === 'status') this.sinks = news.sinks;
      else if (news.type === 'warning') log.warn(news.fields, news.message);
      else fail(new Error(news.message));
    });
    this.exited = once(this.worker, 'exit').then(() => {
      if (!signal.aborted) fail(new Error('the thread for InfluxDB and webhooks has stopped'));
    }, fail);
  }

  /** Gives them a moment to catch up. Whatever is left stays in Kafka for the next start. */
  async stop(): Promise<void> {
    this.worker.postMessage('stop');
    await this.exited;
  }
}
