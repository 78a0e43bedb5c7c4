import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../http/server.js';
import type { Reading } from '../monitor/reading.js';
import { planAnnuities } from './annuities/plan.js';
import { publishAnnuities } from './annuities/publish.js';
import { Closer } from './closer.js';
import type { Config } from './config/load-config.js';
import type { Context, Mode, ModeStatus } from './context.js';
import { EmbeddedMode } from './embedded/embedded-mode.js';
import type { Logger } from './log.js';
import { type FileFlags, type MarketPlan, planMarkets } from './market-plan.js';
import { Metrics } from './metrics.js';
import { reportOperations } from './operations-report.js';
import { Outlets } from './outlets.js';
import { downloadFirst, pollDownloads } from './poll-downloads.js';
import { Liveness, readiness } from './probes.js';
import { warmUp, type WarmStart } from './warm-up.js';

export interface ServiceOptions {
  readonly files: FileFlags;
  readonly log: Logger;
  /** Told of each live reading, and of the one that each monitor starts from. */
  readonly print: (reading: Reading) => void;
  /** Told the address of the page. */
  readonly onServing?: (url: string) => void;
  /** Abort it to drain, checkpoint and return. */
  readonly signal: AbortSignal;
}

const HOUSEKEEPING_MS = 1_000;
/** Under the ten seconds that Docker allows. */
const DRAIN_MS = 9_000;

/** Runs until the signal aborts. It rejects, after trying to drain, if any part dies. */
export async function runService(config: Config, options: ServiceOptions): Promise<void> {
  const { files, log, print } = options;
  await downloadFirst(config, files, log, options.signal);
  const plans = await planMarkets(config, files, (note) => log.info(note));
  const books = planAnnuities(config, plans);

  const failure = new AbortController();
  const signal = AbortSignal.any([options.signal, failure.signal]);
  const fail = (error: unknown): void => void (signal.aborted || failure.abort(error));
  const stopping = new Promise((done) =>
    signal.aborted ? done(undefined) : signal.addEventListener('abort', done),
  );

  const metrics = new Metrics();
  const liveness = new Liveness(Date.now);
  const running: { mode?: Mode } = {};
  const status = (): ModeStatus => {
    const current = running.mode?.status() ?? { trouble: 'Starting.', sinks: {} };
    return signal.aborted ? { ...current, trouble: 'Stopping.' } : current;
  };
  const server = await startServer(config.http, {
    healthy: () => liveness.judge(status()),
    ready: () => readiness(status()),
    metrics: (): Promise<string> => metrics.text(status(), server.clientCount),
  });
  for (const plan of plans) server.describe(plan);
  const outlets = new Outlets(server, print, metrics, log);
  const context: Context = { config, log, metrics, outlets, signal, fail };
  const simulated = plans.some((plan) => plan.simulated);
  if (simulated) log.info('this is a simulated market: its figures are not real');
  log.info({ url: server.url }, `the live page is at ${server.url}`);
  options.onServing?.(server.url);

  async function start(): Promise<void> {
    const mode = (running.mode = config.kafka
      ? new (await import('./kafka/kafka-mode.js')).KafkaMode(config.kafka, context)
      : new EmbeddedMode(context));
    reportOperations(mode, server.url, simulated, context);
    const starts: WarmStart[] = [];
    for (const plan of plans) starts.push(await warmUp(plan, context));

    const started = mode.start(starts);
    const jobs = [
      keepHouse(mode, plans, () => liveness.judge(status()), context),
      started.then(() => pollDownloads(mode, context)),
      publishAnnuities(books, started, server, context),
    ];
    await Promise.all(jobs);
  }
  start().catch(fail);

  await stopping;
  if (!failure.signal.aborted) log.info('stopping');
  const drained = drain(running.mode).finally(() => server.close());
  if (!failure.signal.aborted) return drained;
  await drained.catch(() => undefined);
  throw failure.signal.reason;
}

/** What goes by the clock: silent feeds, close records and the timing of an outage. */
async function keepHouse(
  mode: Mode,
  plans: readonly MarketPlan[],
  watchLiveness: () => void,
  { config, signal }: Context,
): Promise<void> {
  const closers = new Map<string, Closer>();
  for (const { market, simulated } of plans) {
    const minutes = config.marketSections.get(market.name)?.closeAfterMinutes;
    if (minutes !== undefined && !simulated) closers.set(market.name, new Closer(market, minutes));
  }
  for (;;) {
    await sleep(HOUSEKEEPING_MS, undefined, { signal });
    watchLiveness();
    await mode.checkSilence();
    for (const desk of mode.desks()) {
      const close = closers.get(desk.name)?.due(desk.latest.values(), Date.now());
      if (close) mode.inject(close);
    }
  }
}

async function drain(mode: Mode | undefined): Promise<void> {
  const late = sleep(DRAIN_MS, undefined, { ref: false }).then(() => {
    throw new Error('stopped without draining; the next start goes on from the last checkpoint');
  });
  await Promise.race([mode?.stop(), late]);
}
