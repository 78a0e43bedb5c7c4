import { formatTenor } from '../../market/instrument.js';

// Places in the joint model's state. The first six factors have shocks of their own and revert to a
// mean; 0 to 2 are the nominal level, slope and curvature. Rates are decimals a year.

/** Bends the nominal curve beyond ten years. */
export const LONG_SLOPE = 3;
export const TREND = 4;
const GAP = 5;
/** Inflation is the sum of these. */
export const INFLATION = [TREND, GAP] as const;
/** How far the seasonally adjusted log index has run ahead of today's reference index. */
export const INDEX = 6;
/** The TIPS liquidity premium less its usual level, in two parts that load as the trend and the gap do. */
export const LIQUIDITY = [7, 8] as const;
/** The filter estimates these. The entries after them are set by the calendar and by options. */
export const FACTORS = 9;

/** The years of the index's own noise that have passed and are not yet published. */
export const UNPUBLISHED = 9;
/** How far the seasonal pattern on the days when TIPS mature lies above today's. */
export const SEASON = 10;

/** Options mark the priced law at these tenors. A mark of zero leaves the set's own tails. */
export const MARKED_TENORS = [1, 2, 3, 5, 7, 10, 20, 30] as const;
export const VARIANCE_MARKS = 11;
export const JUMP_MARKS = VARIANCE_MARKS + MARKED_TENORS.length;
export const STATE_SIZE = JUMP_MARKS + MARKED_TENORS.length;

/**
 * The model's index runs this far ahead of the reference index. A month's CPI comes out in the
 * middle of the next month, and is the reference index a month and a half after that.
 */
export const LEAD_YEARS = 1.5 / 12;

export const STATE_NAMES = [
  'level',
  'slope',
  'curvature',
  'long slope',
  'inflation trend',
  'inflation gap',
  'index ahead',
  'lasting liquidity',
  'passing liquidity',
  'unpublished years',
  'season',
  ...MARKED_TENORS.map((years) => `variance mark ${formatTenor(years)}`),
  ...MARKED_TENORS.map((years) => `jump mark ${formatTenor(years)}`),
];

/** An affine form of the state that is a constant. Entry i of the state is at i + 1. */
export function constantForm(constant = 0): number[] {
  const form = new Array<number>(STATE_SIZE + 1).fill(0);
  form[0] = constant;
  return form;
}

/** ∫ e^(−speed·t) dt from zero: what a factor that fades at this speed adds up to. */
export function faded(speed: number, years: number): number {
  return -Math.expm1(-speed * years) / speed;
}
