import { type AffineForm, combine, type State } from './affine.js';

/** ψ(w) = E[D·e^(w·y)] = exp(A(w) + B(w)·x), for a random y and a positive weight D, given x. */
export interface Transform {
  /** The number of components of x. */
  readonly size: number;
  /** Whether y is normal under the weight. */
  readonly isNormal: boolean;
  /** ln ψ(s) for a real s. Undefined where the expectation is infinite. */
  real(s: number): AffineForm | undefined;
  /** Writes ln ψ(iu) from `at` on: the form of its real part, then that of its imaginary part. */
  imaginary(u: number, out: Float64Array, at: number): void;
  /** Given where y is normal but for symmetric jumps. */
  readonly jumpDiffusion?: () => JumpDiffusion;
}

/**
 * ln ψ(w) = logMass + w·logForward + ½(w² − w)·variance + jumpRate·(J(w) − w·J(1)).
 * The variance and the rate of jumps do not move the forward, and no factor moves them.
 */
export interface JumpDiffusion {
  readonly logMass: AffineForm;
  readonly logForward: AffineForm;
  readonly variance: AffineForm;
  readonly jumpRate: AffineForm;
  /** J(w), given w². */
  readonly jumps: (square: number) => number;
}

/** The distribution of y under a transform's weight. An answer out of reach is NaN. */
export interface Law {
  /** E[D·1{y ≤ z}] */
  cdf(state: State, z: number): number;
  /** The derivative of `cdf` in z. */
  density(state: State, z: number): number;
  /** E[D·max(0, 1 − e^(y − z))] */
  put(state: State, z: number): number;
  /**
   * The slopes of `put`, laid out as an affine form. First comes that in y's standard deviation,
   * as y is `stretched`, and then that in each factor that `into` has room for.
   */
  putSlopes(state: State, z: number, into: Float64Array): void;
  /** `put` at each z, in order. Quickest when given the same list again and again. */
  puts(state: State, zs: readonly number[], into: Float64Array): void;
  /** Says that several z in this range will follow, so that they can share their work. */
  expect(state: State, lowest: number, highest: number): void;
}

export interface Moments {
  readonly mean: AffineForm;
  readonly variance: AffineForm;
}

/** The mean and variance of y under the weight, from ln ψ(iu) = ln ψ(0) + iu·m − u²·v/2 + … */
export function momentsOf(transform: Transform): Moments {
  const width = transform.size + 1;
  const buffer = new Float64Array(2 * width);
  const atZero = logMoment(transform, 0);
  const estimateAt = (u: number): Moments => {
    transform.imaginary(u, buffer, 0);
    return {
      mean: atZero.map((_, i) => buffer[width + i] / u),
      variance: atZero.map((term, i) => (2 * (term - buffer[i])) / (u * u)),
    };
  };
  if (transform.isNormal) return estimateAt(1);

  // Small beside the width of y, yet clear of rounding. Richardson's step cancels the u² error.
  const scale = Math.sqrt(Math.max(estimateAt(1).variance[0], 1e-4));
  const u = 2 ** Math.round(Math.log2(0.001 / scale));
  const [near, far] = [estimateAt(u), estimateAt(2 * u)];
  return {
    mean: combine(4 / 3, near.mean, -1 / 3, far.mean),
    variance: combine(4 / 3, near.variance, -1 / 3, far.variance),
  };
}

/** ln ψ(s), as a form that gives NaN where the expectation is infinite. */
export function logMoment(transform: Transform, s: number): AffineForm {
  return transform.real(s) ?? new Array<number>(transform.size + 1).fill(NaN);
}

/** The mean of y under the further weight e^y: the slope of ln ψ at 1. */
export function tiltedMean(transform: Transform): AffineForm {
  const step = 2 ** -10;
  const [above, below] = [logMoment(transform, 1 + step), logMoment(transform, 1 - step)];
  return combine(0.5 / step, above, -0.5 / step, below);
}

/**
 * The transform of k·y + a, with the a that leaves E[D·e^y] as it was. The law keeps its shape and
 * its forward, and is k times as wide: ψ(k·w)·e^(w·a), where a = ln ψ(1) − ln ψ(k).
 */
export function stretched(transform: Transform, k: number): Transform {
  const { size, isNormal } = transform;
  const a = combine(1, logMoment(transform, 1), -1, logMoment(transform, k));
  return {
    size,
    isNormal,
    real: (s) => transform.real(k * s)?.map((term, i) => term + s * a[i]),
    imaginary(u, out, at) {
      transform.imaginary(k * u, out, at);
      for (let i = 0; i <= size; i++) out[at + size + 1 + i] += u * a[i];
    },
  };
}

/** The transform of k·y + a, for a constant a: ψ(k·w)·e^(w·a). */
export function affineOf(transform: Transform, k: number, a: number): Transform {
  const { size, isNormal } = transform;
  return {
    size,
    isNormal,
    real: (s) => transform.real(k * s)?.map((term, i) => (i === 0 ? term + s * a : term)),
    imaginary(u, out, at) {
      transform.imaginary(k * u, out, at);
      out[at + size + 1] += u * a;
    },
  };
}
