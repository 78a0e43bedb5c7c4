import { Matrix, solve } from 'ml-matrix';
import type { Model } from '../models/model.js';
import { combine } from '../numerics/affine.js';
import { logDiscount, logForwardGrowth, rateBetween } from './horizon.js';

/** Parallel moves of continuously compounded rates, in decimals. Breakeven moves by the difference. */
export interface CurveShift {
  readonly nominal: number;
  readonly real: number;
}

const TENORS = [1, 2, 3, 5, 7, 10];
/** Enough to leave alone a variance, on which no rate depends, and too little to matter otherwise. */
const RIDGE = 1e-12;

/** The change of state that comes closest to a parallel shift, over one to ten years. */
export function stateShiftFor(model: Model, { nominal, real }: CurveShift): number[] {
  const rows = TENORS.map((years) => ({
    form: rateBetween(model, logForwardGrowth, 0, years),
    target: nominal - real,
  }));
  if (model.hasNominalCurve) {
    const nominalYield = (years: number): readonly number[] =>
      combine(-1 / model.horizon(years), logDiscount(model, 'nominal', years));
    rows.push(...TENORS.map((years) => ({ form: nominalYield(years), target: nominal })));
  }
  const H = new Matrix(
    rows.map(({ form }) => form.slice(1).map((term) => term / model.periodsPerYear)),
  );
  const targets = Matrix.columnVector(rows.map(({ target }) => target));
  const normal = H.transpose().mmul(H).add(Matrix.eye(H.columns).mul(RIDGE));
  return solve(normal, H.transpose().mmul(targets)).div(model.periodsPerYear).to1DArray();
}
