import { type CashFlows, cashFlowsAfter } from '../market/cash-flows.js';
import { type Day, yearsBetween } from '../market/dates.js';
import type { Bond } from '../market/reference-data.js';
import type { State } from '../numerics/affine.js';
import { type DiscountFactor, type DiscountFactors, sumAt } from './discount-factors.js';

/** A bond's coupons and principal after a settlement date, without any floor. */
export class CouponStream {
  readonly flows: CashFlows;
  private readonly factors: readonly DiscountFactor[];

  constructor(bond: Bond, coupon: number, today: Day, settlement: Day, discount: DiscountFactors) {
    const curve = bond.kind === 'tips' ? discount.real : discount.nominal;
    this.flows = cashFlowsAfter(bond, coupon, settlement);
    this.factors = this.flows.dates.map((date) => curve(yearsBetween(today, date)));
  }

  /** Where to start looking for the yield: near the zero-coupon yield at maturity. */
  roughYield(state: State): number {
    const { factors, flows } = this;
    const rate =
      (-2 * Math.log(factors[factors.length - 1].at(state))) /
      (flows.firstPeriod + factors.length - 1);
    return rate + (rate * rate) / 4;
  }

  /** Today's value for a unit of (indexed) principal. */
  value(state: State): number {
    const { factors } = this;
    return this.flows.payment * sumAt(factors, state) + factors[factors.length - 1].at(state);
  }
}
