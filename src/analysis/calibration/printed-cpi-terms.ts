import type { CpiHistory } from '../../market/cpi-history.js';
import { cpiOutlook, type CpiOutlook } from '../../market/cpi-outlook.js';
import type { Day } from '../../market/dates.js';
import { annualPct, PERCENT } from '../../market/units.js';
import { isAfns } from '../../models/afns/parameters.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import type { Model, PrintedCpiTerms } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { mean } from '../../numerics/averages.js';
import { momentsAt } from '../../pricing/horizon.js';
import { PRINTED_CPI_YEARS, printedCpiMoments } from '../../pricing/printed-cpi.js';
import { DAYS_AHEAD, outcomeOf, yearlyGrowths } from './cpi-record.js';
import { filterThrough, type Sample } from './sample.js';

/** What a model, and the CPI published by then, said of the year from one day. */
export interface View {
  readonly day: Day;
  readonly state: State;
  readonly mean: number;
  readonly variance: number;
  readonly outlook: CpiOutlook;
}

export interface PastView extends View {
  readonly outcome: number;
}

/** Half on the model and half on the two naive forecasts. Weights fitted to the past did worse. */
const WEIGHTS = { modelWeight: 0.5, recentWeight: 0.25 };
export const FEWEST_YEARS_SCORED = 2;

/** For each step on which the CPI was up to date. */
export function viewsOf(model: Model, sample: Sample): View[] {
  const moments = momentsAt(model, 'real-world', PRINTED_CPI_YEARS);
  const views: View[] = [];
  filterThrough(model, sample, ({ state }, day) => {
    const outlook = cpiOutlook(sample.data.cpi, day);
    const [mean, variance] = [evaluate(moments.mean, state), evaluate(moments.variance, state)];
    if (outlook) views.push({ day, state, mean, variance, outlook });
  });
  return views;
}

/** The views whose outcomes were known by a day. Undefined if they span too little to learn from. */
export function pastViews(
  views: readonly View[],
  cpi: CpiHistory,
  asOf: Day,
): PastView[] | undefined {
  const past = views.flatMap((view) => {
    const outcome = outcomeOf(cpi, view.day, asOf);
    return outcome === undefined ? [] : [{ ...view, outcome }];
  });
  const span = (past.at(-1)?.day ?? 0) - (past.at(0)?.day ?? 0);
  return span >= FEWEST_YEARS_SCORED * DAYS_AHEAD ? past : undefined;
}

/** The variance of past misses that the model's own does not account for. */
export function noiseVariance(past: readonly PastView[], centreOf: (view: View) => number): number {
  return Math.max(
    0,
    mean(past.map((view) => (view.outcome - centreOf(view)) ** 2 - view.variance)),
  );
}

export function longRunGrowth(cpi: CpiHistory, asOf: Day): number {
  return mean(yearlyGrowths(cpi, asOf));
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
