import type { Curve } from '../../market/curve.js';
import type { Model } from '../../models/model.js';
import { fitOf } from '../../monitor/fit.js';
import { filterThrough, type Sample } from './sample.js';

export interface SampleFit {
  /** Of the quotes from the model after each update, for each kind that the filter used. */
  readonly rmseBp: Partial<Record<Curve, number>>;
  /** Steps on which a factor was cut back to its lower bound. */
  readonly pinnedSteps: number;
}

export function sampleFit(model: Model, sample: Sample): SampleFit {
  const totals = new Map<Curve, { count: number; squares: number }>();
  let pinnedSteps = 0;
  filterThrough(model, sample, ({ measurements, state, pinned }) => {
    if (pinned.length > 0) pinnedSteps++;
    for (const { kind, quotes, rmseBp } of fitOf(measurements, state)) {
      const { count, squares } = totals.get(kind) ?? { count: 0, squares: 0 };
      totals.set(kind, { count: count + quotes, squares: squares + quotes * rmseBp ** 2 });
    }
  });
  const rmseBp = Object.fromEntries(
    [...totals].map(([kind, { count, squares }]) => [kind, Math.sqrt(squares / count)]),
  );
  return { rmseBp, pinnedSteps };
}
