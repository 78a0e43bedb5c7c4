import {
  figureOf,
  type HistoryQuery,
  type HistoryResponse,
  type Series,
} from '../http/history-format.js';
import type { Reading } from '../monitor/reading.js';

/** After this many live points the server's thinned history is fetched again, which bounds memory. */
const LIVE_POINTS = 5_000;
const MS_PER_MINUTE = 60_000;

/** The history of one figure: fetched once, then extended by live readings. */
export class Timeline {
  private query?: HistoryQuery;
  private outdated = true;
  private series = new Map<string, Series>();
  /** Readings that arrive during a fetch, which its answer may or may not hold. */
  private meanwhile?: Reading[];
  private livePoints = 0;

  constructor(private readonly fetchHistory: (query: HistoryQuery) => Promise<HistoryResponse>) {}

  seriesOf(monitor: string): Series | undefined {
    return this.series.get(monitor);
  }

  get isOutdated(): boolean {
    return this.outdated;
  }

  invalidate(): void {
    this.outdated = true;
  }

  /** Fetches only when the query is new or what is held is out of date. */
  async follow(query: HistoryQuery): Promise<HistoryResponse | undefined> {
    const isNew = JSON.stringify(query) !== JSON.stringify(this.query);
    if (!isNew && !this.outdated) return undefined;
    if (isNew) this.series.clear();
    const meanwhile: Reading[] = [];
    this.meanwhile = meanwhile;
    this.query = query;
    this.outdated = false;
    this.livePoints = 0;
    const response = await this.fetchHistory(query).catch(() => undefined);
    if (this.meanwhile !== meanwhile) return undefined;
    this.meanwhile = undefined;
    if (response) this.series = new Map(response.series.map((one) => [one.monitor, one]));
    else this.outdated = true;
    for (const reading of meanwhile) this.extend(reading);
    return response;
  }

  add(reading: Reading): void {
    if (reading.market !== this.query?.market) return;
    if (this.meanwhile) this.meanwhile.push(reading);
    else if (!this.extend(reading) || this.livePoints > LIVE_POINTS) this.outdated = true;
  }

  /** False if the reading is older than the series' end. */
  private extend(reading: Reading): boolean {
    const value = this.query && figureOf(reading, this.query);
    if (value === undefined) return true;
    const { monitor } = reading;
    const series = this.series.get(monitor) ?? { monitor, times: [], values: [], healthy: [] };
    this.series.set(monitor, series);
    const time = Date.parse(reading.time);
    const last = series.times.at(-1) ?? -Infinity;
    if (time < last) return false;
    // A minute runs up to and including its end, so that a close is its last point and stays.
    if (Math.ceil(time / MS_PER_MINUTE) === Math.ceil(last / MS_PER_MINUTE)) {
      series.times.pop();
      series.values.pop();
      series.healthy.pop();
    } else this.livePoints++;
    series.times.push(time);
    series.values.push(value);
    series.healthy.push(reading.health.status === 'ok');
    return true;
  }
}
