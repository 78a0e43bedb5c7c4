import type { MarketDiscount } from '../market/discount-curve.js';
import { annualPct, BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { evaluate, type State } from '../numerics/affine.js';
import { type DiscountFactors, discountFactorsOf } from './discount-factors.js';
import type { FigureChoices } from './figure-choices.js';
import type { ForwardFigures, HorizonFigures } from './figures.js';
import { lawOf, logExpectedGrowth, logForwardGrowth, rateBetween } from './horizon.js';
import { HorizonPricer } from './horizon-pricer.js';
import { ParBond } from './par-bond.js';
import { asFigure } from './rounding.js';

/** 1y1y, 4y1y and 5y5y. */
const FORWARDS = [
  [1, 1],
  [4, 1],
  [5, 5],
] as const;
const PAR_SPREAD_YEARS = 5;

/** The figures that need nothing but a model and a state. */
export class Pricer {
  readonly parSpreadBp: (state: State) => number | undefined;
  private readonly horizonPricers: readonly HorizonPricer[];
  private readonly forwardPricers: readonly ((state: State) => ForwardFigures)[] | undefined;

  constructor(model: Model, choices: FigureChoices, discount = discountFactorsOf(model)) {
    this.horizonPricers = [...new Set(choices.horizons)].map(
      (years) => new HorizonPricer(model, years, choices, discount),
    );
    this.forwardPricers = choices.forwards
      ? FORWARDS.map(([start, years]) => forwardPricer(model, start, years))
      : undefined;
    this.parSpreadBp = model.hasNominalCurve ? parSpreadPricer(model, discount) : () => undefined;
  }

  horizons(state: State, indexRatio = 1, market?: MarketDiscount): HorizonFigures[] {
    return this.horizonPricers.map((pricer) => pricer.price(state, indexRatio, market));
  }

  forwards(state: State): ForwardFigures[] | undefined {
    return this.forwardPricers?.map((price) => price(state));
  }
}

function forwardPricer(
  model: Model,
  startYears: number,
  years: number,
): (state: State) => ForwardFigures {
  const expected = rateBetween(model, logExpectedGrowth, startYears, startYears + years);
  const breakeven = rateBetween(model, logForwardGrowth, startYears, startYears + years);
  return (state) => {
    const expectedPct = annualPct(evaluate(expected, state));
    const breakevenPct = annualPct(evaluate(breakeven, state));
    return {
      startYears,
      years,
      expectedInflationPct: asFigure(expectedPct),
      breakevenPct: asFigure(breakevenPct),
      riskPremiumBp: asFigure(100 * (breakevenPct - expectedPct)),
    };
  };
}

/** The par coupon of a seasoned TIPS less that of a new one: the floor, spread over the coupons. */
function parSpreadPricer(
  model: Model,
  discount: DiscountFactors,
): (state: State) => number | undefined {
  const law = lawOf(model, 'discounted', PAR_SPREAD_YEARS);
  const bond = new ParBond(discount.realCurve, PAR_SPREAD_YEARS);
  return (state) => asFigure(law.put(state, 0) / bond.annuity(state) / BASIS_POINT);
}
