import { DAYS_PER_YEAR } from '../../market/dates.js';
import type { IndexProjection } from '../../market/index-projection.js';
import { type AffineForm, combine } from '../../numerics/affine.js';
import { jumpTransform } from '../../numerics/jump-law.js';
import type { JumpDiffusion, Transform } from '../../numerics/law.js';
import { memoised } from '../../numerics/memo.js';
import { gaussLegendre } from '../../numerics/quadrature.js';
import { bilinear } from '../../numerics/vectors.js';
import { interpolate } from '../../numerics/statistics.js';
import type { Weighting } from '../model.js';
import { tenorCurve } from '../parameter-set.js';
import { gapJumps } from './jumps.js';
import { covarianceOf, type JointParameters } from './parameters.js';
import {
  constantForm,
  faded,
  INDEX,
  INFLATION,
  JUMP_MARKS,
  LEAD_YEARS,
  LIQUIDITY,
  MARKED_TENORS,
  STATE_SIZE,
  TREND,
  UNPUBLISHED,
  VARIANCE_MARKS,
} from './state.js';

/**
 * The growth of the log reference index to a horizon:
 *   y = known + share·(index ahead + the model's growth over `ahead` years).
 */
interface Span {
  readonly known: number;
  readonly share: number;
  readonly ahead: number;
  /** The years of the index's own noise in y. Undefined where the state's own entry completes them. */
  readonly noiseYears?: number;
}

/** What the shocks add over a horizon. R is ∫r, and the index's own noise is left out of y. */
interface Variances {
  readonly R: number;
  readonly Ry: number;
  readonly priced: number;
  readonly realWorld: number;
}

const SHOCK_TIMES = gaussLegendre(24);
const MONTH = 1 / 12;
/** With no calendar at hand, a shorter horizon is priced as a share of this one. */
const SHORTEST_YEARS = 0.25;
/** A print may come early, which takes noise out of y. Marks leave this much alone, so that some remains. */
const UNMARKED_YEARS = 0.05;
const REMEMBERED_HORIZONS = 12_000;

/** The joint model's three transforms. The short rate is level + slope, and inflation = trend + gap. */
export class JointTransforms {
  private readonly covariance: number[][];
  private readonly varianceScale: (years: number) => number;
  private readonly variancesAt = memoised((T: number) => this.variances(T), REMEMBERED_HORIZONS);
  private last?: Pick<Span, 'ahead' | 'share'> & Pick<JumpDiffusion, 'jumps'>;

  constructor(private readonly p: JointParameters) {
    this.covariance = covarianceOf(p);
    this.varianceScale = tenorCurve(p.tails.varianceScale);
  }

  /** With no calendar. It is exact for whole years, over which the seasons cancel. */
  at(weighting: Weighting, years: number): Transform {
    const share = Math.min(1, years / SHORTEST_YEARS);
    const ahead = Math.max(years, SHORTEST_YEARS) - LEAD_YEARS;
    return this.over(weighting, years, { known: 0, share, ahead });
  }

  /** With the months published by a day, and the seasons from there. */
  projected(projection: IndexProjection): (weighting: Weighting, years: number) => Transform {
    const published = projection.adjustedGrowthTo(projection.latest);
    const elapsed = unpublishedYears(projection);
    return (weighting, years) => {
      if (Number.isInteger(years)) return this.at(weighting, years);
      const rest = projection.to(projection.day + Math.round(years * DAYS_PER_YEAR));
      // A day within the first month unpublished takes its share of that whole month.
      const share = Math.min(1, rest.years / MONTH);
      return this.over(weighting, years, {
        known: rest.known - share * published,
        share,
        ahead: Math.max(rest.years, MONTH) - elapsed,
        noiseYears: noiseYearsIn(rest.years),
      });
    };
  }

  /** How much less than its swap-implied value a TIPS payment is worth, as a logarithm. */
  liquidity(years: number): AffineForm {
    const { trendReversion, gapReversion, liquidity } = this.p;
    const ahead = Math.max(0, years - LEAD_YEARS);
    const form = constantForm(liquidity.usual * years);
    form[1 + LIQUIDITY[0]] = faded(trendReversion, ahead);
    form[1 + LIQUIDITY[1]] = faded(gapReversion, ahead);
    return form;
  }

  private over(weighting: Weighting, T: number, span: Span): Transform {
    const variances = this.variancesAt(T);
    const discount = constantForm();
    const forward = this.logExpectedGrowth(weighting, span, variances);
    if (weighting === 'discounted') {
      discount[0] = variances.R / 2;
      this.rateLoadings(T).forEach((loading, i) => (discount[1 + i] = -loading));
      forward[0] -= span.share * variances.Ry;
    }
    const variance = (): AffineForm => this.variance(weighting, T, span, variances);
    if (weighting === 'real-world') return normalTransform(forward, variance());

    const terms = (): JumpDiffusion => ({
      logMass: discount,
      logForward: forward,
      variance: variance(),
      jumpRate: marked(1, JUMP_MARKS, T),
      jumps: this.jumpsOver(span),
    });
    // Most horizons are a coupon's, which needs nothing but ψ(0) and ψ(1).
    return jumpTransform(STATE_SIZE, terms, (s) =>
      s === 0 ? discount : s === 1 ? combine(1, discount, 1, forward) : undefined,
    );
  }

  /** A horizon's laws are made one after another. With the same jumps, they share their work. */
  private jumpsOver({ ahead, share }: Span): JumpDiffusion['jumps'] {
    if (this.last?.ahead !== ahead || this.last.share !== share) {
      this.last = { ahead, share, jumps: gapJumps(this.p, Math.max(0, ahead), share) };
    }
    return this.last.jumps;
  }

  private logExpectedGrowth(weighting: Weighting, span: Span, variances: Variances): number[] {
    const { known, share, ahead } = span;
    const { p } = this;
    const isRealWorld = weighting === 'real-world';
    const loadings = this.growthLoadings(isRealWorld, ahead);
    const convexity = (share * (isRealWorld ? variances.realWorld : variances.priced)) / 2;
    const form = constantForm(known + share * convexity);
    for (const k of INFLATION) {
      const mean = isRealWorld ? p.thetaP[k] : k === TREND ? p.trendMean : 0;
      form[0] += share * (ahead - loadings[k]) * mean;
      form[1 + k] = share * loadings[k];
    }
    form[1 + INDEX] = share;
    return form;
  }

  private variance(weighting: Weighting, T: number, span: Span, variances: Variances): AffineForm {
    const { share, ahead, noiseYears } = span;
    const noise = this.covariance[INDEX][INDEX];
    const shocks = weighting === 'real-world' ? variances.realWorld : variances.priced;
    const undated = noiseYears === undefined ? share * share * noise : 0;
    const total =
      share * share * shocks + (noiseYears ?? 0) * noise + (ahead - UNMARKED_YEARS) * undated;
    const form =
      weighting === 'real-world'
        ? constantForm(total)
        : marked(total * this.varianceScale(T), VARIANCE_MARKS, T);
    form[0] += UNMARKED_YEARS * undated;
    form[1 + UNPUBLISHED] = undated;
    return form;
  }

  private variances(T: number): Variances {
    const { covariance } = this;
    const ahead = Math.max(0, T - LEAD_YEARS);
    const sums = { R: 0, Ry: 0, priced: 0, realWorld: 0 };
    for (const { at, weight } of SHOCK_TIMES) {
      const rate = this.rateLoadings(at * T);
      sums.R += weight * T * bilinear(rate, covariance, rate);
      const priced = this.growthLoadings(false, at * ahead);
      const realWorld = this.growthLoadings(true, at * ahead);
      const noise = covariance[INDEX][INDEX];
      sums.Ry +=
        weight * ahead * bilinear(this.rateLoadings(at * ahead + LEAD_YEARS), covariance, priced);
      sums.priced += weight * ahead * (bilinear(priced, covariance, priced) - noise);
      sums.realWorld += weight * ahead * (bilinear(realWorld, covariance, realWorld) - noise);
    }
    return sums;
  }

  /** What a unit of each nominal factor adds to ∫r. The first three are Nelson and Siegel's. */
  private rateLoadings(T: number): number[] {
    const { lambda, longLambda } = this.p;
    const slope = faded(lambda, T);
    return [T, slope, slope - T * Math.exp(-lambda * T), T - faded(longLambda, T)];
  }

  /** What a unit of each factor with a shock adds to the log index. */
  private growthLoadings(isRealWorld: boolean, T: number): number[] {
    const { kappaP, trendReversion, gapReversion } = this.p;
    const [trend, gap] = isRealWorld ? kappaP.slice(TREND) : [trendReversion, gapReversion];
    return [0, 0, 0, 0, faded(trend, T), faded(gap, T), 1];
  }
}

/** How far the model's index has run since the last month published. Negative after an early print. */
export function unpublishedYears({ place, latest }: IndexProjection): number {
  return (place - latest) / 12 + LEAD_YEARS;
}

/** A reference index part f of the way into a month has f of that month's shock, so f² of its variance. */
export function noiseYearsIn(years: number): number {
  const months = Math.floor(years / MONTH);
  return (months + (years / MONTH - months) ** 2) * MONTH;
}

/** own·(1 + mark), with the mark taken between those of the nearest tenors. */
function marked(own: number, firstMark: number, years: number): number[] {
  const form = constantForm(own);
  const place = interpolate(TENOR_PLACES, years);
  const before = Math.min(Math.floor(place), MARKED_TENORS.length - 2);
  form[1 + firstMark + before] = own * (before + 1 - place);
  form[2 + firstMark + before] = own * (place - before);
  return form;
}
const TENOR_PLACES = MARKED_TENORS.map((years, i) => [years, i] as const);

// ln ψ(w) = w·forward + ½(w² − w)·variance
function normalTransform(forward: AffineForm, variance: AffineForm): Transform {
  const width = STATE_SIZE + 1;
  return {
    size: STATE_SIZE,
    isNormal: true,
    real: (s) => combine(s, forward, (s * s - s) / 2, variance),
    imaginary(u, out, at) {
      for (let i = 0; i < width; i++) {
        out[at + i] = (-u * u * variance[i]) / 2;
        out[at + width + i] = u * (forward[i] - variance[i] / 2);
      }
    },
  };
}
