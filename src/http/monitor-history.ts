import { isNewest, type Reading } from '../monitor/reading.js';
import { CloseArchive } from './close-archive.js';
import { HORIZON_FIGURES, type HistoryQuery, type Series } from './history-format.js';

/** Thirty-eight years of weekdays. */
const KEPT_CLOSES = 10_000;
const KEPT_MINUTES = 2_000;
const MS_PER_MINUTE = 60_000;
const ROW = 1 + HORIZON_FIGURES.length;

/** What a chart needs of a reading. */
export interface Point {
  readonly time: number;
  readonly step: string;
  readonly epoch: string;
  readonly final: boolean;
  readonly revision: number;
  readonly healthy: boolean;
  readonly quotesBonds: boolean;
  /** The par spread, then each horizon's years and figures. NaN stands for a figure left out. */
  readonly cells: Float32Array;
}

/** One monitor's closes, and its last provisional reading of each recent minute. */
export class MonitorHistory {
  /** In order of step. A close stands until another for its step replaces it. */
  private readonly closes: Point[] = [];
  private readonly archive = new CloseArchive();
  private readonly minutes: Point[] = [];
  private time: number;

  constructor(public latest: Reading) {
    this.time = Date.parse(latest.time);
    this.add(latest);
  }

  add(reading: Reading): void {
    const time = Date.parse(reading.time);
    if (reading.final) this.addClose(reading, time);
    if (!isNewest(reading, this.latest)) return;
    if (time < this.time) {
      // The log is being read again, so what came after this will come again too.
      this.minutes.length = this.minutes.findLastIndex((point) => point.time < time) + 1;
    } else if (!this.latest.final && minuteOf(time) > minuteOf(this.time)) {
      // Packing waits for the minute's end, which keeps it off most ticks.
      if (this.minutes.push(pack(this.latest, this.time)) > KEPT_MINUTES) this.minutes.shift();
    }
    this.latest = reading;
    this.time = time;
  }

  /** The closes of the steps in a range of dates, oldest first. */
  closesIn(range: Pick<HistoryQuery, 'from' | 'to'>): Point[] {
    return this.closes.filter((point) => isIn(point, range));
  }

  /** The newest reading as a point, if it is provisional and in the range. */
  provisionalIn(range: Pick<HistoryQuery, 'from' | 'to'>): Point[] {
    return this.latest.final || !isIn(this.latest, range) ? [] : [pack(this.latest, this.time)];
  }

  /** A close's whole reading. Undefined if only its chart's figures were stored. */
  readingAt({ step }: Point): Reading | undefined {
    return this.archive.get(step);
  }

  /** A figure of a horizon, or the par spread, to six digits. */
  series(query: HistoryQuery): Required<Series> {
    const points = [...this.closes, ...this.minutes, pack(this.latest, this.time)];
    const series = emptySeries(this.latest.monitor);
    // The sort is stable, so a close wins over a provisional reading of the same time.
    for (const point of points.sort((a, b) => a.time - b.time)) {
      const value = unpack(point.cells, query);
      if (Number.isNaN(value) || point.time === series.times.at(-1) || !isIn(point, query))
        continue;
      addPoint(series, point, Number(value.toPrecision(6)), point.healthy);
    }
    return series;
  }

  private addClose(reading: Reading, time: number): void {
    const { closes } = this;
    const point = pack(reading, time);
    const before = closes.findLastIndex(({ step }) => step <= point.step);
    const old = closes[before]?.step === point.step ? closes[before] : undefined;
    // A log that is read again brings the first version of a close that has been restated.
    if (old?.epoch === point.epoch && old.revision > point.revision) return;
    // The last release stored live closes with no state, and history may have the same day whole.
    if (reading.state.length > 0) this.archive.put(reading);
    else if (old) return;
    if (old) closes[before] = point;
    else closes.splice(before + 1, 0, point);
    if (closes.length <= KEPT_CLOSES) return;
    closes.shift();
    this.archive.dropBefore(closes[0].step);
  }
}

export function emptySeries(monitor: string): Required<Series> {
  return { monitor, times: [], values: [], healthy: [], final: [], revisions: [] };
}

export function addPoint(
  series: Required<Series>,
  point: Point,
  value: number,
  healthy: boolean,
): void {
  series.times.push(point.time);
  series.values.push(value);
  series.healthy.push(healthy);
  series.final.push(point.final);
  series.revisions.push(point.revision);
}

export function isIn(
  { step }: { step: string },
  { from, to }: Pick<HistoryQuery, 'from' | 'to'>,
): boolean {
  return (from ?? step) <= step && step <= (to ?? step);
}

const minuteOf = (time: number): number => Math.floor(time / MS_PER_MINUTE);

function pack(reading: Reading, time: number): Point {
  const { horizons, parSpreadBp, step, epoch, final, revision = 0 } = reading;
  const cells = new Float32Array(1 + ROW * horizons.length);
  let cell = 0;
  cells[cell++] = parSpreadBp ?? NaN;
  for (const horizon of horizons) {
    cells[cell++] = horizon.years;
    for (const figure of HORIZON_FIGURES) cells[cell++] = horizon[figure] ?? NaN;
  }
  const healthy = reading.health.status === 'ok';
  const quotesBonds = reading.quotedBonds !== undefined;
  return { time, step, epoch, final, revision, healthy, quotesBonds, cells };
}

function unpack(cells: Float32Array, { figure, years }: HistoryQuery): number {
  if (figure === 'parSpreadBp') return cells[0];
  const column = 1 + HORIZON_FIGURES.findIndex((name) => name === figure);
  for (let row = 1; row < cells.length; row += ROW) {
    if (cells[row] === Math.fround(years)) return cells[row + column];
  }
  return NaN;
}
