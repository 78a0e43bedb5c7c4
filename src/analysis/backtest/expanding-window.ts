import { type Day, firstDayOf } from '../../market/dates.js';
import type { ParameterSet } from '../../models/families.js';
import { calibrate, type Calibration } from '../calibration/calibrate.js';
import { between, type Sample } from '../calibration/sample.js';

/** The parameters used through one year, estimated on what came before it. */
export interface YearlyFit {
  readonly year: number;
  readonly calibration: Calibration;
}

export function yearEnd(year: number): Day {
  return firstDayOf(12 * (year + 1)) - 1;
}

/** Each search starts where the year before ended, which is both quick and free of look-ahead. */
export function yearlyFits(
  start: ParameterSet,
  sample: Sample,
  years: readonly number[],
  onYear?: (year: number) => void,
): YearlyFit[] {
  let from = start;
  return years.map((year) => {
    onYear?.(year);
    const calibration = calibrate(from, between(sample, -Infinity, yearEnd(year - 1)));
    from = calibration.set;
    return { year, calibration };
  });
}
