import { findRoot } from '../numerics/root.js';
import { interpolate } from '../numerics/statistics.js';
import type { Instrument } from './instrument.js';
import { PERCENT } from './units.js';

/** The times of a par bond's half-yearly coupons. A short period comes first. */
export function couponTimes(years: number): number[] {
  const count = Math.ceil(2 * years - 1e-9);
  return Array.from({ length: count }, (_, i) => years - (count - 1 - i) / 2);
}

/** Today's value of one unit paid some years ahead, as the market's own quotes have it. */
export type MarketDiscount = (years: number) => number;

/**
 * Discount factors from nominal zero yields or, failing those, from par yields. Zero yields are
 * joined by straight lines and are flat beyond the ends. A later quote overrides an earlier one.
 */
export function discountCurveOf(
  quotes: readonly { readonly instrument: Instrument; readonly value: number }[],
): MarketDiscount | undefined {
  const byTenor = (kind: 'nominal-zero' | 'nominal-par'): [number, number][] => {
    const rates = new Map<number, number>();
    for (const { instrument, value } of quotes) {
      if (instrument.kind === kind) rates.set(instrument.years, value * PERCENT);
    }
    return [...rates].sort(([a], [b]) => a - b);
  };
  let zeros = byTenor('nominal-zero');
  if (zeros.length === 0) zeros = bootstrap(byTenor('nominal-par'));
  return zeros.length === 0 ? undefined : discountOn(zeros);
}

function discountOn(zeros: readonly [number, number][]): MarketDiscount {
  return (years) => Math.exp(-years * interpolate(zeros, years));
}

function bootstrap(parYields: readonly [number, number][]): [number, number][] {
  const zeros: [number, number][] = [];
  for (const [years, coupon] of parYields) {
    const times = couponTimes(years);
    const abovePar = (rate: number): number => {
      const discount = discountOn([...zeros, [years, rate]]);
      const annuity = times.reduce((total, t) => total + Math.min(t, 0.5) * discount(t), 0);
      return coupon * annuity + discount(years) - 1;
    };
    const rate = findRoot(abovePar, coupon - 0.1, coupon + 0.1, 1e-10);
    if (Number.isFinite(rate)) zeros.push([years, rate]);
  }
  return zeros;
}
