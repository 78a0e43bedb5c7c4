import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot } from './vectors.js';

export type Rows = readonly (readonly number[])[];

/**
 * The s that maximises g·s − ½ sᵀBs between bounds that enclose zero, by the primal active-set
 * method (Nocedal and Wright 2006, chapter 16). Undefined unless B is positive definite.
 */
export function maximiseQuadratic(
  g: readonly number[],
  B: Rows,
  lower: readonly number[],
  upper: readonly number[],
): number[] | undefined {
  const s = g.map(() => 0);
  const held = g.map(
    (slope, i) => (slope <= 0 && lower[i] === 0) || (slope >= 0 && upper[i] === 0),
  );
  const slopeOf = (i: number): number => g[i] - dot(B[i], s);

  for (let pass = 0; pass < 10 * g.length + 10; pass++) {
    const free = g.flatMap((_, i) => (held[i] ? [] : [i]));
    const move = solveOn(free, B, free.map(slopeOf));
    if (!move) return undefined;

    let share = 1;
    let blocked: { index: number; bound: number } | undefined;
    for (const [k, index] of free.entries()) {
      const bound = move[k] > 0 ? upper[index] : lower[index];
      const room = move[k] === 0 ? Infinity : (bound - s[index]) / move[k];
      if (room < share) [share, blocked] = [room, { index, bound }];
    }
    free.forEach((index, k) => (s[index] += share * move[k]));
    if (blocked) {
      s[blocked.index] = blocked.bound;
      held[blocked.index] = true;
      continue;
    }
    const pullsInward = (i: number): boolean =>
      (slopeOf(i) > 1e-10 && s[i] < upper[i]) || (slopeOf(i) < -1e-10 && s[i] > lower[i]);
    const released = held.findIndex((isHeld, i) => isHeld && pullsInward(i));
    if (released < 0) break;
    held[released] = false;
  }
  return s;
}

function solveOn(indices: readonly number[], B: Rows, right: number[]): number[] | undefined {
  if (indices.length === 0) return [];
  const block = indices.map((i) => indices.map((j) => B[Math.min(i, j)][Math.max(i, j)]));
  const factor = new CholeskyDecomposition(new Matrix(block));
  return factor.isPositiveDefinite()
    ? factor.solve(Matrix.columnVector(right)).to1DArray()
    : undefined;
}
