import type { AffineForm } from '../../numerics/affine.js';
import type { Transform } from '../../numerics/law.js';
import { gaussLegendre } from '../../numerics/quadrature.js';
import type { JointParameters } from './parameters.js';
import { faded } from './state.js';

const JUMP_TIMES = gaussLegendre(10);
/** e^x is next to nothing below this, and out of reach above its opposite. */
const NEGLIGIBLE_EXPONENT = -40;

/**
 * A normal growth with jumps in the gap, as a function of four numbers: the log discount a, the
 * log forward growth f, the normal variance v, and a multiple l of the set's rate of jumps.
 *
 *   ln ψ(w) = a + w·f + ½(w² − w)·v + l·(J(w) − w·J(1)),   J(w) = rate·∫(e^(½w²·sd²·B(t)²) − 1)dt
 *
 * B(t) is what a unit of gap adds to the index in the time t that is left. Neither v nor l moves
 * the forward, so options can mark the tails without moving a swap.
 */
export class JumpTransform implements Transform {
  readonly size = 4;
  readonly isNormal = false;
  private readonly halfVariances: readonly number[];
  private readonly expectedJumps: number;
  private readonly atOne: number;

  /** `share` is how much of the growth over `years` counts. */
  constructor({ tails, gapReversion }: JointParameters, years: number, share: number) {
    this.halfVariances = JUMP_TIMES.map(
      ({ at }) => (share * tails.jumpSd * faded(gapReversion, at * years)) ** 2 / 2,
    );
    this.expectedJumps = tails.jumpsPerYear * years;
    this.atOne = this.jumps(1);
  }

  real(s: number): AffineForm | undefined {
    const jumps = this.jumps(s * s) - s * this.atOne;
    return Number.isFinite(jumps) ? [0, 1, s, (s * s - s) / 2, jumps] : undefined;
  }

  imaginary(u: number, out: Float64Array, at: number): void {
    out.fill(0, at, at + 10);
    out[at + 1] = 1;
    out[at + 3] = (-u * u) / 2;
    out[at + 4] = this.jumps(-u * u);
    out[at + 7] = u;
    out[at + 8] = -u / 2;
    out[at + 9] = -u * this.atOne;
  }

  /** J(w), given w². */
  private jumps(square: number): number {
    let total = 0;
    for (let k = 0; k < JUMP_TIMES.length; k++) {
      const exponent = square * this.halfVariances[k];
      total += JUMP_TIMES[k].weight * (exponent < NEGLIGIBLE_EXPONENT ? -1 : Math.expm1(exponent));
    }
    return this.expectedJumps * total;
  }
}
