import type { State } from '../numerics/affine.js';
import type { Estimate } from './estimate.js';

/** The constants of the scaled unscented transform (Wan and van der Merwe 2000). */
export interface SigmaScaling {
  readonly alpha: number;
  readonly beta: number;
  readonly kappa: number;
}

const WAN_VAN_DER_MERWE: SigmaScaling = { alpha: 0.001, beta: 2, kappa: 0 };

/**
 * The unscented transform, written as a regression on independent standard normal shocks.
 *
 * With P = L·Lᵀ and points x ± δ·L_j, δ² = α²(n + κ), take the differences
 *   d_j = (f₊ − f₋)/2δ  and  c_j = (f₊ + f₋ − 2f₀)/δ².
 * The transform's mean is f₀ + Σc_j/2, and its covariances are those of
 *   Σ d_j·ξ_j + Σ (δ/2)·c_j·η_j + √(β − α²)·(Σc_j/2)·ζ,  with the state at x + L·ξ.
 * The usual weights reach ±10⁶ for a tiny α and cancel; here every variance is a sum of squares.
 */
export class SigmaPoints {
  readonly L: Float64Array;
  /** ξ, η and ζ. */
  readonly shocks: number;
  /** The centre, then each pair of points. */
  points: State[] = [];
  private readonly delta: number;
  private readonly kurtosisWeight: number;

  constructor(
    private readonly size: number,
    { alpha, beta, kappa }: SigmaScaling = WAN_VAN_DER_MERWE,
  ) {
    this.L = new Float64Array(size * size);
    this.shocks = 2 * size + 1;
    this.delta = alpha * Math.sqrt(size + kappa);
    this.kurtosisWeight = Math.sqrt(Math.max(0, beta - alpha * alpha));
  }

  /** `fixed` are entries that follow the estimate's in each point, and are not estimated. */
  placeAround({ x, P }: Estimate, fixed: State = []): void {
    const { size, L, delta } = this;
    factorise(P, L, size);
    const along = (column: number, distance: number): State => {
      const point: number[] = [];
      for (let i = 0; i < size; i++) point.push(x[i] + distance * L[i * size + column]);
      for (const entry of fixed) point.push(entry);
      return point;
    };
    this.points = [along(0, 0)];
    for (let j = 0; j < size; j++) this.points.push(along(j, delta), along(j, -delta));
  }

  /** From f at each point, given from `at` on, writes its mean and then its loading on each shock. */
  regress(f: ArrayLike<number>, at: number, form: number[]): void {
    const { size, delta } = this;
    let shift = 0;
    for (let j = 0; j < size; j++) {
      const up = f[at + 2 * j + 1] - f[at];
      const down = f[at + 2 * j + 2] - f[at];
      form[1 + j] = (up - down) / (2 * delta);
      form[1 + size + j] = (up + down) / (2 * delta);
      shift += (up + down) / (2 * delta * delta);
    }
    form[0] = f[at] + shift;
    form[this.shocks] = this.kurtosisWeight * shift;
  }
}

/** Cholesky's factor. A direction in which P has lost its variance gets none, and nothing fails. */
function factorise(P: Float64Array, L: Float64Array, size: number): void {
  L.fill(0);
  for (let j = 0; j < size; j++) {
    let pivot = P[j * size + j];
    for (let k = 0; k < j; k++) pivot -= L[j * size + k] ** 2;
    if (!(pivot > 1e-14 * Math.abs(P[j * size + j]))) continue;
    const root = (L[j * size + j] = Math.sqrt(pivot));
    for (let i = j + 1; i < size; i++) {
      let entry = P[i * size + j];
      let room = P[i * size + i];
      for (let k = 0; k < j; k++) {
        entry -= L[i * size + k] * L[j * size + k];
        room -= L[i * size + k] ** 2;
      }
      // No correlation beyond ±1, or a damaged entry would inflate a variance.
      const most = Math.sqrt(Math.max(0, room));
      L[i * size + j] = Math.max(-most, Math.min(most, entry / root));
    }
  }
}
