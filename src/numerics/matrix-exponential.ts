import { Matrix } from 'ml-matrix';

/** With the norm scaled below 1/8, this many terms leave less than 1e-17. */
const TERMS = 10;

/** e^A, by scaling, a Taylor series and squaring. */
export function matrixExponential(A: Matrix): Matrix {
  const norm = Math.max(...Matrix.abs(A).sum('row'));
  const squarings = Number.isFinite(norm) ? Math.max(0, Math.ceil(Math.log2(8 * norm))) : 0;
  const scaled = Matrix.div(A, 2 ** squarings);
  const identity = Matrix.eye(A.rows);
  let result: Matrix = identity;
  for (let k = TERMS; k >= 1; k--) result = scaled.mmul(result).div(k).add(identity);
  for (let i = 0; i < squarings; i++) result = result.mmul(result);
  return result;
}
