import type { MarketStatus } from '../../http/status.js';
import { MS_PER_DAY } from '../../market/dates.js';
import type { Reading } from '../../monitor/reading.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import { type LocalTime, monthName } from '../ui/local-time.js';

/** A weekly model may trail the rest by a week and still be current. */
const TRAILING_MS = 8 * MS_PER_DAY;
const SERIES_COLOURS = 6;

/** One market's readings, live or at a past close, with the monitor and horizon in focus. */
export interface View {
  /** The lead monitor first. */
  readonly readings: readonly Reading[];
  readonly focus: Reading;
  readonly years: number;
  /** The date that the viewer asked for; absent when live. */
  readonly asOf?: string;
  readonly local: LocalTime;
  /** All the market's monitors, with a reading or not, in the order of `readings`. */
  readonly monitors: readonly MonitorName[];
}

export type MonitorName = Pick<MarketStatus['monitors'][number], 'monitor' | 'model'> & {
  readonly cadence?: 'day' | 'week';
};

export const isJoint = ({ model }: { model: string }): boolean => model.startsWith('joint/');

/** The joint model leads, and the rest keep the order of the configuration. */
export function monitorsOf(
  status: MarketStatus | undefined,
  readings: readonly Reading[],
): MonitorName[] {
  const configured = status?.monitors ?? [];
  const others = readings
    .filter(({ monitor }) => !configured.some((one) => one.monitor === monitor))
    .sort((a, b) => a.monitor.localeCompare(b.monitor));
  return [...configured, ...others].sort((a, b) => Number(isJoint(b)) - Number(isJoint(a)));
}

/** A bookmark of a monitor or a horizon that is gone gives the lead monitor and one year. */
export function viewOf(
  unordered: readonly Reading[],
  context: Pick<View, 'monitors' | 'local' | 'asOf'>,
  chosen: { monitor?: string; years?: string },
): View | undefined {
  const readings = context.monitors.flatMap(({ monitor }) =>
    unordered.filter((one) => one.monitor === monitor),
  );
  const focus = readings.find(({ monitor }) => monitor === chosen.monitor) ?? readings.at(0);
  if (!focus) return undefined;
  const { years } =
    horizonOf(focus, Number(chosen.years)) ?? horizonOf(focus, 1) ?? focus.horizons[0];
  return { ...context, readings, focus, years };
}

export function horizonOf(reading: Reading | undefined, years: number): HorizonFigures | undefined {
  return reading?.horizons.find((horizon) => horizon.years === years);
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

/** What the options themselves say at a horizon, from whichever monitor reads them. */
export function optionsMarketAt({ readings }: View, years: number): HorizonFigures | undefined {
  return readings
    .filter((reading) => !isBehind(reading, readings))
    .map((reading) => horizonOf(reading, years))
    .find((horizon) => horizon?.marketDeflationPriced !== undefined);
}

/** The CSS class that gives a monitor the same colour in every panel. */
export function colourOf(monitor: string, { monitors }: View): string {
  return `series-${monitors.findIndex((one) => one.monitor === monitor) % SERIES_COLOURS}`;
}

/** A provisional reading's step may end days ahead, so it is dated by its newest tick. */
export function standingOf(reading: Reading, { monitors, local }: View): string {
  const isWeekly = monitors.some(
    ({ monitor, cadence }) => monitor === reading.monitor && cadence === 'week',
  );
  if (reading.final) {
    return `${isWeekly ? 'Weekly close' : 'Close'} of ${local.date(reading.time)}${reading.revision ? ', restated' : ''}`;
  }
  return `${isWeekly ? 'Week so far' : 'Provisional'}, ${local.dateMinute(reading.time)}`;
}

/** "Jul 2026 TIPS", with the CUSIP if two mature that month. Any other name is left as it is. */
export function tipsName(cusip: string, { bonds = [] }: Reading): string {
  const bond = bonds.find((one) => one.cusip === cusip);
  if (!bond) return cusip;
  const month = monthName(bond.maturity);
  const hasTwin = bonds.some((one) => one !== bond && monthName(one.maturity) === month);
  return hasTwin ? `${month} TIPS ${cusip}` : `${month} TIPS`;
}

/** What health says under one code, if anything. */
export function reasonOf({ health }: Reading, code: string): string | undefined {
  return health.reasons.find((reason) => reason.code === code)?.message;
}
