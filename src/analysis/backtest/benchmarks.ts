import type { CpiHistory } from '../../market/cpi-history.js';
import type { Day } from '../../market/dates.js';
import { mean, rootMeanSquare } from '../../numerics/statistics.js';
import { DAYS_AHEAD, LONG_RUN_YEARS, outcomeOf, yearlyGrowths } from '../calibration/cpi-growth.js';
import { type Forecast, forecastOf } from './scores.js';
import type { Survey } from '../survey.js';

export interface Benchmark {
  readonly name: string;
  on(day: Day): Forecast | undefined;
}

const FEWEST_MISSES = 8;

/** Forecasts that need no model. Each is normal, and as wide as its own misses of twenty years. */
export function benchmarks(cpi: CpiHistory, survey?: Survey): Benchmark[] {
  const randomWalk = (day: Day): Forecast | undefined => {
    const growths = yearlyGrowths(cpi, day, LONG_RUN_YEARS + 1);
    const misses = growths.slice(12).map((yearBefore, i) => growths[i] - yearBefore);
    return spreadBy(outcomeOf(cpi, day - DAYS_AHEAD, day), misses);
  };
  const longRun = (day: Day): Forecast | undefined => {
    const growths = yearlyGrowths(cpi, day);
    const centre = mean(growths);
    return spreadBy(
      centre,
      growths.map((growth) => growth - centre),
    );
  };
  return [
    { name: "last year's inflation again", on: randomWalk },
    { name: `the mean of ${LONG_RUN_YEARS} years`, on: longRun },
    ...(survey ? [surveyBenchmark(cpi, survey)] : []),
  ];
}

function surveyBenchmark(cpi: CpiHistory, survey: Survey): Benchmark {
  const record = survey.rounds.map(({ day, growth }) => ({
    known: day + DAYS_AHEAD,
    miss: (outcomeOf(cpi, day) ?? NaN) - growth,
  }));
  return {
    name: `survey: ${survey.name}`,
    on(day) {
      const misses = record
        .filter(({ known }) => known <= day && known > day - LONG_RUN_YEARS * DAYS_AHEAD)
        .map(({ miss }) => miss);
      return spreadBy(survey.on(day), misses.filter(Number.isFinite));
    },
  };
}

function spreadBy(centre: number | undefined, misses: readonly number[]): Forecast | undefined {
  const deviation = rootMeanSquare(misses);
  const isSized = misses.length >= FEWEST_MISSES && deviation > 0;
  return centre !== undefined && isSized ? forecastOf(centre, deviation) : undefined;
}
