import { Estimate } from '../filters/estimate.js';
import { KalmanFilter, type LinearMeasurement } from '../filters/kalman.js';
import type { Likelihood } from '../filters/likelihood.js';
import { UnscentedFilter } from '../filters/unscented.js';
import type { Day } from '../market/dates.js';
import type { Model, Passage } from '../models/model.js';
import type { State } from '../numerics/affine.js';
import type { Measurements } from './measurements/measurement.js';

/** No rate or variance, per year, comes near this unless the filter has come loose. */
const DIVERGED = 5;
/**
 * A step is "from afar" if it is the first, or follows a gap this long. Its prior is too wide for
 * one unscented pass, so the nonlinear quotes go in over three passes, each with a share of their
 * weight.
 */
const LONG_GAP_DAYS = 60;
const SHARES_FROM_AFAR = [1e-4, 1e-2, 1 - 1e-2 - 1e-4];
const NONE: readonly number[] = [];

export interface Update {
  readonly state: State;
  /** The factors that were cut back to their lower bound. */
  readonly pinned: readonly number[];
  readonly restarted: boolean;
}

/** The committed estimate, its prediction for the open step, and that prediction updated once. */
export class Estimator {
  readonly committed: Estimate;
  readonly prior: Estimate;
  readonly posterior: Estimate;
  committedStep: Day | undefined;
  private readonly kalman: KalmanFilter;
  private readonly unscented: UnscentedFilter;
  /** For the later passes from afar, so that the first keeps its predictions between ticks. */
  private readonly refining: UnscentedFilter;
  private fromAfar = true;

  constructor(
    private readonly model: Model,
    private readonly likelihood?: Likelihood,
  ) {
    const { size } = model.stationary;
    this.committed = new Estimate(size).set(model.stationary);
    this.prior = new Estimate(size);
    this.posterior = new Estimate(size);
    this.kalman = new KalmanFilter(size);
    this.unscented = new UnscentedFilter(size);
    this.refining = new UnscentedFilter(size);
  }

  predict(to: Day, index: Passage['index']): void {
    const from = this.committedStep;
    this.prior.set(this.committed);
    this.fromAfar = from === undefined || to - from > LONG_GAP_DAYS;
    if (from !== undefined) this.model.predict(this.prior, { from, to, index }, this.likelihood);
  }

  /**
   * Starts from the prediction each time, so that no quote is ever counted twice. `fixed` are the
   * entries of the state that follow the factors.
   */
  update(measurements: Measurements, fixed = NONE): Update {
    const { posterior, model } = this;
    const restarted = !this.updateFrom(this.prior, measurements, this.fromAfar, fixed);
    if (restarted && !this.updateFrom(model.stationary, measurements, true, fixed)) {
      posterior.set(model.stationary);
    }

    let pinned = NONE;
    const state: number[] = [];
    for (let i = 0; i < posterior.size; i++) {
      if (posterior.x[i] < model.lowerBounds[i]) {
        posterior.x[i] = model.lowerBounds[i];
        pinned = [...pinned, i];
      }
      state.push(posterior.x[i]);
    }
    for (const entry of fixed) state.push(entry);
    return { state, pinned, restarted };
  }

  /** Makes the last update the estimate that later steps start from. */
  commit(step: Day): void {
    this.committed.set(this.posterior);
    this.committedStep = step;
  }

  private updateFrom(
    start: Estimate,
    measurements: Measurements,
    fromAfar: boolean,
    fixed: State,
  ): boolean {
    const { posterior, likelihood, unscented } = this;
    const { nonlinear } = measurements;
    const linear =
      fixed.length > 0 ? measurements.linear.map((one) => netOf(fixed, one)) : measurements.linear;
    posterior.set(start);
    // With the nonlinear quotes first, the sigma points stay put all step and a tick is cheap. The
    // papers' models take linear quotes first, to match their published figures.
    const curvedFirst = this.model.joint !== undefined && !fromAfar;
    if (!curvedFirst) this.kalman.update(posterior, linear, likelihood);
    if (nonlinear.length > 0 && fromAfar) {
      // The likelihood is that of a single pass, whose estimate is then thrown away.
      if (likelihood) {
        const spare = new Estimate(posterior.size).set(posterior);
        unscented.update(spare, nonlinear, likelihood, 1, fixed);
      }
      SHARES_FROM_AFAR.forEach((share, pass) => {
        const filter = pass === 0 ? unscented : this.refining;
        filter.update(posterior, nonlinear, undefined, share, fixed);
      });
    } else if (nonlinear.length > 0) {
      unscented.update(posterior, nonlinear, likelihood, 1, fixed);
    }
    if (curvedFirst) this.kalman.update(posterior, linear, likelihood);

    const { x, P, size } = posterior;
    for (let i = 0; i < size; i++) {
      const isSane = Math.abs(x[i]) * this.model.periodsPerYear < DIVERGED;
      if (!(isSane && Number.isFinite(P[i * size + i]))) return false;
    }
    return true;
  }
}

/** A measurement less the part of it that the state's last entries already fix. */
function netOf(fixed: State, { form, value, variance }: LinearMeasurement): LinearMeasurement {
  const first = form.length - fixed.length;
  let rest = value;
  for (let i = 0; i < fixed.length; i++) rest -= form[first + i] * fixed[i];
  return { form, value: rest, variance };
}
