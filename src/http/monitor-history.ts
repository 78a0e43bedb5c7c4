import type { Reading } from '../monitor/reading.js';
import { HORIZON_FIGURES, type HistoryQuery, type Series } from './history-format.js';

/** Thirty-eight years of weekdays. */
const KEPT_CLOSES = 10_000;
const KEPT_MINUTES = 2_000;
const MS_PER_MINUTE = 60_000;
const ROW = 1 + HORIZON_FIGURES.length;

/** The par spread, then each horizon's years and figures. NaN stands for a figure left out. */
interface Point {
  readonly time: number;
  readonly healthy: boolean;
  readonly final: boolean;
  readonly cells: Float32Array;
}

/** One monitor's closes, and its last provisional reading of each recent minute. */
export class MonitorHistory {
  private readonly closes: Point[] = [];
  private readonly minutes: Point[] = [];
  private time: number;

  constructor(public latest: Reading) {
    this.time = Date.parse(latest.time);
    this.add(latest);
  }

  add(reading: Reading): void {
    const time = Date.parse(reading.time);
    if (time < this.time) {
      // The log is being read again, so what came after this will come again too.
      dropAfter(this.closes, time);
      dropAfter(this.minutes, time - 1);
    } else if (!this.latest.final && minuteOf(time) > minuteOf(this.time)) {
      // Packing waits for the minute's end, which keeps it off most ticks.
      append(this.minutes, pack(this.latest, this.time), KEPT_MINUTES);
    }
    if (reading.final) {
      dropAfter(this.closes, time - 1);
      append(this.closes, pack(reading, time), KEPT_CLOSES);
    }
    this.latest = reading;
    this.time = time;
  }

  series(query: HistoryQuery): Series {
    const points = [...this.closes, ...this.minutes, pack(this.latest, this.time)];
    const series: Required<Series> = {
      monitor: this.latest.monitor,
      times: [],
      values: [],
      healthy: [],
      final: [],
      revisions: [],
    };
    // The sort is stable, so a close wins over a provisional reading of the same time.
    for (const { time, healthy, final, cells } of points.sort((a, b) => a.time - b.time)) {
      const value = unpack(cells, query);
      if (Number.isNaN(value) || time === series.times.at(-1)) continue;
      series.times.push(time);
      series.healthy.push(healthy);
      series.final.push(final);
      series.revisions.push(0);
      series.values.push(Number(value.toPrecision(6)));
    }
    return series;
  }
}

const minuteOf = (time: number): number => Math.floor(time / MS_PER_MINUTE);

function append(points: Point[], point: Point, limit: number): void {
  if (points.push(point) > limit) points.shift();
}

function dropAfter(points: Point[], time: number): void {
  points.length = points.findLastIndex((point) => point.time <= time) + 1;
}

function pack({ horizons, parSpreadBp, health, final }: Reading, time: number): Point {
  const cells = new Float32Array(1 + ROW * horizons.length);
  let cell = 0;
  cells[cell++] = parSpreadBp ?? NaN;
  for (const horizon of horizons) {
    cells[cell++] = horizon.years;
    for (const figure of HORIZON_FIGURES) cells[cell++] = horizon[figure] ?? NaN;
  }
  return { time, healthy: health.status === 'ok', final, cells };
}

function unpack(cells: Float32Array, { figure, years }: HistoryQuery): number {
  if (figure === 'parSpreadBp') return cells[0];
  for (let row = 1; row < cells.length; row += ROW) {
    if (cells[row] === Math.fround(years))
      return cells[row + 1 + HORIZON_FIGURES.findIndex((name) => name === figure)];
  }
  return NaN;
}
