import type { Curve } from '../market/curve.js';
import { curveOf, NO_BONDS, type Quote } from './listing.js';

/** How a curve sent in decimals looks, and no true one does. */
interface Signature {
  readonly curve: Curve;
  readonly underPct: number;
  readonly flatterThanPct: number;
  readonly leastQuotes: number;
  readonly reachYears: number;
  readonly spanYears: number;
}

/** Short rates do lie this near zero. A curve that reaches this far does not. */
const NEAR_ZERO = {
  underPct: 0.1,
  flatterThanPct: Infinity,
  leastQuotes: 2,
  reachYears: 7,
  spanYears: 0,
};
/** The real curve lay as near zero in 2019 and 2020, but was never also as flat. */
const FLAT_AT_ZERO = {
  underPct: 0.05,
  flatterThanPct: 0.025,
  leastQuotes: 3,
  reachYears: 7,
  spanYears: 5,
};

const SIGNATURES: readonly Signature[] = [
  { curve: 'nominal', ...NEAR_ZERO },
  { curve: 'real', ...FLAT_AT_ZERO },
  { curve: 'swap', ...NEAR_ZERO },
];

/** A whole curve in decimals passes the screen, and the model fits it well. */
export function curvesLikeDecimals(
  quotes: readonly Quote[],
): Pick<Signature, 'curve' | 'underPct'>[] {
  return SIGNATURES.filter((signature) => matches(quotes, signature));
}

function matches(quotes: readonly Quote[], signature: Signature): boolean {
  const rates: number[] = [];
  const tenors: number[] = [];
  for (const { instrument, value } of quotes) {
    if (!('years' in instrument) || curveOf(instrument, NO_BONDS) !== signature.curve) continue;
    if (Math.abs(value) >= signature.underPct) return false;
    rates.push(value);
    tenors.push(instrument.years);
  }
  return (
    rates.length >= signature.leastQuotes &&
    rangeOf(rates) < signature.flatterThanPct &&
    rangeOf(tenors) >= signature.spanYears &&
    Math.max(...tenors) >= signature.reachYears
  );
}

const rangeOf = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);
