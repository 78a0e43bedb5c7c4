import { hostname } from 'node:os';
import { InfluxSink } from '../sinks/influx/influx-sink.js';
import type { Context } from './context.js';
import type { ServiceStatus } from './probes.js';

const REPORT_MS = 10_000;

/** Sends this process's figures to InfluxDB, for Grafana. Each report is also its heartbeat. */
export function reportOperations(
  status: () => ServiceStatus,
  address: string,
  simulated: boolean,
  { config, metrics, logger, signal }: Context,
): void {
  if (!config.influx || signal.aborted) return;
  const sink = new InfluxSink(config.influx, { warn: (message) => logger.warn(message) });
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
