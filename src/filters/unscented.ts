import type { State } from '../numerics/affine.js';
import { Estimate } from './estimate.js';
import { KalmanFilter } from './kalman.js';
import type { Likelihood } from './likelihood.js';
import { SigmaPoints, type SigmaScaling } from './sigma-points.js';

/** z = predict(x) + noise of variance R. */
export interface NonlinearMeasurement {
  /** For a sigma point, `centre` is the state that it lies close to, so work on that can be reused. */
  predict(state: State, centre?: State): number;
  readonly value: number;
  readonly variance: number;
  /**
   * The error is in proportion to the level, and `variance` is that at the level of `value`. It is
   * rescaled to the predicted level: weighing each value by itself would favour the low ones.
   */
  readonly proportional?: boolean;
}

const NOTHING_FIXED: State = [];

/**
 * The unscented update (Julier and Uhlmann 1997). Measurements go in together, and the cost grows
 * in proportion to their number: each is linear in the shocks of `SigmaPoints`, so a plain Kalman
 * filter over those shocks takes them one at a time.
 */
export class UnscentedFilter {
  private readonly sigma: SigmaPoints;
  private readonly shocks: Estimate;
  private readonly kalman: KalmanFilter;
  private readonly linearised: { form: number[]; value: number; variance: number };
  private readonly LC: Float64Array;
  private predictions = new Float64Array(0);
  /** The last update's start and predictions. A tick changes one quote, and the rest need not be redone. */
  private readonly placedAround: Estimate;
  private placedWith: State | undefined;
  private readonly predicted: NonlinearMeasurement['predict'][] = [];

  constructor(size: number, scaling?: SigmaScaling) {
    this.sigma = new SigmaPoints(size, scaling);
    const { shocks } = this.sigma;
    this.shocks = new Estimate(shocks);
    this.kalman = new KalmanFilter(shocks);
    const form = Array.from({ length: shocks + 1 }, () => NaN);
    this.linearised = { form, value: NaN, variance: NaN };
    this.placedAround = new Estimate(size);
    this.LC = new Float64Array(size * size);
  }

  /**
   * A `share` under 1 takes in only that part of the information. A measurement that is not finite
   * at some sigma point is left out; returns how many were. `fixed` completes each state.
   */
  update(
    estimate: Estimate,
    measurements: readonly NonlinearMeasurement[],
    likelihood?: Likelihood,
    share = 1,
    fixed = NOTHING_FIXED,
  ): number {
    const { sigma, shocks, linearised } = this;
    const count = sigma.shocks;
    this.predictAround(estimate, fixed, measurements);

    shocks.x.fill(0);
    shocks.P.fill(0);
    for (let i = 0; i < count; i++) shocks.P[i * count + i] = 1;
    let leftOut = 0;
    for (let m = 0; m < measurements.length; m++) {
      sigma.regress(this.predictions, m * count, linearised.form);
      const { value, variance, proportional } = measurements[m];
      const level = proportional ? this.predictions[m * count] / value : 1;
      linearised.value = value;
      linearised.variance = (variance * level * level) / share;
      if (Number.isFinite(linearised.form[0]))
        this.kalman.updateWith(shocks, linearised, likelihood);
      else leftOut++;
    }
    this.returnToState(estimate);
    return leftOut;
  }

  private predictAround(
    estimate: Estimate,
    fixed: State,
    measurements: readonly NonlinearMeasurement[],
  ): void {
    const { sigma, predicted } = this;
    const count = sigma.shocks;
    if (fixed !== this.placedWith || !estimate.equals(this.placedAround)) {
      sigma.placeAround(this.placedAround.set(estimate), (this.placedWith = fixed));
      predicted.length = 0;
    }
    if (this.predictions.length < count * measurements.length) {
      this.predictions = new Float64Array(2 * count * measurements.length);
      predicted.length = 0;
    }
    const changed: number[] = [];
    for (let m = 0; m < measurements.length; m++) {
      if (predicted[m] !== measurements[m].predict) changed.push(m);
      predicted[m] = measurements[m].predict;
    }
    // Point by point, since measurements share what they work out for a state.
    const { points } = sigma;
    for (let p = 0; p < count; p++) {
      for (const m of changed) {
        this.predictions[m * count + p] = measurements[m].predict(points[p], points[0]);
      }
    }
  }

  // x += L·E[ξ],  P = L·Cov[ξ]·Lᵀ
  private returnToState({ x, P, size }: Estimate): void {
    const { LC, shocks } = this;
    const { L } = this.sigma;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        let total = 0;
        for (let k = 0; k <= i; k++) total += L[i * size + k] * shocks.P[k * shocks.size + j];
        LC[i * size + j] = total;
        x[i] += L[i * size + j] * shocks.x[j];
      }
      for (let j = 0; j <= i; j++) {
        let total = 0;
        for (let k = 0; k <= j; k++) total += LC[i * size + k] * L[j * size + k];
        P[i * size + j] = P[j * size + i] = total;
      }
    }
  }
}
