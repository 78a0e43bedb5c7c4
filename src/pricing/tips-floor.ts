import type { MarketDiscount } from '../market/discount-curve.js';
import { treasuryRounded } from '../market/cpi-history.js';
import { formatDay, yearsBetween } from '../market/dates.js';
import type { Tips } from '../market/reference-data.js';
import { YieldSearch } from '../market/street-yield.js';
import { BASIS_POINT, PAR } from '../market/units.js';
import type { State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { CouponStream } from './coupon-stream.js';
import type { DiscountFactor } from './discount-factors.js';
import type { BondFigures } from './figures.js';
import { FloorRisk, NO_RISK, type Risk } from './floor-risk.js';
import { lawOf } from './horizon.js';
import { asFigure } from './rounding.js';
import type { ValuationDay } from './valuation-day.js';

/** The floor in one TIPS on one day: at maturity it pays max(0, 1 − index ratio). */
export class TipsFloor {
  readonly indexRatio: number;
  readonly years: number;
  /** The growth of the log index below which the floor pays. */
  readonly strike: number;
  private readonly maturity: string;
  private readonly nominal: DiscountFactor;
  /** Known once the reference CPI of the maturity date is out. */
  private readonly payout: number | undefined;
  private readonly discounted: Law;
  private readonly realWorld: Law;
  private readonly priced: Law;
  private coupons: CouponStream | undefined;
  private risks: FloorRisk | undefined;
  /** The fit, the yield, the figures and the book all ask for the value at one state. */
  private valuedAt: State | undefined;
  private lastValue = NaN;

  /** `like` is the same bond's floor on an earlier day. It only speeds up the Fourier set-up. */
  constructor(
    readonly bond: Tips,
    referenceCpi: number,
    private readonly on: ValuationDay,
    like?: TipsFloor,
  ) {
    const { model, cpi, day, asOf } = on;
    const finalCpi = cpi.settledReference(bond.maturity, asOf);
    this.indexRatio = treasuryRounded(referenceCpi / bond.baseCpi);
    this.years = yearsBetween(day, bond.maturity);
    this.strike = -Math.log(this.indexRatio);
    this.maturity = like?.maturity ?? formatDay(bond.maturity);
    this.nominal = on.discount.nominal(this.years);
    this.payout = finalCpi && Math.max(0, 1 - treasuryRounded(finalCpi / bond.baseCpi));
    this.discounted = lawOf(model, 'discounted', this.years, like?.discounted);
    this.realWorld = lawOf(model, 'real-world', this.years, like?.realWorld);
    this.priced = lawOf(model, 'priced', this.years, like?.priced);
  }

  /** For a unit of original principal. NaN where neither model nor market has a nominal curve. */
  value(state: State, market?: MarketDiscount): number {
    if (this.on.model.hasNominalCurve) return this.modelValue(state);
    return this.forwardValue(state) * (market?.(this.years) ?? NaN);
  }

  /** How `value` moves, given what it is at this state. */
  risk(state: State, value: number): Risk {
    if (value === 0) return NO_RISK;
    const { model } = this.on;
    this.risks ??= new FloorRisk(
      model,
      this.years,
      this.strike,
      this.isSettled ? undefined : this.discounted,
    );
    return this.risks.at(state, value, this.modelValue(state));
  }

  /** Whether what it will pay is known, so that the model's view of inflation does not matter. */
  get isSettled(): boolean {
    return this.payout !== undefined;
  }

  /** `missesPrice` says that the model is far from this bond's own quote. */
  figures(state: State, market?: MarketDiscount, missesPrice = false): BondFigures {
    const { model } = this.on;
    const value = this.value(state, market);
    const { perBpBreakeven, vega } = this.risk(state, value);
    const extrapolated = this.years > model.fittedYears || undefined;
    const doubt = extrapolated ? 'beyond-fit' : missesPrice ? 'misses-price' : undefined;
    return {
      cusip: this.bond.cusip,
      maturity: this.maturity,
      indexRatio: this.indexRatio,
      floorValue: asFigure(PAR * value),
      floorForward: model.hasNominalCurve ? undefined : asFigure(PAR * this.forwardValue(state)),
      floorSpreadBp: model.hasNominalCurve ? this.spreadBp(state, value) : undefined,
      floorProbability: asFigure(this.probability(this.realWorld, state)),
      floorProbabilityPriced: asFigure(this.pricedProbability(state)),
      floorPerBpBreakeven: asFigure(PAR * perBpBreakeven),
      floorVega: asFigure(PAR * vega),
      extrapolated,
      indicative: this.isSettled ? undefined : doubt,
    };
  }

  /** The probability, under the pricing measure, that the floor pays. */
  pricedProbability(state: State): number {
    return this.probability(this.priced, state);
  }

  private probability(law: Law, state: State): number {
    return this.payout === undefined ? law.cdf(state, this.strike) : Math.sign(this.payout);
  }

  private modelValue(state: State): number {
    if (this.payout !== undefined) return this.payout * this.nominal.at(state);
    if (state !== this.valuedAt) {
      this.lastValue = this.discounted.put(state, this.strike);
      this.valuedAt = state;
    }
    return this.lastValue;
  }

  private forwardValue(state: State): number {
    return this.modelValue(state) / this.nominal.at(state);
  }

  /** The real street yield at the model's price without the floor, less that with it. */
  private spreadBp(state: State, value: number): number | undefined {
    const { bond, on } = this;
    if (bond.coupon === undefined) return undefined;
    if (value === 0) return 0;
    this.coupons ??= new CouponStream(bond, bond.coupon, on.day, on.day, on.discount);
    const bare = this.coupons.value(state);
    const search = new YieldSearch(this.coupons.flows, this.coupons.roughYield(state));
    const without = search.at(bare);
    const withFloor = search.at(bare + value / this.indexRatio);
    return asFigure(Math.max(0, without - withFloor) / BASIS_POINT);
  }
}

/** The floors of the bonds outstanding on a day, or undefined if its reference CPI is unknown. */
export function floorsOn(
  on: ValuationDay,
  bonds: readonly Tips[],
  earlier?: ReadonlyMap<string, TipsFloor>,
): Map<string, TipsFloor> | undefined {
  const outstanding = bonds.filter((bond) => bond.datedDate <= on.day && on.day < bond.maturity);
  if (outstanding.length === 0) return new Map();
  const referenceCpi = on.cpi.reference(on.day, on.asOf);
  if (referenceCpi === undefined) return undefined;
  return new Map(
    outstanding.map((bond) => [
      bond.cusip,
      new TipsFloor(bond, referenceCpi, on, earlier?.get(bond.cusip)),
    ]),
  );
}
