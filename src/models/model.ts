import type { Estimate } from '../filters/estimate.js';
import type { Likelihood } from '../filters/likelihood.js';
import type { Curve } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import type { IndexProjection } from '../market/index-projection.js';
import type { Cadence } from '../market/steps.js';
import type { AffineForm } from '../numerics/affine.js';
import type { Transform } from '../numerics/law.js';

/** The three expectations that price everything: under P, under Q, and under Q with the discount. */
export type Weighting = 'real-world' | 'priced' | 'discounted';

/** What a model needs to know of a quote to say how far it trusts it. */
export interface QuoteTerms {
  readonly curve: Curve;
  /** To maturity, or to the end of the period that a survey forecasts. */
  readonly years: number;
  /** A par yield or a single bond, which is noisier than a fitted zero-coupon yield. */
  readonly traded?: boolean;
  /** One bond, and not a point on a curve drawn through many. */
  readonly bond?: boolean;
  readonly strikePct?: number;
}

/** The passage from one step to a later one. */
export interface Passage {
  readonly from: Day;
  readonly to: Day;
  /** The reference CPI of a day, where it is known. */
  index(day: Day): number | undefined;
}

/** What turns a model's view of the coming year into a forecast of the CPI as it will be printed. */
export interface PrintedCpiTerms {
  /** On the model's inflation, and on the last twelve months'. The rest is on the long-run rate. */
  readonly modelWeight: number;
  readonly recentWeight: number;
  readonly longRunPct: number;
  /** The standard deviation of the index's own noise over a year. */
  readonly noisePct: number;
}

/** What the joint model's filter needs of its parameters, besides what every family gives. */
export interface JointTerms {
  /** Of the index's own noise over a year. */
  readonly indexVariance: number;
  /** Of each part of liquidity, over a step on which swaps measure it. */
  readonly liquidityVariance: number;
}

/** ψ(w) = E[e^(w·y)], weighted, where y is the growth of the log index over the horizon. */
export type Transforms = (weighting: Weighting, years: number) => Transform;

/** How a family moves, what it observes, and its transform. Pricing and filtering need no more. */
export interface Dynamics {
  /** The factors that the filter estimates come first. Only the joint model has entries after them. */
  readonly stateNames: readonly string[];
  /** −Infinity for a factor that is free. */
  readonly lowerBounds: readonly number[];
  /** How many of the state's units of time make a year. */
  readonly periodsPerYear: number;
  readonly cadence: Cadence;
  /** The kinds of quote without which some factor goes unobserved. */
  readonly needs: readonly Curve[];
  /** For a kind that it needs, another that will do. */
  readonly standIns?: Partial<Record<Curve, Curve>>;
  /** Whether `predict` reads the reference CPI. */
  readonly readsIndex: boolean;
  /** Without one, the discounted transform gives only forward values. */
  readonly hasNominalCurve: boolean;
  /** Figures for longer horizons are marked as extrapolated. */
  readonly fittedYears: number;
  /** How caps and floors are measured, if they are. */
  readonly optionMeasure?: 'implied-variance' | 'black-volatility';
  readonly printedCpi?: PrintedCpiTerms;
  readonly joint?: JointTerms;
  /** Of the factors that the filter estimates. */
  readonly stationary: Estimate;

  /** Carries an estimate forward, in place. */
  predict(estimate: Estimate, passage: Passage, likelihood?: Likelihood): void;
  /**
   * The standard deviation of a quote's error, or undefined if the quote must not move the state.
   * It is a continuously compounded rate in decimals; for an implied variance, the error in its
   * square root; for a Black volatility, a fraction of the quote.
   */
  errorOf(quote: QuoteTerms): number | undefined;
  /** The horizon that the model really prices when asked for this one. */
  horizon(years: number): number;
  readonly transform: Transforms;
  /** `transform` as seen from one day, with the months already published and the seasons. */
  readonly projected?: (projection: IndexProjection) => Transforms;
  /**
   * What the seasons add to the log price on a real curve of constant maturities. Such a curve is
   * drawn through TIPS, which mature in their own months and not a whole number of years from today.
   */
  readonly realCurveSeason?: AffineForm;
  /** The logarithm of the further discount that TIPS bear. It touches nothing else. */
  readonly liquidity?: (years: number) => AffineForm;
}

/** A family with one parameter set. */
export interface Model extends Dynamics {
  readonly id: string;
  readonly family: string;
  readonly market: string;
  /** The last day of the data behind the parameters. */
  readonly sampleEnd: Day;
  /** Changes when, and only when, something that affects the results does. */
  readonly fingerprint: string;
}

/** The model with its transforms changed in some way, whether or not they are then projected. */
export function withTransforms(model: Model, change: (plain: Transforms) => Transforms): Model {
  const { transform, projected } = model;
  return {
    ...model,
    transform: change(transform),
    projected: projected && ((projection) => change(projected(projection))),
  };
}
