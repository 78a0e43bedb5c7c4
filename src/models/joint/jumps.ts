import type { JumpDiffusion } from '../../numerics/law.js';
import { gaussLegendre } from '../../numerics/quadrature.js';
import type { JointParameters } from './parameters.js';
import { faded } from './state.js';

const JUMP_TIMES = gaussLegendre(10);
/** e^x is next to nothing below this. */
const NEGLIGIBLE_EXPONENT = -40;

/**
 * What normal jumps in the gap add to ln ψ(w), at the set's own rate:
 *
 *   J(w) = rate·∫(e^(½w²·sd²·B(t)²) − 1)dt
 *
 * B(t) is what a unit of gap adds to the index in the time t that is left. `share` is how much of
 * the growth over `years` counts.
 */
export function gapJumps(
  { tails, gapReversion }: JointParameters,
  years: number,
  share: number,
): JumpDiffusion['jumps'] {
  const halfVariances = JUMP_TIMES.map(
    ({ at }) => (share * tails.jumpSd * faded(gapReversion, at * years)) ** 2 / 2,
  );
  return (square) => {
    let total = 0;
    for (let k = 0; k < JUMP_TIMES.length; k++) {
      const exponent = square * halfVariances[k];
      total += JUMP_TIMES[k].weight * (exponent < NEGLIGIBLE_EXPONENT ? -1 : Math.expm1(exponent));
    }
    return tails.jumpsPerYear * years * total;
  };
}
