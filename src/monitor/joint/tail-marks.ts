import type { Day } from '../../market/dates.js';
import { BASIS_POINT, PERCENT } from '../../market/units.js';
import { MARKED_TENORS, VARIANCE_MARKS } from '../../models/joint/state.js';
import type { Model } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { dot } from '../../numerics/box-quadratic.js';
import { memoised } from '../../numerics/memo.js';
import { normalPut } from '../../numerics/normal-law.js';
import { interpolate } from '../../numerics/statistics.js';
import { lawOf, logDiscount, logForwardGrowth } from '../../pricing/horizon.js';
import type { QuotedSmile } from '../../pricing/market-smile.js';
import type { TailMark } from './memory.js';

/** A mark outlasts a monthly quote, and then fades back to the set's own tails over half a year. */
const HELD_DAYS = 35;
const FADING_DAYS = 180;
const NO_MARKS = new Array<number>(2 * MARKED_TENORS.length).fill(0);

/** Premiums are compared as logarithms, after adding this so that their rounding counts for little. */
const ROUNDING = 0.5 * BASIS_POINT;
/** The error allowed at the strike nearest 0%, and at one a point from 0%. It grows from there. */
const NEAREST_ERROR = 0.005;
const OTHER_ERROR = 0.2;
/** How far the two marks' logarithms may part, and how far each may go from the set's own. */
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

/** The marks that still count on a day. */
export function liveMarks(marks: readonly TailMark[], day: Day): TailMark[] {
  return marks.filter(({ step }) => day - step < HELD_DAYS + FADING_DAYS);
}

/** The state's marks on a day: straight lines between the quoted tenors, and flat beyond them. */
export function markEntries(marks: readonly TailMark[], day: Day): readonly number[] {
  if (marks.length === 0) return NO_MARKS;
  return (['variance', 'jumps'] as const).flatMap((key) => {
    const points = marks.map(
      (mark) =>
        [
          mark.years,
          mark[key] * Math.min(1, 1 - (day - mark.step - HELD_DAYS) / FADING_DAYS),
        ] as const,
    );
    return MARKED_TENORS.map((years) => interpolate(points, years));
  });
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
