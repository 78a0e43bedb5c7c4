import type { Curve } from '../../market/curve.js';
import { PERCENT } from '../../market/units.js';
import type { Dynamics, QuoteTerms } from '../model.js';
import { LEAST_TRADED_ERROR } from '../parameter-set.js';
import { type FisherGarchSet, leastVariance, WEEKS_PER_YEAR } from './parameters.js';
import { fisherGarchTransforms } from './transform.js';
import { WeeklyTransition } from './transition.js';

const FITTED_YEARS = 30;
const DAYS_PER_WEEK = 7;

const weeksIn = (years: number): number => Math.max(1, Math.round(WEEKS_PER_YEAR * years));

/** Bégin (2016): a Fisher equation with autoregressive factors, and an index with GARCH shocks. */
export function fisherGarchDynamics({ parameters, errors }: FisherGarchSet): Dynamics {
  const { zetaB, zetaF, volatility } = errors;
  const transition = new WeeklyTransition(parameters);
  const transform = fisherGarchTransforms(parameters);
  const needs: Curve[] = [];
  if (zetaB) needs.push('nominal');
  if (zetaF) needs.push('swap');

  function errorOf({ curve, years, traded, strikePct = 0 }: QuoteTerms): number | undefined {
    if (years > FITTED_YEARS) return undefined;
    if (curve === 'nominal')
      return zetaB && Math.max(zetaB / years, traded ? LEAST_TRADED_ERROR : 0);
    if (curve === 'swap') return zetaF && zetaF / years;
    if (curve !== 'option' || !volatility) return undefined;
    const { deltaIV, deltaT, deltaK } = volatility;
    return deltaIV * Math.exp((deltaT * years + deltaK * Math.abs(strikePct * PERCENT)) / 2);
  }

  return {
    stateNames: ['real rate', 'expected inflation', 'variance'],
    lowerBounds: [-Infinity, -Infinity, leastVariance(parameters)],
    periodsPerYear: WEEKS_PER_YEAR,
    cadence: 'week',
    needs,
    readsIndex: parameters.w > 0,
    hasNominalCurve: zetaB !== undefined,
    fittedYears: FITTED_YEARS,
    optionMeasure: volatility && 'black-volatility',
    stationary: transition.stationary(),
    predict(estimate, passage, likelihood) {
      let before = passage.index(passage.from);
      for (let day = passage.from + DAYS_PER_WEEK; day <= passage.to; day += DAYS_PER_WEEK) {
        const after = passage.index(day);
        transition.advance(estimate, before && after && Math.log(after / before), likelihood);
        before = after;
      }
    },
    errorOf,
    horizon: (years) => weeksIn(years) / WEEKS_PER_YEAR,
    transform: (weighting, years) => transform(weighting, weeksIn(years)),
  };
}
