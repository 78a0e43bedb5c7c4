import { type ParameterSet, parameterSetSchema } from '../../models/families.js';
import { dot } from '../../numerics/vectors.js';
import type { Slopes, Surface } from '../../numerics/scoring.js';
import { sum } from '../../numerics/statistics.js';
import { type Innovations, innovationsOf } from './innovations.js';
import type { Sample } from './sample.js';
import type { Search } from './unknowns.js';

export interface Scores extends Slopes {
  /** For each unknown, the slope of each step's log-likelihood. */
  readonly scores: readonly (readonly number[])[];
  /** The finite difference that suits each unknown. */
  readonly nudges: readonly number[];
}

/** Errors may grow fast and the rest only slowly, or a poor start is mended by wrecking the dynamics. */
const REACH = 0.3;
const ERROR_REACH = 30;
const FIRST_NUDGE = 1e-5;
const LARGEST_NUDGE = 1e-3;
/** Small beside a standard error, yet clear of the noise of a Fourier sum. */
const NUDGE_IN_ERRORS = 1e-2;
/** With less, an unknown's standard error would be a thousand times its size: this is rounding. */
const LEAST_INFORMATION = 1e-6;

/**
 * The quasi-log-likelihood over a search's unknowns. For innovations v of variance S, with
 * a = dv/√S and b = dS/S,
 *   score = Σ −a·v/√S + ½ b·(v²/S − 1),   information = Σ a·aᵀ + ½ b·bᵀ   (Harvey 1989).
 * So one run of the filter for each unknown gives the curvature as well as the slope.
 */
export class LikelihoodSurface implements Surface<Scores> {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  private nudges: readonly number[];
  private readonly loadings: Float64Array[] = [];

  constructor(
    private readonly search: Search,
    private readonly sample: Sample,
  ) {
    this.lower = search.unknowns.map(({ lower }) => lower);
    this.upper = search.unknowns.map(({ upper }) => upper);
    this.nudges = search.unknowns.map(({ size }) => FIRST_NUDGE * size);
  }

  reach(x: readonly number[]): number[] {
    return this.search.unknowns.map(({ lower, upper, size, isError }, i) => {
      const room = Math.min(Math.abs(x[i]), x[i] - lower, upper - x[i]);
      return (isError ? ERROR_REACH : REACH) * (room + size);
    });
  }

  /** Doubles every error for as long as that helps, so that the first slopes are of use. */
  withErrorsWidened(x: readonly number[], value = this.value(x)): readonly number[] {
    const wider = this.search.unknowns.map(({ isError }, i) => (isError ? 2 * x[i] : x[i]));
    const widerValue = this.value(wider);
    return widerValue > value ? this.withErrorsWidened(wider, widerValue) : x;
  }

  value(x: readonly number[]): number {
    return this.innovationsAt(x)?.logarithm ?? -Infinity;
  }

  slopes(x: readonly number[]): Scores {
    const base = this.innovationsAt(x);
    if (!base) throw new Error('the likelihood has no slope where it has no value');
    const scores = x.map((_, i) => this.differentiate(x, i, base));

    const information = x.map(() => x.map(() => 0));
    x.forEach((_, i) => {
      for (let j = 0; j <= i; j++) {
        information[i][j] = information[j][i] = dot(this.loadings[i], this.loadings[j]);
      }
    });
    const { nudges } = this;
    this.nudges = x.map((_, i) =>
      Math.min(LARGEST_NUDGE * this.scaleOf(x, i), NUDGE_IN_ERRORS / Math.sqrt(information[i][i])),
    );
    return { gradient: scores.map(sum), information, scores, nudges };
  }

  /** An error's variance can be a million times its typical size, and is then its own yardstick. */
  private scaleOf(x: readonly number[], i: number): number {
    const { size, isError } = this.search.unknowns[i];
    return isError ? Math.max(size, x[i]) : size;
  }

  /** Leaves a and b/√2 in the unknown's loadings, and returns its scores. */
  private differentiate(x: readonly number[], i: number, base: Innovations): number[] {
    const { values, spreads, ends } = base;
    if (this.loadings[i]?.length !== 2 * values.length) {
      this.loadings[i] = new Float64Array(2 * values.length);
    }
    const loadings = this.loadings[i].fill(0);
    const scores = ends.map(() => 0);
    const { nudge, moved } = this.nudged(x, i);
    if (!moved) return scores;

    for (let step = 0, from = 0, movedFrom = 0; step < ends.length; step++) {
      // A quote that one run had to leave out would put the two out of line.
      const isAligned = ends[step] - from === moved.ends[step] - movedFrom;
      for (let k = from, m = movedFrom; isAligned && k < ends[step]; k++, m++) {
        const deviation = Math.sqrt(spreads[k]);
        const z = values[k] / deviation;
        const a = (moved.values[m] - values[k]) / (nudge * deviation);
        const b = (moved.spreads[m] - spreads[k]) / (nudge * spreads[k]);
        loadings[2 * k] = a;
        loadings[2 * k + 1] = b * Math.SQRT1_2;
        scores[step] += (b * (z * z - 1)) / 2 - a * z;
      }
      from = ends[step];
      movedFrom = moved.ends[step];
    }
    if (dot(loadings, loadings) * this.scaleOf(x, i) ** 2 > LEAST_INFORMATION) {
      return scores;
    }
    loadings.fill(0);
    return scores.fill(0);
  }

  private nudged(x: readonly number[], i: number): { nudge: number; moved?: Innovations } {
    for (const nudge of [this.nudges[i], -this.nudges[i]]) {
      const to = x[i] + nudge;
      const moved = to >= this.lower[i] && to <= this.upper[i] && this.innovationsAt(x.with(i, to));
      if (moved) return { nudge: to - x[i], moved };
    }
    return { nudge: 0 };
  }

  private innovationsAt(x: readonly number[]): Innovations | undefined {
    const set: ParameterSet = this.search.setAt(x);
    // The schema holds what no box can: stationarity, and a positive drift at zero.
    const innovations = parameterSetSchema.safeParse(set).success
      ? innovationsOf(set, this.sample)
      : undefined;
    if (!innovations) return undefined;
    this.search.unknowns.forEach(({ prior }, i) => {
      if (!prior) return;
      innovations.add((x[i] - prior.mean) / prior.sd, 1);
      innovations.ends.push(innovations.values.length);
    });
    return innovations;
  }
}
