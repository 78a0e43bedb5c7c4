import { ALERT_LOG_LENGTH, alertIdentity } from '../http/history-format.js';
import type { Alert } from '../monitor/alerts/alert.js';
import type { Reading } from '../monitor/reading.js';

/** When this page last heard of a market, by its own clock. */
export interface Arrival {
  readonly at: number;
  /** False for the latest readings that greet a new connection, which may be of any age. */
  readonly isNews: boolean;
}

const SEVERITIES = ['critical', 'warning', 'info'];
const newestFirst = (a: Alert, b: Alert): number =>
  Date.parse(b.time) - Date.parse(a.time) || b.sequence - a.sequence;

/** Everything that the server has told this page since it last connected. */
export class Desk {
  private readonly latest = new Map<string, Reading>();
  private readonly arrivals = new Map<string, Arrival>();
  private readonly alerts = new Map<string, Alert>();
  private readonly log = new Map<string, Alert>();

  /** A server that has restarted may have other monitors, and alerts may have cleared unseen. */
  clear(): void {
    for (const map of [this.latest, this.arrivals, this.alerts, this.log]) map.clear();
  }

  addReading(reading: Reading, now: number): void {
    this.arrivals.set(reading.market, { at: now, isNews: this.latest.has(reading.monitor) });
    this.latest.set(reading.monitor, reading);
  }

  addAlert(alert: Alert): void {
    this.alerts.set(alert.id, alert);
    this.addToLog([alert]);
  }

  addToLog(alerts: readonly Alert[]): void {
    for (const alert of alerts) this.log.set(alertIdentity(alert), alert);
    if (this.log.size <= 2 * ALERT_LOG_LENGTH) return;
    for (const old of [...this.log.values()].sort(newestFirst).slice(ALERT_LOG_LENGTH)) {
      this.log.delete(alertIdentity(old));
    }
  }

  /**
   * The most watched first, so that the order never depends on which ticked first. A market whose
   * feed never began has no reading, but may well have an alert.
   */
  markets(): string[] {
    const names = new Set([...this.latest.values(), ...this.firing()].map(({ market }) => market));
    return [...names].sort().sort((a, b) => this.readings(b).length - this.readings(a).length);
  }

  /** By name, so that each monitor keeps its place and colour through restarts. */
  readings(market: string | undefined): Reading[] {
    return [...this.latest.values()]
      .filter((reading) => reading.market === market)
      .sort((a, b) => (a.monitor < b.monitor ? -1 : 1));
  }

  arrival(market: string): Arrival | undefined {
    return this.arrivals.get(market);
  }

  /** The gravest first. With no market, those of all markets. */
  firing(market?: string): Alert[] {
    const rank = ({ severity }: Alert): number => SEVERITIES.indexOf(severity);
    return [...this.alerts.values()]
      .filter((alert) => alert.state === 'firing' && alert.market === (market ?? alert.market))
      .sort((a, b) => rank(a) - rank(b) || newestFirst(a, b));
  }

  /** The log less what is firing now, newest first. */
  earlier(market: string): Alert[] {
    const firing = new Set(this.firing(market).map(alertIdentity));
    return [...this.log]
      .filter(([identity, alert]) => alert.market === market && !firing.has(identity))
      .map(([, alert]) => alert)
      .sort(newestFirst);
  }
}
