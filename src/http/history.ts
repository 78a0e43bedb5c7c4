import type { AnnuityMessage } from '../analysis/annuity/figures.js';
import { quoted } from '../market/input-error.js';
import type { Alert } from '../monitor/alerts/alert.js';
import type { Reading } from '../monitor/reading.js';
import { Refusal } from './replies.js';
import {
  ALERT_LOG_LENGTH,
  alertIdentity,
  type HistoryQuery,
  type HistoryResponse,
} from './history-format.js';
import { isIn, MonitorHistory } from './monitor-history.js';

/** What a client that joins late has missed, in bounded memory. */
export class History {
  private readonly monitors = new Map<string, MonitorHistory>();
  private readonly log = new Map<string, Alert>();
  /** By id, of which there are only as many as rules and the figures they watch. */
  private readonly latestAlerts = new Map<string, Alert>();
  private readonly annuities = new Map<string, AnnuityMessage>();

  /**
   * `elsewhere` names the markets that another process holds. `latest` leaves them out as stale.
   */
  constructor(private readonly elsewhere: () => readonly string[] = () => []) {}

  addReading(reading: Reading): void {
    const monitor = this.monitors.get(reading.monitor);
    if (monitor) monitor.add(reading);
    else this.monitors.set(reading.monitor, new MonitorHistory(reading));
  }

  /** An alert that came and went during warm-up is logged, but is never a client's latest. */
  addAlert(alert: Alert, { live }: { live: boolean }): void {
    this.latestAlerts.delete(alert.id);
    if (live || alert.state === 'firing') this.latestAlerts.set(alert.id, alert);
    this.log.set(alertIdentity(alert), alert);
    if (this.log.size > ALERT_LOG_LENGTH) {
      const [oldest] = this.log.keys();
      this.log.delete(oldest);
    }
  }

  addAnnuity(message: AnnuityMessage): void {
    this.annuities.set(message.name, message);
  }

  latest(): { readings: Reading[]; alerts: Alert[]; annuities: AnnuityMessage[] } {
    const elsewhere = this.elsewhere();
    const isHere = ({ market }: Reading | Alert): boolean => !elsewhere.includes(market);
    return {
      readings: [...this.monitors.values()].map((monitor) => monitor.latest).filter(isHere),
      alerts: [...this.latestAlerts.values()].filter(isHere),
      annuities: [...this.annuities.values()],
    };
  }

  /** A process that is standing by has not seen the live closes, nor any restatement. */
  refuseIfElsewhere({ latest: { market } }: MonitorHistory): void {
    if (!this.elsewhere().includes(market)) return;
    throw new Refusal(503, `This process is standing by. Ask the one that has ${market}.`);
  }

  /** With no name, the first that gave a reading. */
  monitor(name: string | undefined): MonitorHistory {
    const names = [...this.monitors.keys()];
    const found = this.monitors.get(name ?? names[0]);
    if (found) return found;
    if (names.length === 0) throw new Refusal(404, 'No monitor has a reading yet.');
    throw new Refusal(
      404,
      `No monitor named ${quoted(name)} has a reading. These do: ${names.join(', ')}.`,
    );
  }

  monitorsFor({ market, monitor }: HistoryQuery): MonitorHistory[] {
    const named = monitor === undefined ? [...this.monitors.values()] : [this.monitor(monitor)];
    return named.filter(({ latest }) => latest.market === (market ?? latest.market));
  }

  alertsFor(query: HistoryQuery): Alert[] {
    return [...this.log.values()].filter(
      ({ market, monitor, time, step = time.slice(0, 10) }) =>
        market === (query.market ?? market) &&
        monitor === (query.monitor ?? monitor) &&
        isIn({ step }, query),
    );
  }

  /** A figure of a horizon, or the par spread, for a chart. */
  answer(query: HistoryQuery): HistoryResponse {
    const series = this.monitorsFor(query).map((monitor) => monitor.series(query));
    return { schema: 1, series, alerts: this.alertsFor(query) };
  }
}
