import type { Day } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import { isAfns } from '../../models/afns/parameters.js';
import { createModel } from '../../models/families.js';
import { lawOf } from '../../pricing/horizon.js';
import { PRINTED_CPI_YEARS } from '../../pricing/printed-cpi.js';
import { longRunGrowth } from '../calibration/cpi-growth.js';
import { between, type Sample } from '../calibration/sample.js';
import { FEWEST_YEARS_SCORED, pastViews, viewsOf } from '../calibration/views.js';
import { yearEnd, type YearlyFit } from './expanding-window.js';
import type { Forecast } from './scores.js';
import type { Survey } from '../survey.js';
import { type Forecaster, printedCpiForecaster, variantForecasters } from './variants.js';

export const LONG_HORIZON_YEARS = 5;

/** What one model said on one day. */
export interface ModelWeek {
  readonly day: Day;
  /** The papers' own distribution. */
  readonly own: Forecast;
  readonly printed?: Forecast;
  readonly variants: ReadonlyMap<string, Forecast | undefined>;
  /** Of deflation over the long horizon, to set beside figures read off option prices. */
  readonly longPriced: number;
}

/** A year's forecasts: each from that day's state, and from what was learnt by the last year's end. */
export function forecastYear(
  { year, calibration: { set } }: YearlyFit,
  sample: Sample,
  survey?: Survey,
): ModelWeek[] {
  const { cpi } = sample.data;
  const model = createModel(set);
  const views = viewsOf(model, between(sample, -Infinity, yearEnd(year)));
  const current = views.filter(({ day }) => day > yearEnd(year - 1));

  let printed: Forecaster | undefined;
  let variants: [string, Forecaster][] = [];
  if (isAfns(set) && current.length > 0) {
    const past = pastViews(views, cpi, model.sampleEnd);
    if (!past) {
      throw new InputError(
        `forecasts for ${year} need ${FEWEST_YEARS_SCORED + 1} years of quotes before them, and CPI from five years before those: give more, or a later --first-year`,
      );
    }
    const lessons = { past, longRun: longRunGrowth(cpi, model.sampleEnd), cpi, survey };
    printed = printedCpiForecaster(lessons);
    variants = [...variantForecasters(lessons)];
  }

  const law = lawOf(model, 'real-world', PRINTED_CPI_YEARS);
  const longLaw = lawOf(model, 'priced', LONG_HORIZON_YEARS);
  return current.map((view) => {
    const { day, state, mean: centre, variance } = view;
    return {
      day,
      own: { centre, deviation: Math.sqrt(variance), cdf: (growth) => law.cdf(state, growth) },
      printed: printed?.(view),
      variants: new Map(variants.map(([name, forecaster]) => [name, forecaster(view)])),
      longPriced: longLaw.cdf(state, 0),
    };
  });
}
