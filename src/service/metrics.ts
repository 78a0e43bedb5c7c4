import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Operations } from '../sinks/influx/event-lines.js';
import type { Reading } from '../monitor/reading.js';
import type { ServiceStatus } from './probes.js';

const PREFIX = 'deflation_monitor_';
const LATENCY_SAMPLES = 4_096;

type Interval = Pick<
  Operations,
  'records' | 'conflated' | 'rejections' | 'latencyP50Ms' | 'latencyP99Ms'
>;

/** What `/metrics` shows. The tick path only adds to plain numbers, which a scrape then reads. */
export class Metrics {
  private readonly registry = new Registry();

  readonly alerts = this.counter('alerts_total', 'Alerts published', 'rule', 'state');
  readonly ignored = this.counter('feed_ignored_total', 'Quotes of unmapped symbols', 'topic');
  readonly checkpointFaults = this.counter(
    'checkpoint_faults_total',
    'Checkpoints that were unusable, or whose offset had aged out',
    'market',
    'fault',
  );
  readonly checkpointTime = this.gauge('checkpoint_time_seconds', 'Of the last one', 'market');
  private readonly readings = this.counter('readings_total', 'Readings published', 'monitor');
  private readonly rejections = this.counter('rejections_total', 'Input refused', 'code');
  private readonly dropped = this.counter('sink_dropped_total', 'Outputs given up on', 'sink');
  private readonly depth = this.gauge('sink_queue_depth', 'Outputs waiting to be sent', 'sink');
  private readonly failing = this.gauge('sink_failing', '1 while sends are failing', 'sink');
  private readonly degraded = this.gauge('degraded', '1 while health is degraded', 'monitor');
  private readonly readingTime = this.gauge('reading_time_seconds', 'Of the newest', 'monitor');
  private readonly lag = this.gauge('lag_records', 'Records of the ticks topic yet to be handled');
  private readonly ready = this.gauge('ready', '1 while /readyz answers 200');
  private readonly clients = this.gauge('websocket_clients', 'Clients of /stream');
  private readonly latency = new Histogram({
    name: `${PREFIX}latency_seconds`,
    help: "From a record's arrival, at the broker if there is one, to its readings",
    buckets: [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5, 1, 5, 30, 300],
    registers: [this.registry],
  });

  private readonly monitors = new Map<string, { unscraped: number; latest: Reading }>();
  private readonly latencies = new Float64Array(LATENCY_SAMPLES);
  private interval = { records: 0, conflated: 0, rejections: {} as Record<string, number> };

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  countRecord(latencyMs: number): void {
    const ms = Math.max(0, latencyMs);
    this.latency.observe(ms / 1000);
    this.latencies[this.interval.records++ % LATENCY_SAMPLES] = ms;
  }

  countReading(reading: Reading): void {
    this.interval.conflated += reading.conflated ?? 0;
    const monitor = this.monitors.get(reading.monitor);
    if (monitor) {
      monitor.unscraped++;
      monitor.latest = reading;
    } else this.monitors.set(reading.monitor, { unscraped: 1, latest: reading });
  }

  countRejection(code: string): void {
    this.rejections.inc({ code });
    this.interval.rejections[code] = (this.interval.rejections[code] ?? 0) + 1;
  }

  /** The figures since the last call. */
  takeInterval(): Interval {
    const { records, conflated, rejections } = this.interval;
    this.interval = { records: 0, conflated: 0, rejections: {} };
    const sorted = this.latencies.slice(0, records).sort();
    const at = (share: number): number | undefined => sorted.at(Math.floor(share * sorted.length));
    return { records, conflated, rejections, latencyP50Ms: at(0.5), latencyP99Ms: at(0.99) };
  }

  text(
    { lag = 0, trouble, sinks, elsewhere = [] }: ServiceStatus,
    clients: number,
  ): Promise<string> {
    // Another process reports on a market that has moved there, and our last figures would go stale.
    for (const market of elsewhere) this.checkpointTime.remove({ market });
    for (const metric of [this.degraded, this.readingTime]) metric.reset();
    for (const [monitor, counts] of this.monitors) {
      this.readings.inc({ monitor }, counts.unscraped);
      counts.unscraped = 0;
      if (elsewhere.includes(counts.latest.market)) {
        this.monitors.delete(monitor);
        continue;
      }
      this.degraded.set({ monitor }, Number(counts.latest.health.status === 'degraded'));
      this.readingTime.set({ monitor }, Date.parse(counts.latest.time) / 1000);
    }
    // A reload can remove a sink, whose last figures must not stay.
    for (const metric of [this.depth, this.dropped, this.failing]) metric.reset();
    for (const [sink, { depth, dropped, failing }] of Object.entries(sinks)) {
      this.depth.set({ sink }, depth);
      this.dropped.inc({ sink }, dropped);
      this.failing.set({ sink }, Number(failing));
    }
    this.lag.set(lag);
    this.ready.set(Number(trouble === undefined));
    this.clients.set(clients);
    return this.registry.metrics();
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: PREFIX + name, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: PREFIX + name, help, labelNames, registers: [this.registry] });
  }
}
