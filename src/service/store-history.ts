import { InfluxSink } from '../sinks/influx/influx-sink.js';
import type { InfluxSettings } from '../sinks/influx/settings.js';
import { messageOf } from '../market/input-error.js';
import type { Output } from '../monitor/output.js';
import type { Context } from './context.js';
import { Desk } from './desk.js';
import type { MarketPlan } from './market-plan.js';
import { untilSent } from './retry.js';
import { runHistory } from './run-history.js';

const BATCH = 100;

/**
 * Stores the final readings and alerts of history, for the dashboards. It runs the history again
 * at InfluxDB's own pace, so that an outage neither delays the start nor fills memory. Steps from
 * `liveSince` on are left alone: what was published for them stands.
 */
export async function storeHistory(
  plan: MarketPlan,
  settings: InfluxSettings,
  liveSince: string | undefined,
  { log, signal }: Context,
): Promise<void> {
  const market = plan.market.name;
  const sink = new InfluxSink(settings, { warn: (message) => log.warn(message) });
  const send = (outputs: Output[]): Promise<void> =>
    untilSent(
      () => sink.send(outputs),
      signal,
      (error, first) => {
        if (first) log.warn({ market, error: messageOf(error) }, 'cannot store history yet');
      },
    );
  const isWanted = ({ type, data }: Output): boolean =>
    (type === 'alert' || (type === 'reading' && data.final)) &&
    (liveSince === undefined || (data.step ?? '') < liveSince);

  const close = (): void => sink.close();
  signal.addEventListener('abort', close);
  try {
    const batch: Output[] = [];
    for await (const outputs of runHistory(new Desk(plan), signal)) {
      if (batch.push(...outputs.filter(isWanted)) >= BATCH) await send(batch.splice(0));
    }
    await send(batch);
    log.info({ market }, `${market}: history is stored in InfluxDB`);
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}
