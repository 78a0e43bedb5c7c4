import { defer, lastValueFrom, takeUntil } from 'rxjs';
import { messageOf } from '../market/input-error.js';
import { digestOf } from '../monitor/checkpoint.js';
import { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import { aborted, retryForEver } from '../pipeline/operators.js';
import { InfluxSink } from '../sinks/influx/influx-sink.js';
import type { Context } from './context.js';
import { seriesOf } from './live-market.js';
import { unpackCloses } from './page-closes.js';
import type { Resumed } from './resume.js';
import { runHistory } from './warm-up.js';

const BATCH = 100;

/**
 * Stores in InfluxDB the closes that never went through the log: those of history, and those of a
 * monitor that was rebuilt. It runs the history again at InfluxDB's own pace, so that an outage
 * neither delays the start nor fills memory. What a monitor has published stands.
 */
export async function backfill(
  { market: live, rebuilt }: Resumed,
  context: Context,
): Promise<void> {
  const { config, log, logger, signal } = context;
  if (!config.influx) return;
  const { plan, liveFrom } = live;
  const market = plan.market.name;
  const monitors = plan.monitors.map(({ settings, model }) => [settings, model.fingerprint]);
  const target = [new URL(config.influx.url).host, config.influx.database];
  const digest = digestOf(JSON.stringify([monitors, target, plan.history?.digest]));
  const job = `done/history-${digest.slice(0, 16)}`;
  const isDone = log.entries(market, job).length > 0;
  if (isDone && rebuilt.length === 0) return;

  const series = new Map(
    plan.monitors.map(({ settings: { name }, model }) => [
      name,
      seriesOf({ monitor: name, model: model.id }),
    ]),
  );
  function isWanted(output: Output): boolean {
    if (output.type !== 'alert' && !(output.type === 'reading' && output.data.final)) return false;
    const { monitor, step = '' } = output.data;
    if (output.type === 'reading' && seriesOf(output.data) !== series.get(monitor)) return false;
    const since = liveFrom.get(series.get(monitor) ?? '');
    return since === undefined || step < since;
  }

  async function* unpublished(): AsyncGenerator<Output[]> {
    if (!isDone) yield* runHistory(new Engine(plan), plan, signal);
    // An earlier start may have rebuilt them, and died before InfluxDB had them.
    const stored = unpackCloses(log.entries(market, 'close/')).filter(({ state }) => state.length);
    for (const data of [...stored, ...rebuilt]) yield [{ type: 'reading', data }];
  }

  const sink = new InfluxSink(config.influx, { warn: (message) => logger.warn(message) });
  const send = (outputs: Output[]): Promise<unknown> =>
    lastValueFrom(
      defer(() => sink.send(outputs)).pipe(
        retryForEver((error, isFirst) => {
          if (isFirst) logger.warn({ market, error: messageOf(error) }, 'cannot store history yet');
        }),
        takeUntil(aborted(signal)),
      ),
    );
  try {
    const batch: Output[] = [];
    for await (const outputs of unpublished()) {
      if (batch.push(...outputs.filter(isWanted)) >= BATCH) await send(batch.splice(0));
    }
    await send(batch);
  } finally {
    sink.close();
  }
  if (plan.history) logger.info({ market }, `${market}: history is stored in InfluxDB`);
  await log.putEntry(market, job, 'done');
}
