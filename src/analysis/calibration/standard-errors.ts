import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { ParameterSet } from '../../models/families.js';
import { dot } from '../../numerics/vectors.js';
import type { Scores } from './likelihood-surface.js';
import type { Search } from './unknowns.js';

export interface Estimated {
  /** The key in the parameter file, such as `KP[1][0]` or `realBp.5y`. */
  readonly name: string;
  readonly value: number;
  /** Left out for one on its bound, or of which the data say nothing. */
  readonly standardError?: number;
}

/** A direction with less information than this is given a vast error, not an infinite one. */
const LEAST_EIGENVALUE = 1e-12;

/** Every number among a set's parameters and errors, by its key. */
export function numbersOf({ parameters, errors }: ParameterSet): Map<string, number> {
  const numbers = new Map<string, number>();
  const visit = (key: string, item: unknown): void => {
    if (typeof item === 'number') numbers.set(key, item);
    else if (Array.isArray(item)) item.forEach((inner, i) => visit(`${key}[${i}]`, inner));
    else if (typeof item === 'object')
      for (const [name, inner] of Object.entries(item ?? {}))
        visit(key ? `${key}.${name}` : name, inner);
  };
  visit('', parameters);
  visit('', errors);
  return numbers;
}

/**
 * The sandwich I⁻¹·J·I⁻¹ of Bollerslev and Wooldridge (1992), with J the outer product of the steps'
 * scores, carried from the unknowns to the file's numbers by the delta method.
 */
export function estimatesAt(search: Search, x: readonly number[], slopes: Scores): Estimated[] {
  const { information, scores, nudges } = slopes;
  const values = numbersOf(search.setAt(x));
  const nudged = x.map((at, i) => numbersOf(search.setAt(x.with(i, at + nudges[i]))));
  const free = search.unknowns.flatMap(({ lower, upper }, i) =>
    information[i][i] > 0 && x[i] > lower && x[i] < upper ? [i] : [],
  );
  const units = free.map((i) => information[i][i] ** -0.5);
  const scaled = free.map((i, p) => free.map((j, q) => information[i][j] * units[p] * units[q]));
  // Row p: how far each step's data moved the pth unknown.
  const influence =
    free.length > 0
      ? inverseOf(scaled).mmul(new Matrix(free.map((i, p) => scores[i].map((s) => s * units[p]))))
      : undefined;

  return [...values].flatMap(([name, value]) => {
    const slope = x.map((_, i) => ((nudged[i].get(name) ?? value) - value) / nudges[i]);
    if (slope.every((entry) => entry === 0)) return [];
    const onFree = free.map((i, p) => slope[i] * units[p]);
    const moves = influence ? Matrix.rowVector(onFree).mmul(influence).to1DArray() : [];
    return [{ name, value, standardError: Math.sqrt(dot(moves, moves)) || undefined }];
  });
}

function inverseOf(symmetric: number[][]): Matrix {
  const { eigenvectorMatrix: V, realEigenvalues } = new EigenvalueDecomposition(
    new Matrix(symmetric),
    { assumeSymmetric: true },
  );
  const inverses = realEigenvalues.map((value) => 1 / Math.max(value, LEAST_EIGENVALUE));
  return V.mmul(Matrix.diag(inverses)).mmul(V.transpose());
}
