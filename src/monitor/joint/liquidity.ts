import { Estimate } from '../../filters/estimate.js';
import { KalmanFilter } from '../../filters/kalman.js';
import { BASIS_POINT } from '../../market/units.js';
import { INFLATION, LIQUIDITY } from '../../models/joint/state.js';
import type { Model } from '../../models/model.js';
import { type AffineForm, evaluate } from '../../numerics/affine.js';
import { logForwardGrowth, rateBetween } from '../../pricing/horizon.js';
import type { Linear } from '../measurements/measurement.js';

// TIPS alone cannot tell liquidity from inflation, since each part of it loads as an inflation
// factor does. So it is taken as known, and freed only on a step whose swaps can measure it.

/** Takes the estimate's liquidity as exact, in place. */
export function holdLiquidity({ P, size }: Estimate): void {
  for (const k of LIQUIDITY) {
    const variance = P[k * size + k];
    const column = variance > 0 ? P.slice(k * size, (k + 1) * size) : [];
    for (let i = 0; i < column.length; i++) {
      for (let j = 0; j < size; j++) P[i * size + j] -= (column[i] * column[j]) / variance;
    }
    for (let i = 0; i < size; i++) P[i * size + k] = P[k * size + i] = 0;
  }
}

const overLiquidity = new KalmanFilter(LIQUIDITY.length);

/**
 * Lets liquidity move, but only by as much of its variance as these swaps could resolve. With swaps
 * at one tenor, it may then shift but not tilt, and cannot soak up the real curve's shape.
 */
export function freeLiquidity(
  { P, size }: Estimate,
  swaps: readonly Linear[],
  variance: number,
  wasAssumed: boolean,
): void {
  const unresolved = Estimate.of([0, 0], [variance, 0, 0, variance]);
  for (const swap of swaps) {
    const form = [0, ...INFLATION.map((k) => swap.form[1 + k])];
    overLiquidity.updateWith(unresolved, { form, value: 0, variance: swap.variance });
  }
  const addAlong = (...parts: (readonly number[])[]): void => {
    for (let i = 0; i < 2; i++) {
      for (let j = 0; j < 2; j++) {
        const resolved = (i === j ? variance : 0) - unresolved.P[2 * i + j];
        for (const rows of parts)
          for (const columns of parts) P[rows[i] * size + columns[j]] += resolved;
      }
    }
  };
  addAlong(LIQUIDITY);
  // Whatever was wrong in the liquidity assumed until now has gone into inflation, one for one.
  if (wasAssumed) addAlong(LIQUIDITY, INFLATION);
}

/** The most that a hand-over moves the breakeven of each tenor in one step, in basis points. */
const HAND_OVER_PACE = [
  [1, 12],
  [5, 4],
  [10, 4],
] as const;

/**
 * When swaps are first quoted, they seldom agree with the liquidity that was assumed. The filter
 * takes in the difference at once, but readings move to it by only a few basis points a step.
 */
export class HandOver {
  private limits: readonly { slopes: AffineForm; most: number }[] | undefined;

  constructor(private readonly model: Model) {}

  /** What is still withheld some steps on. Undefined once it is all reported. */
  after(withheld: readonly number[], steps: number): number[] | undefined {
    this.limits ??= HAND_OVER_PACE.map(([years, bp]) => ({
      slopes: rateBetween(this.model, logForwardGrowth, 0, years).with(0, 0),
      most: bp * BASIS_POINT,
    }));
    const stepsNeeded = Math.max(
      ...this.limits.map(({ slopes, most }) => Math.abs(evaluate(slopes, withheld)) / most),
    );
    return stepsNeeded > steps
      ? withheld.map((amount) => amount * (1 - steps / stepsNeeded))
      : undefined;
  }
}
