import { couponTimes } from '../market/discount-curve.js';
import type { State } from '../numerics/affine.js';
import { type DiscountFactor, FactorSum } from './discount-factors.js';

/** A bond without a floor whose coupon makes it worth par. */
export class ParBond {
  private readonly factors: DiscountFactor[];
  private readonly sum: FactorSum;
  private readonly missingYears: number;

  constructor(discount: (years: number) => DiscountFactor, years: number) {
    const times = couponTimes(years);
    this.factors = times.map(discount);
    this.sum = FactorSum.of(this.factors);
    this.missingYears = 0.5 - times[0];
  }

  /** The value of a coupon of one a year. */
  annuity(state: State): number {
    return this.sum.at(state) / 2 - this.missingYears * this.factors[0].at(state);
  }

  /** Semi-annual, in decimals. */
  yield(state: State): number {
    return (1 - this.factors[this.factors.length - 1].at(state)) / this.annuity(state);
  }
}
