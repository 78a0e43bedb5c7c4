import { type Curve, CURVES } from '../market/curve.js';
import type { State } from '../numerics/affine.js';
import { type Measurement, type Measurements, predictionOf } from './measurements/measurement.js';

export interface CurveFit {
  readonly kind: Curve;
  readonly quotes: number;
  readonly rmseBp: number;
  /** The root mean square of the errors that the parameters allow. */
  readonly promisedBp: number;
}

/** Quote less model, in basis points. An implied variance's is turned into volatility to first order. */
export function missOf(measurement: Measurement, state: State): number {
  return (measurement.value - predictionOf(measurement, state)) * measurement.bpPerUnit;
}

/** How far each kind of quote lies from the model, after the update. */
export function fitOf({ linear, nonlinear }: Measurements, state: State): CurveFit[] {
  const fits: CurveFit[] = [];
  for (const kind of CURVES) {
    let quotes = 0;
    let missed = 0;
    let promised = 0;
    const add = (measurement: Measurement): void => {
      if (measurement.curve !== kind) return;
      const miss = missOf(measurement, state);
      if (!Number.isFinite(miss)) return;
      quotes++;
      missed += miss * miss;
      promised += measurement.variance * measurement.bpPerUnit ** 2;
    };
    linear.forEach(add);
    nonlinear.forEach(add);
    if (quotes === 0) continue;
    fits.push({
      kind,
      quotes,
      rmseBp: Math.sqrt(missed / quotes),
      promisedBp: Math.sqrt(promised / quotes),
    });
  }
  return fits;
}
