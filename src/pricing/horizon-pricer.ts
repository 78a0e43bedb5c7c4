import type { MarketDiscount } from '../market/discount-curve.js';
import { annualPct, BASIS_POINT, logGrowth, PAR, PERCENT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import { type Law, logMoment } from '../numerics/law.js';
import type { DiscountFactor, DiscountFactors } from './discount-factors.js';
import { densityOf, type Outlook, quantilePct } from './distribution.js';
import type { FigureChoices } from './figure-choices.js';
import type { HorizonFigures, ThresholdFigures } from './figures.js';
import { lawOf, logDiscount, logExpectedGrowth, momentsAt } from './horizon.js';
import { ParBond } from './par-bond.js';
import { asFigure } from './rounding.js';

/** Below this the real-world probability has too few digits to divide by. */
const LEAST_DIVISOR = 1e-6;

/** Every figure of one horizon. All that does not depend on the state is worked out here, once. */
export class HorizonPricer {
  private readonly T: number;
  private readonly realWorld: Outlook;
  private readonly priced: Outlook;
  private readonly discounted: Law;
  private readonly logNominal: AffineForm;
  /** With no liquidity discount, as a swap would pay it. */
  private readonly logReal: AffineForm;
  private readonly realCurve: DiscountFactor;
  private readonly liquidity: AffineForm | undefined;
  private readonly logExpected: AffineForm;
  private readonly below: readonly number[];
  private readonly above: readonly number[];
  private readonly lowest: number;
  private readonly highest: number;
  private readonly parBonds: readonly ParBond[] | undefined;

  constructor(
    private readonly model: Model,
    readonly years: number,
    private readonly choices: FigureChoices,
    discount: DiscountFactors,
  ) {
    const T = (this.T = model.horizon(years));
    [this.realWorld, this.priced] = (['real-world', 'priced'] as const).map((weighting) => ({
      law: lawOf(model, weighting, T),
      moments: momentsAt(model, weighting, T),
    }));
    this.discounted = lawOf(model, 'discounted', T);
    this.logNominal = logDiscount(model, 'nominal', T);
    this.logReal = logMoment(model.transform('discounted', T), 1);
    this.realCurve = discount.realCurve(T);
    this.liquidity = model.liquidity?.(T);
    this.logExpected = logExpectedGrowth(model, T);
    this.below = choices.below.map((pct) => logGrowth(pct, T));
    this.above = choices.above.map((pct) => logGrowth(pct, T));
    this.lowest = Math.min(0, ...this.below, ...this.above);
    this.highest = Math.max(0, ...this.below, ...this.above);
    this.parBonds =
      choices.parYields && model.hasNominalCurve
        ? [new ParBond(discount.nominal, T), new ParBond(discount.realCurve, T)]
        : undefined;
  }

  /** `indexRatio` is how far the index has already risen above the floor's strike. */
  price(state: State, indexRatio: number, market?: MarketDiscount): HorizonFigures {
    const { T, model, choices, realWorld, priced } = this;
    const { hasNominalCurve } = model;
    realWorld.law.expect(state, this.lowest, this.highest);
    priced.law.expect(state, this.lowest, this.highest);
    const deflation = realWorld.law.cdf(state, 0);
    const deflationPriced = priced.law.cdf(state, 0);

    const logNominal = evaluate(this.logNominal, state);
    const logReal = evaluate(this.logReal, state);
    const expectedInflationPct = annualPct(evaluate(this.logExpected, state) / T);
    const breakevenPct = annualPct((logReal - logNominal) / T);

    const modelDiscount = Math.exp(logNominal);
    const discount = hasNominalCurve ? modelDiscount : (market?.(T) ?? NaN);
    const floorForward = (PAR * this.discounted.put(state, -Math.log(indexRatio))) / modelDiscount;

    return {
      years: this.years,
      deflation: asFigure(deflation),
      deflationPriced: asFigure(deflationPriced),
      deflationRatio:
        deflation >= LEAST_DIVISOR ? asFigure(deflationPriced / deflation) : undefined,
      below: this.below.map((z, i) => this.threshold(state, choices.below[i], z, false)),
      above: this.above.map((z, i) => this.threshold(state, choices.above[i], z, true)),
      expectedInflationPct: asFigure(expectedInflationPct),
      breakevenPct: asFigure(breakevenPct),
      riskPremiumBp: asFigure(100 * (breakevenPct - expectedInflationPct)),
      liquidityBp: this.liquidity && asFigure(evaluate(this.liquidity, state) / T / BASIS_POINT),
      volatilityPct: asFigure(Math.sqrt(evaluate(realWorld.moments.variance, state)) / T / PERCENT),
      floorValue: asFigure(floorForward * discount),
      floorForward: asFigure(floorForward),
      nominalZeroPct: hasNominalCurve ? asFigure(-logNominal / T / PERCENT) : undefined,
      realZeroPct: hasNominalCurve
        ? asFigure(-evaluate(this.realCurve.form, state) / T / PERCENT)
        : undefined,
      nominalParPct: this.parBonds && asFigure(this.parBonds[0].yield(state) / PERCENT),
      realParPct: this.parBonds && asFigure(this.parBonds[1].yield(state) / PERCENT),
      quantiles: choices.quantiles.length > 0 ? this.quantiles(state) : undefined,
      density: choices.density.includes(this.years)
        ? densityOf(realWorld, priced, state, T)
        : undefined,
      options: choices.strikes.length > 0 ? this.options(state, discount) : undefined,
      printedCpi: undefined,
      extrapolated: this.years > model.fittedYears || undefined,
    };
  }

  private threshold(state: State, pct: number, z: number, upper: boolean): ThresholdFigures {
    const realWorld = this.realWorld.law.cdf(state, z);
    const priced = this.priced.law.cdf(state, z);
    return {
      pct,
      probability: asFigure(upper ? 1 - realWorld : realWorld),
      probabilityPriced: asFigure(upper ? 1 - priced : priced),
    };
  }

  private quantiles(state: State): HorizonFigures['quantiles'] {
    return this.choices.quantiles
      .map((probability) => ({
        probability,
        pct: quantilePct(this.realWorld, state, this.T, probability),
        pctPriced: quantilePct(this.priced, state, this.T, probability),
      }))
      .filter(({ pct, pctPriced }) => Number.isFinite(pct + pctPriced));
  }

  // A floor pays max(0, K − e^y), K = (1 + strike)^T, and cap − floor = forward − K.
  private options(state: State, discount: number): HorizonFigures['options'] {
    const modelDiscount = Math.exp(evaluate(this.logNominal, state));
    const forward = Math.exp(evaluate(this.logReal, state)) / modelDiscount;
    return this.choices.strikes
      .map((strikePct) => {
        const z = logGrowth(strikePct, this.T);
        const floor = (Math.exp(z) * this.discounted.put(state, z)) / modelDiscount;
        const capForwardBp = Math.max(0, floor + forward - Math.exp(z)) / BASIS_POINT;
        const floorForwardBp = floor / BASIS_POINT;
        const [capBp, floorBp] = [
          asFigure(capForwardBp * discount),
          asFigure(floorForwardBp * discount),
        ];
        return { strikePct, capForwardBp, floorForwardBp, capBp, floorBp };
      })
      .filter(({ capForwardBp }) => Number.isFinite(capForwardBp));
  }
}
