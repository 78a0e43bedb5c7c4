import { type AfnsSet, LEVELS } from './parameters.js';

/**
 * A stochastic-volatility set with other shifts, as a start for calibration. Each level's mean moves
 * with its shift, and its variance at that mean stays as it was.
 */
export function withShift(set: AfnsSet, shift: readonly number[]): AfnsSet {
  if (set.family !== 'afns-sv') return set;
  const moved = structuredClone(set);
  const { thetaP, sigma, shift: before = [0, 0] } = moved.parameters;
  LEVELS.forEach((level, k) => {
    const mean = Math.max(thetaP[level] + shift[k] - before[k], thetaP[level] / 2);
    sigma[level] *= Math.sqrt(thetaP[level] / mean);
    thetaP[level] = mean;
  });
  moved.parameters.shift = [...shift];
  return moved;
}
