import { type Curve, CURVES } from '../../market/curve.js';
import type { Model } from '../../models/model.js';
import { sum } from '../../numerics/statistics.js';
import { LARGEST_MISS_BP } from '../../monitor/fit-findings.js';
import { FitByTenor, type InstrumentFit } from '../fit-by-tenor.js';
import { filterThrough, type Sample } from './sample.js';

export interface SampleFit {
  /** Of the quotes from the model after each update, for each kind that the filter used. */
  readonly rmseBp: Partial<Record<Curve, number>>;
  readonly fitByTenor: readonly InstrumentFit[];
  /** The kinds of quote missed by more than a healthy monitor may, however wide its errors. */
  readonly poorFit: readonly Curve[];
  /** Steps on which a factor was cut back to its lower bound. */
  readonly pinnedSteps: number;
}

export function sampleFit(model: Model, sample: Sample): SampleFit {
  const errors = new FitByTenor();
  let pinnedSteps = 0;
  filterThrough(model, sample, (filtered) => {
    if (filtered.pinned.length > 0) pinnedSteps++;
    errors.add(filtered);
  });
  const fitByTenor = errors.rows();
  const rmseBp: SampleFit['rmseBp'] = {};
  for (const curve of CURVES) {
    const rows = fitByTenor.filter(({ kind }) => kind === curve);
    const count = sum(rows.map(({ steps }) => steps));
    const squares = sum(rows.map((row) => row.steps * row.rmseBp ** 2));
    if (count > 0) rmseBp[curve] = Math.sqrt(squares / count);
  }
  const poorFit = CURVES.filter((curve) => (rmseBp[curve] ?? 0) > LARGEST_MISS_BP[curve]);
  return { rmseBp, fitByTenor, poorFit, pinnedSteps };
}
