import { MS_PER_DAY } from '../market/dates.js';
import type { Reading } from '../monitor/reading.js';
import type { HorizonFigures } from '../pricing/figures.js';

/** A weekly model may trail the rest by a week and still be current. */
const TRAILING_MS = 8 * MS_PER_DAY;
const SERIES_COLOURS = 6;

/** One market's latest readings, with the monitor and the horizon that the viewer has in focus. */
export interface View {
  readonly readings: readonly Reading[];
  readonly focus: Reading;
  readonly years: number;
}

export function viewOf(
  readings: readonly Reading[],
  monitor?: string,
  years?: string,
): View | undefined {
  const focus = readings.find((reading) => reading.monitor === monitor) ?? readings.at(0);
  if (!focus) return undefined;
  return { readings, focus, years: (horizonOf(focus, Number(years)) ?? focus.horizons[0]).years };
}

export function horizonOf(reading: Reading, years: number): HorizonFigures | undefined {
  return reading.horizons.find((horizon) => horizon.years === years);
}

export function newestTime(readings: readonly Reading[]): number {
  return Math.max(...readings.map(({ time }) => Date.parse(time)));
}

/** A monitor whose quotes have stopped keeps its last reading, and the health it had then. */
export function isBehind(reading: Reading, readings: readonly Reading[]): boolean {
  return newestTime(readings) - Date.parse(reading.time) > TRAILING_MS;
}

export function isHealthy(reading: Reading, readings: readonly Reading[]): boolean {
  return reading.health.status === 'ok' && !isBehind(reading, readings);
}

export interface Range {
  readonly low: number;
  readonly high: number;
  readonly models: number;
}

/** How far the healthy models disagree on a figure. Undefined when none of them gives it. */
export function rangeOf(
  readings: readonly Reading[],
  figure: (reading: Reading) => number | undefined,
): Range | undefined {
  const values = readings
    .filter((reading) => isHealthy(reading, readings))
    .flatMap((reading) => figure(reading) ?? []);
  if (values.length === 0) return undefined;
  return { low: Math.min(...values), high: Math.max(...values), models: values.length };
}

/** The CSS class that gives a monitor the same colour in every panel. */
export function colourOf(reading: Reading, readings: readonly Reading[]): string {
  return `series-${readings.indexOf(reading) % SERIES_COLOURS}`;
}
