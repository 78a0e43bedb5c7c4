// What goes to InfluxDB without passing through the log: history, actions and the heartbeat.
import { concatMap, defer, EMPTY, finalize, lastValueFrom, type Observable, takeUntil } from 'rxjs';
import { messageOf } from '../market/input-error.js';
import { digestOf } from '../monitor/checkpoint.js';
import { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import { aborted, retryForEver } from '../pipeline/operators.js';
import { InfluxSink } from '../sinks/influx/influx-sink.js';
import type { InfluxSettings } from '../sinks/influx/settings.js';
import type { Context } from './context.js';
import { seriesOf } from './live-market.js';
import { readCloses } from './recovery/stored-closes.js';
import type { Resumed } from './recovery/resume.js';
import { runHistory } from './warm-up.js';
import type { Action } from '../monitor/alerts/actions.js';
import { hostname } from 'node:os';
import type { ServiceStatus } from './probes.js';
import type { Logger } from './logger.js';

const BATCH = 100;
const REPORT_MS = 10_000;

/**
 * Stores the closes of history, and those of a monitor that was rebuilt. History is run again at
 * InfluxDB's own pace, so that an outage neither delays the start nor fills memory. A close that a
 * monitor has published is never overwritten.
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
    const stored = readCloses(log, market).filter(({ state }) => state.length);
    for (const data of [...stored, ...rebuilt]) yield [{ type: 'reading', data }];
  }

  const sink = openSink(config.influx, logger);
  const warn = (error: string): void => logger.warn({ market, error }, 'cannot store history yet');
  const send = (outputs: Output[]): Promise<unknown> =>
    lastValueFrom(sendUntilStored(sink, outputs, warn).pipe(takeUntil(aborted(signal))));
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

/**
 * Stores operators' actions. They have no topic, so that an upgrade needs no new one. Whoever takes
 * over a market sends the journal's actions again; a repeated point does no harm.
 */
export function storeActions(
  batches: Observable<readonly Action[]>,
  { config, logger }: Context,
): Observable<unknown> {
  if (!config.influx) return EMPTY;
  const sink = openSink(config.influx, logger);
  const warn = (error: string): void =>
    logger.warn({ error }, "cannot store operators' actions yet");
  const store = (actions: readonly Action[]): Observable<void> =>
    sendUntilStored(
      sink,
      actions.map((data) => ({ type: 'action', data })),
      warn,
    );
  return batches.pipe(
    concatMap(store),
    finalize(() => sink.close()),
  );
}

/** Sends this process's figures to InfluxDB, for Grafana. Each report is also its heartbeat. */
export function reportOperations(
  status: () => ServiceStatus,
  address: string,
  simulated: boolean,
  { config, metrics, logger, signal }: Context,
): void {
  if (!config.influx || signal.aborted) return;
  const sink = openSink(config.influx, logger);
  const instance = `${hostname()}:${new URL(address).port}`;
  const report = (): void => {
    const { trouble, lag, sinks } = status();
    const queues = Object.entries(sinks).map(
      ([name, { depth, dropped }]) => [name, { depth, dropped }] as const,
    );
    sink
      .report({
        instance,
        simulated,
        ready: trouble === undefined,
        lagRecords: lag,
        memoryBytes: process.memoryUsage.rss(),
        queues: Object.fromEntries(queues),
        ...metrics.takeInterval(),
      })
      // The next report replaces it, and the readings' own sink says that InfluxDB is out.
      .catch(() => undefined);
  };
  report();
  const timer = setInterval(report, REPORT_MS);
  signal.addEventListener('abort', () => {
    clearInterval(timer);
    sink.close();
  });
}

function openSink(settings: InfluxSettings, logger: Logger): InfluxSink {
  return new InfluxSink(settings, { warn: (message) => logger.warn(message) });
}

/** Retries through an outage, and warns only of its first failure. */
function sendUntilStored(
  sink: InfluxSink,
  outputs: Output[],
  warn: (error: string) => void,
): Observable<void> {
  return defer(() => sink.send(outputs)).pipe(
    retryForEver((error, isFirst) => {
      if (isFirst) warn(messageOf(error));
    }),
  );
}
