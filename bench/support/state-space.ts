import { Estimate } from '../../src/filters/estimate.js';
import type { Model } from '../../src/models/model.js';

/** x′ = c + F·x + noise of covariance Q. */
export interface Passage {
  readonly F: number[][];
  readonly c: number[];
  readonly Q: number[][];
}

export function rowsOf({ P, size }: Estimate): number[][] {
  return Array.from({ length: size }, (_, i) => Array.from(P.subarray(size * i, size * (i + 1))));
}

/** A Gaussian model's matrices over a gap, read off what it predicts from states known for sure. */
export function passageOver(model: Model, days: number): Passage {
  const { size } = model.stationary;
  function from(unit?: number): Estimate {
    const estimate = new Estimate(size);
    if (unit !== undefined) estimate.x[unit] = 1;
    model.predict(estimate, { from: 0, to: days, index: () => undefined });
    return estimate;
  }
  const origin = from();
  const c = Array.from(origin.x);
  const columns = c.map((_, j) => from(j).x);
  return { c, F: c.map((_, i) => columns.map((column) => column[i] - c[i])), Q: rowsOf(origin) };
}
