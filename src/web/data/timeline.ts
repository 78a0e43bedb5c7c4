import { figureOf, type HistoryQuery, type HistoryResponse } from '../../http/history-format.js';
import type { Reading } from '../../monitor/reading.js';
import { apiUrl, type Failure, Remote, request } from './remote.js';

/** After this many live points the server's thinned history is fetched again, to bound memory. */
const LIVE_POINTS = 5_000;
const MS_PER_MINUTE = 60_000;

export interface Point {
  readonly time: number;
  readonly value: number;
  readonly healthy: boolean;
  readonly final: boolean;
  /** How often this close has been restated. */
  readonly revision: number;
}

/** Only a horizon's figure has years. */
type Query = Omit<HistoryQuery, 'years'> & { readonly years?: number };

/** Each monitor's points, oldest first. */
type Lines = Map<string, Point[]>;

/** The history of one figure: fetched once, then extended by live readings. */
export class Timeline {
  private readonly remote: Remote<Query, Lines>;
  private query?: Query;
  /** Readings that arrive during a fetch, which its answer may or may not hold. */
  private meanwhile?: Reading[];
  private livePoints = 0;

  constructor(
    changed: () => void,
    private readonly fetchHistory = (query: Query) =>
      request<HistoryResponse>(apiUrl('history', { ...query })),
  ) {
    this.remote = new Remote((query) => this.load(query), changed);
  }

  get isLoaded(): boolean {
    return this.remote.answer !== undefined;
  }

  get failure(): Failure | undefined {
    return this.remote.failure;
  }

  follow(query: Query): this {
    this.query = query;
    this.remote.ask(query, String(Math.floor(this.livePoints / LIVE_POINTS)));
    return this;
  }

  pointsOf(monitor: string): readonly Point[] {
    return this.remote.answer?.get(monitor) ?? [];
  }

  invalidate(): void {
    this.remote.invalidate();
  }

  add(reading: Reading): void {
    this.meanwhile?.push(reading);
    if (this.query && this.remote.answer) this.extend(this.remote.answer, this.query, reading);
  }

  private async load(query: Query): Promise<Lines> {
    const meanwhile: Reading[] = (this.meanwhile = []);
    try {
      const { series } = await this.fetchHistory(query);
      const lines: Lines = new Map();
      for (const { monitor, times, values, healthy, final, revisions } of series) {
        const points = times.map((time, at) => ({
          time,
          value: values[at],
          healthy: healthy[at],
          final: final?.[at] ?? true,
          revision: revisions?.[at] ?? 0,
        }));
        lines.set(monitor, points);
      }
      for (const reading of meanwhile) this.extend(lines, query, reading);
      return lines;
    } finally {
      if (this.meanwhile === meanwhile) this.meanwhile = undefined;
    }
  }

  private extend(lines: Lines, query: Query, reading: Reading): void {
    const value =
      reading.market === query.market
        ? figureOf(reading, { ...query, years: query.years ?? NaN })
        : undefined;
    if (value === undefined) return;
    const { monitor, final, revision = 0 } = reading;
    const point = {
      time: Date.parse(reading.time),
      value,
      healthy: isSound(reading, query),
      final,
      revision,
    };
    const points = lines.get(monitor) ?? [];
    lines.set(monitor, points);

    const at = indexAt(points, point.time);
    const before = points[at] as Point | undefined;
    if (before?.time === point.time && before.final) {
      if (final && revision >= before.revision) points[at] = point;
    } else if (at < points.length - 1 && !final) {
      // A stream that runs late repeats what the fetch has already brought.
      return;
    } else if (before && !before.final && minuteOf(before) === minuteOf(point)) {
      points[at] = point;
    } else {
      points.splice(at + 1, 0, point);
      this.livePoints++;
    }
  }
}

/** A minute runs up to and including its end, so that a close is its last point. */
const minuteOf = ({ time }: Point): number => Math.ceil(time / MS_PER_MINUTE);

function isSound({ health, book, bonds }: Reading, query: Query): boolean {
  if (health.status !== 'ok') return false;
  if (query.book) return book?.bookable !== false;
  return !bonds?.some(({ cusip, indicative }) => cusip === query.cusip && indicative);
}

/** The last point at or before a time, or -1: a weekly model stands at its last close. */
export function indexAt(points: readonly Point[], time: number): number {
  let [low, high] = [-1, points.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle].time <= time) low = middle;
    else high = middle;
  }
  return low;
}
