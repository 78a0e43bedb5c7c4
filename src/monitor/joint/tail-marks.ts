import { BASIS_POINT, PERCENT } from '../../market/units.js';
import { VARIANCE_MARKS } from '../../models/joint/state.js';
import type { Model } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { dot } from '../../numerics/vectors.js';
import { memoised } from '../../numerics/memo.js';
import { normalPut } from '../../numerics/normal-law.js';
import { lawOf, logDiscount, logForwardGrowth } from '../../pricing/horizon.js';
import type { QuotedSmile } from '../../pricing/market-smile.js';
import { markEntries } from './held-marks.js';
import type { TailMark } from './memory.js';

/** Premiums are compared as logarithms, after adding this so that their rounding counts for little. */
const ROUNDING = 0.5 * BASIS_POINT;
/** The error allowed at the strike nearest 0%, and at one a point from 0%. It grows from there. */
const NEAREST_ERROR = 0.005;
const OTHER_ERROR = 0.2;
/**
 * Priors on the two marks' logarithms: the deviation of their difference, and of each from zero.
 */
const APART = 1;
const AFAR = 5;
const FEWEST_TO_SPLIT = 3;
const LOG_LIMIT = Math.log(100);
const LONGEST_STEP = 1;
const LAST_STEP = 1e-4;
const MOST_ROUNDS = 25;
const NUDGE = 1e-4;
const REMEMBERED_TENORS = 100;

export interface MarkedTenor extends Omit<TailMark, 'step'> {
  /** The option nearest 0%, as quoted and as repriced: forward time values for a unit of notional. */
  readonly quoted: number;
  readonly repriced: number;
}

/** One tenor's options, set beside a model's priced law. */
export class SmilePricer {
  private readonly at = memoised(
    (years: number) => ({
      law: lawOf(this.model, 'discounted', years),
      logNominal: logDiscount(this.model, 'nominal', years),
      logForward: logForwardGrowth(this.model, years),
    }),
    REMEMBERED_TENORS,
  );

  constructor(private readonly model: Model) {}

  discount(state: State, years: number): number {
    return Math.exp(evaluate(this.at(years).logNominal, state));
  }

  forward(state: State, years: number): number {
    return Math.exp(evaluate(this.at(years).logForward, state));
  }

  /** The forward value, at each strike, of whichever of its cap and floor is out of the money. */
  timeValues(state: State, { years, forward, points }: QuotedSmile): number[] {
    const { law } = this.at(years);
    const [discount, modelForward] = [this.discount(state, years), this.forward(state, years)];
    const zs = points.map(({ moneyness }) => moneyness + Math.log(forward));
    law.expect(state, Math.min(...zs), Math.max(...zs));
    return zs.map((z, k) => {
      const floor = (Math.exp(z) * law.put(state, z)) / discount;
      return Math.max(0, points[k].moneyness > 0 ? floor + modelForward - Math.exp(z) : floor);
    });
  }
}

/** The same values as the market quotes them. */
export function quotedTimeValues({ forward, points }: QuotedSmile): number[] {
  return points.map(({ moneyness, deviation }) => {
    const strike = forward * Math.exp(moneyness);
    const floor = strike * normalPut(moneyness / deviation + deviation / 2, deviation);
    return floor - Math.max(0, strike - forward);
  });
}

export function strikesPct({ years, forward, points }: QuotedSmile): number[] {
  return points.map(
    ({ moneyness }) => Math.expm1((moneyness + Math.log(forward)) / years) / PERCENT,
  );
}

/**
 * The variance and the rate of jumps that reprice one tenor's options, by Gauss and Newton's method.
 * The strike nearest 0% is met closely, since that is where TIPS are struck. Its neighbours split
 * the width between variance and jumps. With too few for that, they keep the split of the `last` mark.
 */
export function markTenor(
  pricer: SmilePricer,
  state: State,
  smile: QuotedSmile,
  last?: TailMark,
): MarkedTenor {
  const keepsSplit = last && smile.points.length < FEWEST_TO_SPLIT;
  const split = keepsSplit ? Math.log1p(last.variance) - Math.log1p(last.jumps) : 0;
  const quoted = quotedTimeValues(smile);
  const distances = strikesPct(smile).map(Math.abs);
  const nearest = distances.indexOf(Math.min(...distances));
  const errors = distances.map((pct, k) =>
    k === nearest ? NEAREST_ERROR : OTHER_ERROR * Math.max(1, pct * pct),
  );
  const valuesAt = (logVariance: number, logJumps: number): number[] => {
    const mark = {
      years: 1,
      step: 0,
      variance: Math.expm1(logVariance),
      jumps: Math.expm1(logJumps),
    };
    return pricer.timeValues([...state.slice(0, VARIANCE_MARKS), ...markEntries([mark], 0)], smile);
  };
  const missesAt = (v: number, j: number): number[] => [
    ...valuesAt(v, j).map(
      (value, k) => Math.log((value + ROUNDING) / (quoted[k] + ROUNDING)) / errors[k],
    ),
    (v - j - split) / APART,
    v / AFAR,
    j / AFAR,
  ];

  let [v, j] = [0, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const misses = missesAt(v, j);
    const [byV, byJ] = [missesAt(v + NUDGE, j), missesAt(v, j + NUDGE)].map((moved) =>
      moved.map((miss, k) => (miss - misses[k]) / NUDGE),
    );
    const [vv, vj, jj] = [dot(byV, byV), dot(byV, byJ), dot(byJ, byJ)];
    const [onV, onJ] = [dot(byV, misses), dot(byJ, misses)];
    const determinant = vv * jj - vj * vj;
    const [dv, dj] = [(vj * onJ - jj * onV) / determinant, (vj * onV - vv * onJ) / determinant];
    const length = Math.hypot(dv, dj);
    if (!(length > LAST_STEP)) break;
    const share = Math.min(1, LONGEST_STEP / length);
    [v, j] = [v + share * dv, j + share * dj].map((to) =>
      Math.max(-LOG_LIMIT, Math.min(LOG_LIMIT, to)),
    );
  }
  return {
    years: smile.years,
    variance: Math.expm1(v),
    jumps: Math.expm1(j),
    quoted: quoted[nearest],
    repriced: valuesAt(v, j)[nearest],
  };
}
