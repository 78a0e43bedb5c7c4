import { firstValueFrom, interval, NEVER, type Observable, takeUntil } from 'rxjs';
import { type LiveServer, startServer } from '../http/server.js';
import type { Reading } from '../monitor/reading.js';
import { aborted } from '../pipeline/operators.js';
import { planAnnuities } from '../sinks/annuities/books.js';
import type { SinkEvents } from '../sinks/delivery/sink.js';
import { type Sinks, sinksOn } from '../sinks/sinks.js';
import type { Log } from '../transport/log.js';
import { MemoryLog } from '../transport/memory/memory-log.js';
import type { Config } from './config/load-config.js';
import type { Context } from './context.js';
import { LiveView } from './live-view.js';
import type { Logger } from './logger.js';
import { type FileFlags, planMarkets } from './market-plan.js';
import { Metrics } from './metrics.js';
import { reportOperations } from './direct-to-influx.js';
import { Operator } from './operator/operator.js';
import { downloadFirst } from './poll-downloads.js';
import { Liveness, readiness, type ServiceStatus } from './probes.js';
import { Service } from './service.js';

export interface ServiceOptions {
  readonly files: FileFlags;
  readonly logger: Logger;
  /** Told of each live reading, and of the one that each monitor starts from. */
  readonly print: (reading: Reading) => void;
  /** Told the address of the page. */
  readonly onServing?: (url: string) => void;
  /** Abort it to drain, checkpoint and return. */
  readonly signal: AbortSignal;
  /** Reads the configuration again for a reload. Without it, only the files are read again. */
  readonly readConfig?: () => Config;
  /** SIGHUP signals. Each starts a reload. */
  readonly hangUps?: Observable<unknown>;
  /** For tests: a log to use in place of the one that the configuration describes. */
  readonly log?: Log;
}

const WATCH_MS = 1_000;

/** Runs until the signal aborts. It rejects, after trying to drain, if any part dies. */
export async function runService(config: Config, options: ServiceOptions): Promise<void> {
  const { files, logger, print } = options;
  await downloadFirst(config, files, logger, options.signal);
  const plans = await planMarkets(config, files, (note) => logger.info(note));
  const books = planAnnuities(config, plans);
  const simulated = plans.some((plan) => plan.simulated);

  const failure = new AbortController();
  const signal = AbortSignal.any([options.signal, failure.signal]);
  const fail = (error: unknown): void => void (signal.aborted || failure.abort(error));
  const events: SinkEvents = {
    warn: (fields, message) => logger.warn(fields, message),
    annuity: (message) => view.publishAnnuity(message),
    fail,
  };
  const { log, sinks } = await logAndSinks(config, simulated, options, events);

  const metrics = new Metrics();
  const liveness = new Liveness(Date.now);
  const status = (): ServiceStatus => service.status();
  const server: LiveServer = await startServer(
    config.http,
    {
      healthy: () => liveness.judge(status()),
      ready: () => readiness(status()),
      elsewhere: () => status().elsewhere ?? [],
      metrics: () => metrics.text(status(), server.clientCount),
    },
    {
      boards: () => operator.boards(),
      act: (choose) => operator.act(choose),
      reload: () => operator.reload(),
      audit: (record) => operator.audit(record),
    },
  );
  const view = new LiveView(server, print, metrics, logger);
  const context: Context = { config, log, logger, metrics, view, signal };
  const service = new Service(plans, sinks, context);
  const monitors = plans.flatMap((plan) => plan.monitors.map(({ settings }) => settings));
  const sinkSettings = { monitors, influx: config.influx, webhooks: config.webhooks, books };
  const { readConfig = () => config, hangUps = NEVER } = options;
  const operator: Operator = new Operator(
    {
      plans,
      files,
      readConfig,
      setWebhooks: (webhooks) => service.updateSinks({ ...sinkSettings, webhooks }),
    },
    service,
    context,
  );
  for (const plan of plans) server.describe(plan);
  if (simulated) logger.info('this is a simulated market: its figures are not real');
  logger.info({ url: server.url }, `the live page is at ${server.url}`);
  options.onServing?.(server.url);

  reportOperations(status, server.url, simulated, context);
  interval(WATCH_MS)
    .pipe(takeUntil(aborted(signal)))
    .subscribe(() => liveness.judge(status()));
  operator
    .follow(hangUps)
    .pipe(takeUntil(aborted(signal)))
    .subscribe({ error: fail });
  service.run(sinkSettings).catch(fail);

  await firstValueFrom(aborted(signal));
  if (!failure.signal.aborted) logger.info('stopping');
  const drained = service.stop().finally(() => server.close());
  if (!failure.signal.aborted) return drained;
  await drained.catch(() => undefined);
  throw failure.signal.reason;
}

/** The one place that chooses between Kafka and memory. Kafka's client is loaded only if needed. */
async function logAndSinks(
  { kafka, checkpoints }: Config,
  simulated: boolean,
  { log: given, logger }: ServiceOptions,
  events: SinkEvents,
): Promise<{ log: Log; sinks: Sinks }> {
  if (kafka && !given) {
    const { KafkaLog } = await import('../transport/kafka/kafka-log.js');
    const { sinksInThread } = await import('./sinks-thread.js');
    return { log: new KafkaLog(kafka, logger), sinks: sinksInThread(kafka, events) };
  }
  const file = simulated ? undefined : checkpoints.file;
  const log = given ?? new MemoryLog({ file, warn: (message) => logger.warn(message) });
  return { log, sinks: sinksOn(log, events) };
}
