import type { Day, Month } from './dates.js';

/** A Treasury bill, note or bond. A bill has a coupon of zero. */
export interface NominalBond {
  readonly kind: 'nominal';
  readonly cusip: string;
  readonly maturity: Day;
  /** A year's coupons as a fraction of principal, paid in two halves. */
  readonly coupon: number;
  readonly datedDate?: Day;
}

export interface Tips {
  readonly kind: 'tips';
  readonly cusip: string;
  readonly maturity: Day;
  readonly datedDate: Day;
  /** As for a nominal bond. Unknown between a bond's announcement and its auction. */
  readonly coupon?: number;
  /** The reference CPI of the dated date. */
  readonly baseCpi: number;
}

export type Bond = NominalBond | Tips;

export interface CpiMonth {
  readonly month: Month;
  readonly value: number;
}

export interface Position {
  readonly cusip: string;
  /** Original principal in currency units; negative when short. */
  readonly face: number;
}

/** What a market's monitors know before the first tick. */
export interface ReferenceData {
  readonly bonds: readonly Bond[];
  /** Each month counts as known from the 15th of the next. */
  readonly cpi: readonly CpiMonth[];
  readonly positions?: readonly Position[];
}

/** One position for each bond, however many lots the file has. */
export function netPositions(lots: readonly Position[]): Position[] {
  const faces = new Map<string, number>();
  for (const { cusip, face } of lots) faces.set(cusip, face + (faces.get(cusip) ?? 0));
  return [...faces].map(([cusip, face]) => ({ cusip, face }));
}
