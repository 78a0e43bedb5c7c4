import { annualPct, PERCENT } from '../../market/units.js';
import { isAfns } from '../../models/afns/parameters.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import type { PrintedCpiTerms } from '../../models/model.js';
import { mean } from '../../numerics/statistics.js';
import { printedCpiMoments } from '../../pricing/printed-cpi.js';
import { longRunGrowth } from './cpi-growth.js';
import type { Sample } from './sample.js';
import { FEWEST_YEARS_SCORED, type PastView, pastViews, type View, viewsOf } from './views.js';

/** Half on the model and half on the two naive forecasts. Weights fitted to the past did worse. */
const WEIGHTS = { modelWeight: 0.5, recentWeight: 0.25 };

/** The variance of past misses that the model's own does not account for. */
export function noiseVariance(past: readonly PastView[], centreOf: (view: View) => number): number {
  return Math.max(
    0,
    mean(past.map((view) => (view.outcome - centreOf(view)) ** 2 - view.variance)),
  );
}

export function printedCpiTerms(past: readonly PastView[], longRun: number): PrintedCpiTerms {
  const terms = { ...WEIGHTS, longRunPct: annualPct(longRun), noisePct: 0 };
  const variance = noiseVariance(
    past,
    (view) => printedCpiMoments(terms, view.mean, view.variance, view.outlook).centre,
  );
  return { ...terms, noisePct: Math.sqrt(variance) / PERCENT };
}

/** An AFNS set with its forecast of printed CPI sized on the sample, or with none if it cannot be. */
export function withPrintedCpi(
  set: ParameterSet,
  sample: Sample,
  onNote: (note: string) => void,
): ParameterSet {
  if (!isAfns(set)) return set;
  const { cpi } = sample.data;
  const asOf = sample.steps[sample.steps.length - 1].step;
  const past = pastViews(viewsOf(createModel(set), sample), cpi, asOf);
  const longRun = longRunGrowth(cpi, asOf);
  const sized = structuredClone(set);
  sized.parameters.printedCpi =
    past && Number.isFinite(longRun) ? printedCpiTerms(past, longRun) : undefined;
  if (!sized.parameters.printedCpi) {
    onNote(
      `the new set gives no forecast of printed CPI: that needs ${FEWEST_YEARS_SCORED + 1} years of quotes, and --cpi from five years before them to their end`,
    );
  }
  return sized;
}
