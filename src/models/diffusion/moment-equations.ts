import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { Estimate } from '../../filters/estimate.js';
import { DAYS_PER_YEAR } from '../../market/dates.js';
import { matrixExponential } from '../../numerics/matrix-exponential.js';
import { memoised } from '../../numerics/memo.js';
import type { Diffusion } from './diffusion.js';

export function revertsToMean(K: Diffusion['K']): boolean {
  const { realEigenvalues } = new EigenvalueDecomposition(new Matrix(K.map((row) => [...row])));
  return realEigenvalues.every((value) => value > 0);
}

/**
 * The exact mean and covariance of a diffusion over any gap. They obey
 *   m′ = b − K·m,   P′ = −K·P − P·Kᵀ + diag(g + d∘m),
 * which is linear in (1, m, the upper triangle of P), so one matrix exponential solves it.
 */
export class MomentEquations {
  private readonly size: number;
  private readonly pairs: readonly (readonly [number, number])[];
  private readonly generator: Matrix;
  private readonly moments: Float64Array;
  private readonly propagatorOver = memoised(
    (days: number) =>
      Float64Array.from(
        matrixExponential(Matrix.mul(this.generator, days / DAYS_PER_YEAR)).to1DArray(),
      ),
    256,
  );

  constructor({ b, K, g, d }: Diffusion) {
    const n = (this.size = b.length);
    const pairs = b.flatMap((_, i) => b.slice(i).map((_, k) => [i, i + k] as const));
    const width = 1 + n + pairs.length;
    const slot = (i: number, j: number): number =>
      1 + n + pairs.findIndex(([p, q]) => p === Math.min(i, j) && q === Math.max(i, j));
    const G = Matrix.zeros(width, width);
    const add = (row: number, column: number, value: number): Matrix =>
      G.set(row, column, G.get(row, column) + value);

    for (let i = 0; i < n; i++) {
      add(1 + i, 0, b[i]);
      for (let k = 0; k < n; k++) add(1 + i, 1 + k, -K[i][k]);
      add(slot(i, i), 0, g[i]);
      add(slot(i, i), 1 + i, d[i]);
    }
    for (const [i, j] of pairs) {
      for (let k = 0; k < n; k++) {
        add(slot(i, j), slot(k, j), -K[i][k]);
        add(slot(i, j), slot(i, k), -K[j][k]);
      }
    }
    this.pairs = pairs;
    this.generator = G;
    this.moments = new Float64Array(width);
  }

  /** Where the moments stop changing. */
  stationary(): Estimate {
    const { size, generator } = this;
    const last = generator.rows - 1;
    const constant = generator.subMatrix(1, last, 0, 0).neg();
    const solution = solve(generator.subMatrix(1, last, 1, last), constant).to1DArray();
    const estimate = new Estimate(size);
    estimate.x.set(solution.slice(0, size));
    this.pairs.forEach(([i, j], k) => {
      estimate.P[i * size + j] = estimate.P[j * size + i] = solution[size + k];
    });
    return estimate;
  }

  advance(estimate: Estimate, days: number): void {
    const { size, moments } = this;
    const propagator = this.propagatorOver(days);
    if (size === 4) return advanceFourStates(estimate, propagator);
    const { x, P } = estimate;
    const width = moments.length;
    let k = 0;
    moments[k++] = 1;
    for (let i = 0; i < size; i++) moments[k++] = x[i];
    for (let i = 0; i < size; i++) for (let j = i; j < size; j++) moments[k++] = P[i * size + j];

    let row = width;
    for (let i = 0; i < size; i++, row += width) {
      let total = 0;
      for (k = 0; k <= size; k++) total += propagator[row + k] * moments[k];
      x[i] = total;
    }
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++, row += width) {
        let total = 0;
        for (k = 0; k < width; k++) total += propagator[row + k] * moments[k];
        P[i * size + j] = P[j * size + i] = total;
      }
    }
  }
}

/** The same product, written out so that the moments are read only once. */
// prettier-ignore
function advanceFourStates({ x, P }: Estimate, g: Float64Array): void {
  const x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
  const p00 = P[0], p01 = P[1], p02 = P[2], p03 = P[3];
  const p11 = P[5], p12 = P[6], p13 = P[7], p22 = P[10], p23 = P[11], p33 = P[15];
  let r = 15;
  for (let i = 0; i < 4; i++, r += 15) {
    x[i] = g[r] + g[r + 1] * x0 + g[r + 2] * x1 + g[r + 3] * x2 + g[r + 4] * x3;
  }
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++, r += 15) {
      P[4 * i + j] = P[4 * j + i] =
        g[r] + g[r + 1] * x0 + g[r + 2] * x1 + g[r + 3] * x2 + g[r + 4] * x3 +
        (g[r + 5] * p00 + g[r + 6] * p01 + g[r + 7] * p02 + g[r + 8] * p03 + g[r + 9] * p11) +
        (g[r + 10] * p12 + g[r + 11] * p13 + g[r + 12] * p22 + g[r + 13] * p23 + g[r + 14] * p33);
    }
  }
}
