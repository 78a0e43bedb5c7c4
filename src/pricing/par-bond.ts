import { couponTimes } from '../market/discount-curve.js';
import type { State } from '../numerics/affine.js';
import { type DiscountFactor, sumAt } from './discount-factors.js';

/** A bond without a floor whose coupon makes it worth par. */
export class ParBond {
  private readonly factors: DiscountFactor[];
  private readonly missingYears: number;

  constructor(discount: (years: number) => DiscountFactor, years: number) {
    const times = couponTimes(years);
    this.factors = times.map(discount);
    this.missingYears = 0.5 - times[0];
  }

  /** The value of a coupon of one a year. */
  annuity(state: State): number {
    return sumAt(this.factors, state) / 2 - this.missingYears * this.factors[0].at(state);
  }

  /** Semi-annual, in decimals. */
  yield(state: State): number {
    return (1 - this.factors[this.factors.length - 1].at(state)) / this.annuity(state);
  }
}
