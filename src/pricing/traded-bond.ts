import { settlementOf } from '../market/bond-calendar.js';
import { cashFlowsAfter } from '../market/cash-flows.js';
import { type Day, yearsBetween } from '../market/dates.js';
import type { Bond } from '../market/reference-data.js';
import { priceAtYield, priceSlope, yieldAtPrice } from '../market/street-yield.js';
import { PAR } from '../market/units.js';
import { combine, type State } from '../numerics/affine.js';
import { CouponStream } from './coupon-stream.js';
import { DiscountFactor } from './discount-factors.js';
import type { TipsFloor } from './tips-floor.js';
import type { ValuationDay } from './valuation-day.js';

/** The street yield of a clean price per 100. NaN if the bond is gone by settlement. */
export function streetYield(bond: Bond, cleanPrice: number, settlement: Day): number {
  if (bond.coupon === undefined || bond.maturity <= settlement) return NaN;
  const flows = cashFlowsAfter(bond, bond.coupon, settlement);
  return yieldAtPrice(flows, cleanPrice / PAR + flows.accrued);
}

/** A bond as it trades on one day: for settlement on that day or a later one, and a TIPS with its floor. */
export class TradedBond {
  readonly years: number;
  readonly coupons: CouponStream;
  private readonly toSettlement: DiscountFactor;
  /** The floor is part of the bond, so it is no easier to sell. */
  private readonly illiquidity: DiscountFactor | undefined;

  /** The fit and the model's yield both ask for the price at one state. */
  private pricedAt: State | undefined;
  private lastPrice = NaN;

  private constructor(
    readonly bond: Bond,
    coupon: number,
    readonly settlement: Day,
    { model, day, discount }: ValuationDay,
    readonly floor: TipsFloor | undefined,
  ) {
    this.years = yearsBetween(day, bond.maturity);
    this.coupons = new CouponStream(bond, coupon, day, settlement, discount);
    this.toSettlement = (floor ? discount.real : discount.nominal)(yearsBetween(day, settlement));
    const liquidity = floor && model.liquidity?.(this.years);
    this.illiquidity = liquidity && new DiscountFactor(combine(-1, liquidity));
  }

  /** Undefined for a bond that is gone by settlement, or a TIPS whose floor cannot be valued. */
  static on(
    on: ValuationDay,
    bond: Bond,
    floor: TipsFloor | undefined,
    settlement = settlementOf(on.day),
  ): TradedBond | undefined {
    if (bond.coupon === undefined || bond.maturity <= settlement) return undefined;
    if (bond.kind === 'tips' && !floor) return undefined;
    return new TradedBond(bond, bond.coupon, settlement, on, floor);
  }

  /** For a unit of (indexed) principal, with accrued interest. */
  price(state: State): number {
    if (state === this.pricedAt) return this.lastPrice;
    const floor = this.floor ? this.floor.value(state) / this.floor.indexRatio : 0;
    const share = floor > 0 ? (this.illiquidity?.at(state) ?? 1) : 1;
    this.lastPrice = (this.coupons.value(state) + share * floor) / this.toSettlement.at(state);
    this.pricedAt = state;
    return this.lastPrice;
  }

  yield(state: State, guess?: number): number {
    return yieldAtPrice(this.coupons.flows, this.price(state), guess);
  }

  /** The model's yield with no equation to solve: exact at the quoted yield, and close near it. */
  yieldNear(quotedYield: number): (state: State) => number {
    const quotedPrice = priceAtYield(this.coupons.flows, quotedYield);
    const duration = priceSlope(this.coupons.flows, quotedYield) / quotedPrice;
    return (state) => quotedYield - Math.log(this.price(state) / quotedPrice) / duration;
  }
}
