import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import type { AnnuityMessage } from '../analysis/annuity/figures.js';
import { messageOf } from '../market/input-error.js';
import type { SinkEvents, SinkStatus } from '../sinks/delivery/sink.js';
import { sinkPlans, type Sinks, type SinkSettings, sinksOn } from '../sinks/sinks.js';
import { KafkaLog, type KafkaLogSettings } from '../transport/kafka/kafka-log.js';

type Request = SinkSettings | 'stop';

type Report =
  | { type: 'status'; sinks: Record<string, SinkStatus> }
  | { type: 'warning'; fields: object; message: string }
  | { type: 'annuity'; message: AnnuityMessage }
  | { type: 'failure'; message: string };

const STATUS_MS = 500;

/** Delivers from Kafka in a thread of its own, since reading every reading back would stall the ticks. */
export function sinksInThread(kafka: KafkaLogSettings, events: SinkEvents): Sinks {
  let status: Record<string, SinkStatus> = {};
  let worker: Worker | undefined;
  let exited: Promise<unknown> | undefined;

  function start(): Worker {
    const started = new Worker(new URL(import.meta.url), {
      workerData: { sinksOn: kafka },
      // Fetched buffers are freed only by garbage collection, and a small heap collects sooner.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    started.on('message', (report: Report) => {
      if (report.type === 'status') status = report.sinks;
      else if (report.type === 'warning') events.warn(report.fields, report.message);
      else if (report.type === 'annuity') events.annuity(report.message);
      else events.fail(new Error(report.message));
    });
    exited = once(started, 'exit').then(
      () => events.fail(new Error('the thread for the sinks has stopped')),
      (error: unknown) => events.fail(error),
    );
    return started;
  }

  return {
    update(settings) {
      if (sinkPlans(settings).length > 0) worker ??= start();
      worker?.postMessage(settings satisfies Request);
    },
    status: () => status,
    async stop() {
      worker?.postMessage('stop' satisfies Request);
      await exited;
    },
  };
}

function serve(kafka: KafkaLogSettings): void {
  const tell = (report: Report): void => parentPort?.postMessage(report);
  const events: SinkEvents = {
    warn: (fields, message) => tell({ type: 'warning', fields, message }),
    annuity: (message) => tell({ type: 'annuity', message }),
    fail: (error) => tell({ type: 'failure', message: messageOf(error) }),
  };
  const log = new KafkaLog(kafka, { debug: () => undefined, warn: events.warn });
  const sinks = sinksOn(log, events);
  setInterval(() => tell({ type: 'status', sinks: sinks.status() }), STATUS_MS);
  parentPort?.on('message', (request: Request) => {
    if (request !== 'stop') return sinks.update(request);
    void sinks
      .stop()
      .then(() => log.close())
      .finally(() => process.exit());
  });
}

const given = isMainThread ? undefined : (workerData as { sinksOn?: KafkaLogSettings } | null);
if (given?.sinksOn) serve(given.sinksOn);
