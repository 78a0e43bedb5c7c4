import type { CpiHistory } from '../../market/cpi-history.js';
import { cpiOutlook, type CpiOutlook } from '../../market/cpi-outlook.js';
import type { Day } from '../../market/dates.js';
import type { Model } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { momentsAt } from '../../pricing/horizon.js';
import { PRINTED_CPI_YEARS } from '../../pricing/printed-cpi.js';
import { DAYS_AHEAD, outcomeOf } from './cpi-growth.js';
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
