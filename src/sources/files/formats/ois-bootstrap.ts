import { findRoot } from '../../../numerics/root.js';

/** Overnight swaps in dollars and euros accrue by actual days over 360. */
const ACCRUAL_PER_YEAR = 365.25 / 360;

export interface CurvePoint {
  readonly years: number;
  readonly rate: number;
}

/**
 * Continuously compounded zero rates from par rates of overnight index swaps, both as decimals.
 * Coupons are yearly, counted back from maturity, and forward rates are flat between quotes.
 * The two days to settlement are ignored.
 */
export function bootstrapOis(swaps: readonly CurvePoint[]): CurvePoint[] {
  const zeros: CurvePoint[] = [];
  for (const { years, rate } of swaps.toSorted((a, b) => a.years - b.years)) {
    // A par swap: 1 = D(T) + rate · Σ accrual · D(t). The right side falls as the zero rate rises.
    const valueAt = (zero: number): number => {
      const curve = [...zeros, { years, rate: zero }];
      let value = discount(curve, years);
      for (let paid = years; paid > 1e-9; paid--) {
        value += rate * ACCRUAL_PER_YEAR * Math.min(1, paid) * discount(curve, paid);
      }
      return value;
    };
    zeros.push({ years, rate: findRoot((zero) => valueAt(zero) - 1, -0.2, 1) });
  }
  return zeros;
}

function discount(curve: readonly CurvePoint[], years: number): number {
  const next = curve.findIndex((point) => point.years >= years);
  const [from, to] = [curve[next - 1] ?? { years: 0, rate: 0 }, curve[next]];
  const share = (years - from.years) / (to.years - from.years);
  return Math.exp(-((1 - share) * from.rate * from.years + share * to.rate * to.years));
}
