import { inverse, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { dot } from './vectors.js';
import { sum } from './statistics.js';

export interface Observation {
  /** A whole number. Observations need not be consecutive. */
  readonly period: number;
  readonly y: number;
  readonly x: readonly number[];
}

export interface Regression {
  /** The constant first. */
  readonly coefficients: readonly number[];
  readonly standardErrors: readonly number[];
  readonly adjustedR2: number;
}

const WORST_CONDITION = 1e7;

/**
 * Least squares with a constant, and the covariance of Newey and West (1987):
 *   (XᵀX)⁻¹ · Σ w(|t − s|)·e_t·e_s·x_t·x_sᵀ · (XᵀX)⁻¹,   w(j) = max(0, 1 − j/(lags + 1)).
 * Undefined where the regressors are collinear, or no fewer than the observations.
 */
export function regress(rows: readonly Observation[], lags: number): Regression | undefined {
  const raw = rows.map(({ x }) => [1, ...x]);
  if (rows.length === 0 || rows.length <= raw[0].length) return undefined;
  // Columns of one length, so that the test of collinearity does not depend on units.
  const lengths = raw[0].map((_, j) => Math.sqrt(sum(raw.map((row) => row[j] ** 2))) || 1);
  const X = new Matrix(raw).divRowVector(lengths);
  if (!(new SingularValueDecomposition(X).condition < WORST_CONDITION)) return undefined;

  const y = rows.map((row) => row.y);
  const projection = inverse(X, true).divColumnVector(lengths).to2DArray();
  const coefficients = projection.map((weights) => dot(weights, y));
  const residuals = raw.map((row, t) => y[t] - dot(row, coefficients));

  const standardErrors = projection.map((weights) => {
    const influence = weights.map((weight, t) => weight * residuals[t]);
    let variance = 0;
    rows.forEach((one, t) =>
      rows.forEach((other, s) => {
        const weight = 1 - Math.abs(one.period - other.period) / (lags + 1);
        if (weight > 0) variance += weight * influence[t] * influence[s];
      }),
    );
    return Math.sqrt(variance);
  });

  const mean = sum(y) / y.length;
  const unexplained = dot(residuals, residuals) / (y.length - coefficients.length);
  const total = sum(y.map((value) => (value - mean) ** 2)) / (y.length - 1);
  return { coefficients, standardErrors, adjustedR2: 1 - unexplained / total };
}
