import { type Day, formatDay, yearOf } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import type { ParameterSet } from '../../models/families.js';
import { outcomeOf } from '../calibration/cpi-growth.js';
import type { Sample } from '../calibration/sample.js';
import { benchmarks } from './benchmarks.js';
import { type YearlyFit, yearlyFits } from './expanding-window.js';
import { forecastYear, type ModelWeek } from './forecast-year.js';
import { type Forecast, judge, type Judged, type Scores, scoresOf } from './scores.js';
import type { Survey } from '../survey.js';

export interface Entrant {
  readonly name: string;
  readonly start: ParameterSet;
  readonly sample: Sample;
}

/** One way of forecasting, over all its weeks. */
export interface Track {
  readonly kind: 'model' | 'printed-cpi' | 'variant' | 'benchmark';
  readonly model?: string;
  readonly name: string;
  readonly weeks: readonly (Judged & { readonly day: Day })[];
  readonly scores: Scores;
}

export interface ModelRun {
  readonly name: string;
  readonly fits: readonly YearlyFit[];
  readonly weeks: readonly ModelWeek[];
}

export interface Backtest {
  readonly runs: readonly ModelRun[];
  readonly tracks: readonly Track[];
  /** Each day on which a forecast was made and whose outcome is known. */
  readonly outcomes: readonly { readonly day: Day; readonly outcome: number }[];
}

export interface BacktestOptions {
  readonly firstYear?: number;
  readonly survey?: Survey;
  readonly onProgress?: (done: number, total: number, detail: string) => void;
}

const FIRST_WINDOW_YEARS = 5;

/** One-year forecasts of the reference CPI, each made only from what was known on its day. */
export function backtest(entrants: readonly Entrant[], options: BacktestOptions = {}): Backtest {
  const years = yearsOf(entrants, options.firstYear);
  const runs = entrants.map(({ name, start, sample }, i): ModelRun => {
    const fits = yearlyFits(start, sample, years, (year) =>
      options.onProgress?.(
        i * years.length + year - years[0],
        entrants.length * years.length,
        `${name} ${year}`,
      ),
    );
    return { name, fits, weeks: fits.flatMap((fit) => forecastYear(fit, sample, options.survey)) };
  });
  options.onProgress?.(1, 1, 'scoring');
  return scored(runs, entrants[0].sample, options.survey);
}

function yearsOf(entrants: readonly Entrant[], firstYear?: number): number[] {
  const empty = entrants.find(({ sample }) => sample.steps.length === 0);
  if (empty)
    throw new InputError(`the files have no quotes that ${empty.start.id} can use in those dates`);
  const { steps, data } = entrants[0].sample;
  const first = firstYear ?? yearOf(steps[0].step) + FIRST_WINDOW_YEARS;
  if (first <= yearOf(steps[0].step)) {
    throw new InputError(
      `the quotes start on ${formatDay(steps[0].step)}, so nothing before ${first} can be estimated on`,
    );
  }
  const last = steps.findLast(({ step }) => outcomeOf(data.cpi, step) !== undefined);
  if (!last)
    throw new InputError(
      'no forecast can be scored: give monthly CPI that covers the quotes with --cpi',
    );
  if (yearOf(last.step) < first) {
    throw new InputError(
      `forecasts would start in ${first}, but the last day with quotes and a known outcome is ${formatDay(last.step)}: give more history, or an earlier --first-year`,
    );
  }
  return Array.from({ length: yearOf(last.step) - first + 1 }, (_, i) => first + i);
}

function scored(runs: readonly ModelRun[], { data: { cpi } }: Sample, survey?: Survey): Backtest {
  const days = [...new Set(runs.flatMap(({ weeks }) => weeks.map(({ day }) => day)))];
  const outcomes = days
    .sort((a, b) => a - b)
    .flatMap((day) => {
      const outcome = outcomeOf(cpi, day);
      return outcome === undefined ? [] : [{ day, outcome }];
    });
  if (outcomes.length === 0)
    throw new InputError(
      'no forecast can be scored: the CPI must start five years before the first',
    );

  const track = (
    label: Pick<Track, 'kind' | 'model' | 'name'>,
    forecastOn: (day: Day) => Forecast | undefined,
  ): Track[] => {
    const weeks = outcomes.flatMap(({ day, outcome }) => {
      const forecast = forecastOn(day);
      const judged = forecast && judge(forecast, outcome);
      return judged && Object.values(judged).every(Number.isFinite) ? [{ day, ...judged }] : [];
    });
    return weeks.length > 0 ? [{ ...label, weeks, scores: scoresOf(weeks) }] : [];
  };

  const ofModels = runs.flatMap(({ name: model, weeks }) => {
    const on = new Map(weeks.map((week) => [week.day, week]));
    return [
      ...track({ kind: 'model', model, name: 'model alone' }, (day) => on.get(day)?.own),
      ...track({ kind: 'printed-cpi', model, name: 'printed CPI' }, (day) => on.get(day)?.printed),
      ...[...(weeks.at(0)?.variants.keys() ?? [])].flatMap((name) =>
        track({ kind: 'variant', model, name }, (day) => on.get(day)?.variants.get(name)),
      ),
    ];
  });
  const naive = benchmarks(cpi, survey).flatMap(({ name, on }) =>
    track({ kind: 'benchmark', name }, on),
  );
  return { runs, tracks: [...ofModels, ...naive], outcomes };
}
