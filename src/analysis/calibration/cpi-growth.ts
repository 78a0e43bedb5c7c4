import type { CpiHistory } from '../../market/cpi-history.js';
import type { Day } from '../../market/dates.js';
import { mean } from '../../numerics/statistics.js';

export const DAYS_AHEAD = 365;
export const LONG_RUN_YEARS = 20;

/** The growth of the log reference CPI over the year from a day, if it was known by `asOf`. */
export function outcomeOf(cpi: CpiHistory, day: Day, asOf = Infinity): number | undefined {
  if (day + DAYS_AHEAD > asOf) return undefined;
  const [start, end] = [day, day + DAYS_AHEAD].map((at) => cpi.officialReference(at));
  return start && end && Math.log(end / start);
}

/** The twelve-month growth of the log index up to each month, newest first, as far back as is known. */
export function yearlyGrowths(cpi: CpiHistory, asOf: Day, years = LONG_RUN_YEARS): number[] {
  const latest = cpi.latestMonth(asOf);
  const growths: number[] = [];
  for (let back = 0; latest !== undefined && back < 12 * years; back++) {
    const [end, start] = [back, back + 12].map((months) => cpi.level(latest - months, asOf, 1));
    if (!end || !start) break;
    growths.push(Math.log(end / start));
  }
  return growths;
}

export function longRunGrowth(cpi: CpiHistory, asOf: Day): number {
  return mean(yearlyGrowths(cpi, asOf));
}
