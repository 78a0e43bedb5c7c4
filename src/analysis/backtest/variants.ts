import { Matrix, solve } from 'ml-matrix';
import type { CpiHistory } from '../../market/cpi-history.js';
import { mean, rootMeanSquare } from '../../numerics/statistics.js';
import { studentCdf } from '../../numerics/student.js';
import { afterSettledWeeks, printedCpiMoments } from '../../pricing/printed-cpi.js';
import { yearlyGrowths } from '../calibration/cpi-growth.js';
import { noiseVariance, printedCpiTerms } from '../calibration/printed-cpi-terms.js';
import type { PastView, View } from '../calibration/views.js';
import { type Forecast, forecastOf } from './scores.js';
import type { Survey } from '../survey.js';

/** What was known at the last year's end. The CPI and the survey are read only as of a view's day. */
export interface Lessons {
  readonly past: readonly PastView[];
  readonly longRun: number;
  readonly cpi: CpiHistory;
  readonly survey?: Survey;
}

export type Forecaster = (view: View) => Forecast | undefined;
type Centre = (view: View) => number;

/** The forecast that readings carry, by the code that they use. */
export function printedCpiForecaster({ past, longRun }: Lessons): Forecaster {
  const terms = printedCpiTerms(past, longRun);
  return (view) => {
    const { centre, deviation } = printedCpiMoments(terms, view.mean, view.variance, view.outlook);
    return forecastOf(centre, deviation, studentCdf);
  };
}

/** Every other way of forecasting the printed CPI that has been tried, by name. */
export function variantForecasters(lessons: Lessons): Map<string, Forecaster> {
  const { past, longRun, survey } = lessons;
  const settled =
    (rate: Centre): Centre =>
    (view) =>
      afterSettledWeeks(rate(view), view.outlook);
  const alone = settled((view) => view.mean);
  const withRecent = settled((view) => (view.mean + view.outlook.lastYear) / 2);
  const withLongRun = settled((view) => (view.mean + longRun) / 2);
  const withBoth = settled((view) => (view.mean + view.outlook.lastYear + longRun) / 3);
  const withSurvey = settled((view) => (view.mean + (survey?.on(view.day) ?? NaN)) / 2);

  const variants = new Map([
    ['noise alone', withNoise(past, (view) => view.mean)],
    ['settled weeks', withNoise(past, alone)],
    ['settled, fat tails', withNoise(past, alone, studentCdf)],
    ['settled, noise follows recent CPI', withChangingNoise(lessons, alone)],
    ['settled, 1/2 recent', withNoise(past, withRecent)],
    ['settled, 1/2 long run', withNoise(past, withLongRun)],
    ['settled, 1/2 long run, fat tails', withNoise(past, withLongRun, studentCdf)],
    ['settled, 1/3 each', withNoise(past, withBoth)],
    ['settled, 1/3 each, fat tails', withNoise(past, withBoth, studentCdf)],
    ['settled, fitted weights', withNoise(past, settled(fittedRate(lessons)))],
  ]);
  if (survey) {
    variants.set('settled, 1/2 survey', withNoise(past, withSurvey));
    variants.set('settled, 1/2 survey, fat tails', withNoise(past, withSurvey, studentCdf));
  }
  return variants;
}

function withNoise(
  past: readonly PastView[],
  centreOf: Centre,
  shape?: (z: number) => number,
): Forecaster {
  const noise = noiseVariance(
    past.filter((view) => !Number.isNaN(centreOf(view))),
    centreOf,
  );
  return (view) => {
    const [centre, deviation] = [centreOf(view), Math.sqrt(view.variance + noise)];
    return Number.isNaN(centre + deviation) ? undefined : forecastOf(centre, deviation, shape);
  };
}

/** Half of the noise moves with the last two years' monthly changes in yearly inflation. */
function withChangingNoise({ past, cpi }: Lessons, centreOf: Centre): Forecaster {
  const unrest = ({ day }: View): number => {
    const growths = yearlyGrowths(cpi, day, 2);
    return rootMeanSquare(growths.slice(1).map((before, i) => growths[i] - before)) ** 2;
  };
  const usual = mean(past.map(unrest));
  const noise = noiseVariance(past, centreOf);
  return (view) => {
    const scale = usual > 0 ? (1 + unrest(view) / usual) / 2 : 1;
    return forecastOf(centreOf(view), Math.sqrt(view.variance + scale * noise));
  };
}

/** Least-squares weights on the model and on recent inflation, each measured from the long run. */
function fittedRate({ past, longRun }: Lessons): Centre {
  const gapsOf = (view: View): number[] => [view.mean - longRun, view.outlook.lastYear - longRun];
  const rates = past.map(
    ({ outcome, outlook }) =>
      (outcome - outlook.settledGrowth) / (1 - outlook.settledYears) - longRun,
  );
  const weights = solve(new Matrix(past.map(gapsOf)), Matrix.columnVector(rates), true).to1DArray();
  return (view) => gapsOf(view).reduce((rate, gap, i) => rate + weights[i] * gap, longRun);
}
