import type { Estimate } from '../../filters/estimate.js';
import { firstDayOf, formatMonth } from '../../market/dates.js';
import type { IndexProjection } from '../../market/index-projection.js';
import { BASIS_POINT } from '../../market/units.js';
import { constantForm, INDEX, INFLATION, LEAD_YEARS } from '../../models/joint/state.js';
import { noiseYearsIn, unpublishedYears } from '../../models/joint/transform.js';
import { mean, sum } from '../../numerics/statistics.js';
import { BP_PER_RATE, type Linear } from '../measurements/measurement.js';
import type { JointMemory } from './memory.js';

/** What the CPI published so far tells one step. */
export interface IndexNews {
  readonly print: JointMemory['print'];
  /** Of a month that came out since the last step. */
  readonly measurement?: Linear;
  /** The state's two entries that the calendar sets: the unpublished years, and the season. */
  readonly entries: readonly [number, number];
}

/** A print is exact. A filter needs some error, and this is less than the print's own rounding shows. */
const PRINT_ERROR = 0.5 * BASIS_POINT;
const MONTH = 1 / 12;
/** TIPS mature on 15 January, April, July or October. Any year will do for their season. */
const TIPS_MATURITIES = [0, 3, 6, 9].map((month) => firstDayOf(12 * 2001 + month) + 14);

/**
 * Brings the index factor of a prediction up to date, in place. The factor is measured from the
 * day's reference index, so it loses whatever that index has gained since the last step.
 */
export function followIndex(
  prior: Estimate,
  projection: IndexProjection | undefined,
  last: JointMemory['print'],
  indexVariance: number,
): IndexNews {
  if (!projection) {
    // Nothing is known of the weeks already in the pipeline, so they run at the model's own rate.
    startIndex(prior, 0, LEAD_YEARS, 0);
    return { print: undefined, entries: [LEAD_YEARS, 0] };
  }
  const { latest } = projection;
  const elapsed = unpublishedYears(projection);
  const print = { month: latest, growth: projection.adjustedGrowthTo(latest) };
  const unpublished = noiseYearsIn(projection.over(1).years) - (1 - LEAD_YEARS);
  const season = mean(TIPS_MATURITIES.map((date) => projection.seasonTo(date)));
  const news: IndexNews = { print, entries: [unpublished, season] };
  const gained =
    last && last.month <= latest ? last.growth - projection.adjustedGrowthTo(last.month) : NaN;
  if (!last || !Number.isFinite(gained)) {
    startIndex(prior, print.growth, elapsed, indexVariance * Math.max(elapsed, MONTH));
    return news;
  }
  prior.x[INDEX] -= gained;
  if (last.month === latest) return news;

  // The print is the index as it stood `elapsed` years ago.
  const form = constantForm();
  form[1 + INDEX] = 1;
  for (const k of INFLATION) form[1 + k] = -elapsed;
  const measurement: Linear = {
    id: `cpi:${formatMonth(latest)}`,
    curve: 'cpi',
    bpPerUnit: BP_PER_RATE,
    form,
    value: print.growth,
    variance: PRINT_ERROR ** 2,
  };
  return { ...news, measurement };
}

/** index = known + years·inflation + noise */
function startIndex({ x, P, size }: Estimate, known: number, years: number, noise: number): void {
  const inflationIn = (row: Float64Array, at: number): number =>
    years * sum(INFLATION.map((k) => row[at + k]));
  x[INDEX] = known + inflationIn(x, 0);
  for (let i = 0; i < size; i++) {
    P[INDEX * size + i] = P[i * size + INDEX] = inflationIn(P, i * size);
  }
  P[INDEX * size + INDEX] = inflationIn(P, INDEX * size) + noise;
}
