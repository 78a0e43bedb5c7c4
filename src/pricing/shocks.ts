import { Matrix, solve } from 'ml-matrix';
import { INDEX } from '../models/joint/state.js';
import { type Model, withTransforms } from '../models/model.js';
import { type AffineForm, combine, evaluate, type State } from '../numerics/affine.js';
import { momentsOf, stretched, type Transform } from '../numerics/law.js';
import { logDiscount, logForwardGrowth, rateBetween } from './horizon.js';

/** Parallel moves of continuously compounded rates, in decimals. Breakeven moves by the difference. */
export interface CurveShift {
  readonly nominal: number;
  readonly real: number;
}

/** A model's continuously compounded rates at one tenor, where it has them. */
export interface TenorRates {
  readonly years: number;
  readonly nominal: AffineForm | undefined;
  readonly breakeven: AffineForm | undefined;
}

const TENORS = [1, 2, 3, 5, 7, 10];
/** Enough to leave alone a variance, on which no rate depends, and too little to matter otherwise. */
const RIDGE = 1e-12;
/** A shock leaves a law at least this share of its width: with none it could not be inverted. */
const LEAST_WIDTH = 0.05;

export function tenorRates(model: Model): TenorRates[] {
  return TENORS.map((years) => {
    const breakeven = rateBetween(model, logForwardGrowth, 0, years);
    return {
      years,
      nominal: model.hasNominalCurve
        ? combine(-1 / model.horizon(years), logDiscount(model, 'nominal', years))
        : undefined,
      breakeven: breakeven.every(Number.isFinite) ? breakeven : undefined,
    };
  });
}

/**
 * The change of state that comes closest to a parallel shift, over one to ten years. Given the
 * state that it starts from, it takes no factor below its bound.
 */
export function stateShiftFor(model: Model, { nominal, real }: CurveShift, from?: State): number[] {
  const rows = tenorRates(model).flatMap((rates) => [
    ...(rates.breakeven ? [{ slopes: rates.breakeven.with(0, 0), target: nominal - real }] : []),
    ...(rates.nominal ? [{ slopes: rates.nominal.with(0, 0), target: nominal }] : []),
  ]);
  const least = model.lowerBounds.map((bound, i) => (from ? bound - from[i] : -Infinity));
  // The joint model's index is a level that has already happened, so no view of rates can move it.
  const movable = [...model.stationary.x.keys()].filter((i) => !(model.joint && i === INDEX));
  const miss = (shift: State): number =>
    Math.hypot(...rows.map(({ slopes, target }) => evaluate(slopes, shift) - target));

  const closestWith = (pinned: readonly number[]): number[] => {
    const fixed = least.map((shift, i) => (pinned.includes(i) ? shift : 0));
    const free = movable.filter((i) => !pinned.includes(i));
    if (free.length === 0) return fixed;
    const H = new Matrix(
      rows.map(({ slopes }) => free.map((i) => slopes[i + 1] / model.periodsPerYear)),
    );
    const rest = Matrix.columnVector(rows.map((row) => row.target - evaluate(row.slopes, fixed)));
    const normal = H.transpose().mmul(H).add(Matrix.eye(H.columns).mul(RIDGE));
    const amounts = solve(normal, H.transpose().mmul(rest)).to1DArray();
    free.forEach((i, column) => (fixed[i] = amounts[column] / model.periodsPerYear));
    return fixed;
  };

  // No model has more than two bounded factors, so every choice of those to pin can be tried.
  const choices = movable.reduce<number[][]>(
    (sets, i) => (least[i] > -Infinity ? [...sets, ...sets.map((set) => [...set, i])] : sets),
    [[]],
  );
  return choices
    .map(closestWith)
    .filter((shift) => shift.every((amount, i) => amount >= least[i]))
    .reduce((best, shift) => (miss(shift) < miss(best) - 1e-9 ? shift : best));
}

/**
 * The model with more volatility: at this state, the standard deviation of average inflation is
 * `by` higher, in decimals, at every horizon and under each measure. No rate or forward moves.
 */
export function withVolatility(model: Model, state: State, by: number): Model {
  return withTransforms(model, (transforms) => (weighting, years) => {
    const plain = transforms(weighting, years);
    // Most horizons are only asked for a discount factor, which needs no stretching.
    let wider: Transform | undefined;
    const widened = (): Transform => {
      if (wider) return wider;
      const deviation = Math.sqrt(evaluate(momentsOf(plain).variance, state));
      const k = deviation > 0 ? 1 + (by * model.horizon(years)) / deviation : 1;
      return (wider = stretched(plain, Math.max(LEAST_WIDTH, k)));
    };
    return {
      size: plain.size,
      isNormal: plain.isNormal,
      real: (s) => (s === 0 || s === 1 ? plain : widened()).real(s),
      imaginary: (u, out, at) => widened().imaginary(u, out, at),
    };
  });
}
