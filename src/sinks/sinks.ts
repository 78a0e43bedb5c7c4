import { firstValueFrom, type Subscription, timer } from 'rxjs';
import type { Log } from '../transport/log.js';
import type { PlannedBook } from './annuities/books.js';
import { annuitiesPlan } from './annuities/plan.js';
import { deliver, type Delivery, type SinkPlan } from './delivery/deliver.js';
import type { SinkEvents, SinkStatus } from './delivery/sink.js';
import { influxPlan } from './influx/plan.js';
import type { InfluxSettings } from './influx/settings.js';
import { webhookPlan } from './webhooks/plan.js';
import type { WebhookSettings } from './webhooks/settings.js';

/** Plain data, since it is sent to a thread. */
export interface SinkSettings {
  readonly monitors: readonly { name: string; market: string }[];
  readonly influx?: InfluxSettings;
  readonly webhooks: readonly WebhookSettings[];
  readonly books: readonly PlannedBook[];
}

/** Every sink that is fed from the log. A new one is added here. */
export function sinkPlans({ monitors, influx, webhooks, books }: SinkSettings): SinkPlan[] {
  const names = monitors.map(({ name }) => name);
  return [
    ...(influx ? [influxPlan(influx, names)] : []),
    ...webhooks.map((webhook) => webhookPlan(webhook, monitors)),
    ...(books.length > 0 ? [annuitiesPlan(books)] : []),
  ];
}

export interface Sinks {
  /** Starts, stops and restarts deliveries to match. A sink that stays keeps its offset. */
  update(settings: SinkSettings): void;
  status(): Record<string, SinkStatus>;
  /** Gives them a moment to catch up. What is left waits in the log, if that is durable. */
  stop(): Promise<void>;
}

const CATCH_UP_MS = 3_000;
const CHECK_MS = 100;

interface Running {
  readonly settings: string;
  readonly delivery: Delivery;
  readonly subscription: Subscription;
}

/** Delivers to the sinks in this thread. */
export function sinksOn(log: Log, events: SinkEvents): Sinks {
  const running = new Map<string, Running>();
  const status = (): Record<string, SinkStatus> =>
    Object.fromEntries([...running].map(([name, { delivery }]) => [name, delivery.status()]));

  function update(plans: readonly SinkPlan[]): void {
    const wanted = new Map(plans.map(({ name, settings }) => [name, JSON.stringify(settings)]));
    for (const [name, { settings, subscription }] of running) {
      if (wanted.get(name) === settings) continue;
      subscription.unsubscribe();
      running.delete(name);
    }
    for (const plan of plans.filter(({ name }) => !running.has(name))) {
      const delivery = deliver(plan, log, events);
      const subscription = delivery.running.subscribe({ error: (error) => events.fail(error) });
      running.set(plan.name, { settings: JSON.stringify(plan.settings), delivery, subscription });
    }
  }

  return {
    update: (settings) => update(sinkPlans(settings)),
    status,
    async stop() {
      const isBusy = ({ depth, failing }: SinkStatus): boolean => depth > 0 && !failing;
      for (let waited = 0; running.size > 0 && waited < CATCH_UP_MS; waited += CHECK_MS) {
        await firstValueFrom(timer(CHECK_MS));
        if (!Object.values(status()).some(isBusy)) break;
      }
      for (const [sink, { depth }] of Object.entries(log.durable ? {} : status())) {
        if (depth > 0)
          events.warn({ sink }, `${sink}: ${depth} readings or alerts were never sent`);
      }
      update([]);
    },
  };
}
