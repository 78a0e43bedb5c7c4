import { median } from '../numerics/statistics.js';
import { type CpiHistory, INDEX_LAG_MONTHS } from './cpi-history.js';
import { type Day, daysIn, firstDayOf, type Month, monthOf } from './dates.js';

/** What the CPI already published says of the coming year. */
export interface CpiOutlook {
  /** How far ahead the reference CPI is already settled: two to seven weeks. */
  readonly settledYears: number;
  /** The growth of the log index over that time, less its usual seasonal part. */
  readonly settledGrowth: number;
  /** Its growth over the last twelve months published. */
  readonly lastYear: number;
}

const SEASONAL_YEARS = 10;
const FEWEST_SEASONAL_YEARS = 3;

/** Undefined unless the CPI is up to date and goes back some years. */
export function cpiOutlook(cpi: CpiHistory, day: Day, asOf: Day = day): CpiOutlook | undefined {
  const latest = cpi.latestMonth(asOf);
  if (latest === undefined || cpi.officialReference(day, asOf) === undefined) return undefined;
  const logAt = (month: Month): number => Math.log(cpi.level(month, asOf, 1) ?? NaN);

  // Today's place on the monthly index: part of the way from one month to the next.
  const month = monthOf(day) - INDEX_LAG_MONTHS;
  const part = (day - firstDayOf(monthOf(day))) / daysIn(monthOf(day));
  const settledYears = Math.max(0, latest - month - part) / 12;
  const growthAt = (back: number): number =>
    settledYears === 0
      ? 0
      : logAt(latest - back) - (1 - part) * logAt(month - back) - part * logAt(month + 1 - back);

  const seasonal: number[] = [];
  for (let back = 12; back <= 12 * SEASONAL_YEARS; back += 12) {
    const trend = logAt(latest - back + 6) - logAt(latest - back - 6);
    const excess = growthAt(back) - settledYears * trend;
    if (Number.isFinite(excess)) seasonal.push(excess);
  }
  const lastYear = logAt(latest) - logAt(latest - 12);
  if (seasonal.length < FEWEST_SEASONAL_YEARS || Number.isNaN(lastYear)) return undefined;
  // The median keeps an autumn like that of 2008 out of the seasons.
  return { settledYears, settledGrowth: growthAt(0) - median(seasonal), lastYear };
}
