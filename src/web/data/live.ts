import type { Status } from '../../http/status.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { AlertBoard } from '../../monitor/alerts/board.js';
import type { Reading } from '../../monitor/reading.js';
import type { Firing } from './alert-log.js';

/** When this page last heard of a market, by its own clock. */
export interface Arrival {
  readonly at: number;
  /** False for the latest readings that greet a new connection, which may be of any age. */
  readonly isNews: boolean;
}

/** What the server had sent to the stream at some moment. */
interface Watermark {
  readonly askedAt: number;
  readonly monitors: Status['markets'][number]['monitors'];
}

const KEPT_WATERMARKS = 100;

/** Everything that the stream has told this page since it last connected. */
export class Live {
  private readonly latest = new Map<string, Reading>();
  /** Each monitor's last two closes, the newer first. */
  private readonly closes = new Map<string, Reading[]>();
  private readonly received = new Map<string, Reading>();
  private readonly arrivals = new Map<string, Arrival>();
  readonly boards = new Map<string, AlertBoard>();
  private readonly alerts = new Map<string, Alert>();
  private watermarks: Watermark[] = [];
  private lastLagMs = 0;

  /** A server that has restarted may have other monitors, and alerts may have cleared unseen. */
  clear(): void {
    for (const map of [
      this.latest,
      this.closes,
      this.received,
      this.arrivals,
      this.boards,
      this.alerts,
    ])
      map.clear();
    this.watermarks = [];
    this.lastLagMs = 0;
  }

  addReading(reading: Reading, now: number): void {
    const { monitor, market, step } = reading;
    const latest = this.latest.get(monitor);
    this.arrivals.set(market, { at: now, isNews: latest !== undefined });
    this.received.set(monitor, reading);
    const isSameRun = latest?.epoch === reading.epoch;
    // A restated close comes after newer readings, and must not take their place.
    if (!isSameRun || step >= latest.step) this.latest.set(monitor, reading);
    const others = isSameRun ? (this.closes.get(monitor) ?? []) : [];
    const closes = reading.final ? [reading, ...others.filter((one) => one.step !== step)] : others;
    this.closes.set(monitor, closes.sort((a, b) => b.step.localeCompare(a.step)).slice(0, 2));
    this.passWatermarks(now);
  }

  addAlert(alert: Alert): void {
    if (alert.state === 'firing') this.alerts.set(alert.id, alert);
    else this.alerts.delete(alert.id);
  }

  /** A market has no board until its engine runs. Until then its alert messages stand in. */
  firing(): Firing[] {
    const unlisted = [...this.alerts.values()].filter(({ market }) => !this.boards.has(market));
    return [
      ...[...this.boards.values()].flatMap(({ firing }) => firing),
      ...unlisted.map((alert) => ({ alert })),
    ];
  }

  /** The stream is as far behind as it takes to bring what the server says that it has sent. */
  expect({ markets }: Status, askedAt: number, now: number): void {
    this.watermarks.push({ askedAt, monitors: markets.flatMap(({ monitors }) => monitors) });
    // The oldest stays, since it is the measure.
    if (this.watermarks.length > KEPT_WATERMARKS) this.watermarks.splice(1, 1);
    this.passWatermarks(now);
  }

  lagMs(now: number): number {
    return Math.max(this.lastLagMs, now - (this.watermarks.at(0)?.askedAt ?? now));
  }

  markets(): string[] {
    return [
      ...new Set(
        [...this.latest.values(), ...this.boards.values(), ...this.alerts.values()].map(
          (one) => one.market,
        ),
      ),
    ];
  }

  readings(market: string | undefined): Reading[] {
    return [...this.latest.values()].filter((reading) => reading.market === market);
  }

  /** Undefined until a close has come by the stream. */
  closeBefore({ monitor, step }: Reading): Reading | undefined {
    return this.closes.get(monitor)?.find((close) => close.step < step);
  }

  arrival(market: string | undefined): Arrival | undefined {
    return market === undefined ? undefined : this.arrivals.get(market);
  }

  private passWatermarks(now: number): void {
    const passed = this.watermarks.findLastIndex(({ monitors }) =>
      monitors.every(({ monitor, epoch, sequence }) => {
        const last = this.received.get(monitor);
        return (
          sequence === undefined || (last && last.epoch === epoch && last.sequence >= sequence)
        );
      }),
    );
    if (passed < 0) return;
    this.lastLagMs = now - this.watermarks[passed].askedAt;
    this.watermarks.splice(0, passed + 1);
  }
}
