import type { AffineForm } from '../../numerics/affine.js';

/**
 * dx = (b − K·x)dt + diag(√(g + d∘x))dW, in years. A factor with d > 0 is a square-root process,
 * and no other kind of factor may enter its drift.
 */
export interface Diffusion {
  readonly b: readonly number[];
  readonly K: readonly (readonly number[])[];
  readonly g: readonly number[];
  readonly d: readonly number[];
}

/** dy = (c − V/2)dt + √V dZ, discounted at the short rate r. */
export interface IndexDynamics {
  readonly c: AffineForm;
  /** V = v·x, on square-root factors only. */
  readonly v: readonly number[];
  readonly r: AffineForm;
}
