import type { SwapHestonSet } from '../../models/swap-heston/parameters.js';
import {
  errorUnknowns,
  namedUnknowns,
  positive,
  type Search,
  searchOf,
  unknown,
} from './unknowns.js';

const SPEED = positive(0.1);
const VOLATILITY = positive(0.01);
const TREND_DRIFT = { size: 0.01 };
const VARIANCE_DRIFT = { size: 1e-4, lower: 1e-10 };
const MEASURES = { delta: 'P', theta: 'Q' } as const;

/** The published sets break the Feller condition under Q, and the US one under P too. */
export function swapHestonSearch(start: SwapHestonSet): Search {
  const { parameters: given, errors } = start;
  const constraints = ['every speed of mean reversion and every volatility is positive'];

  const varianceDrifts = (['delta', 'theta'] as const).map((key) => {
    const slack = given[key] - given.sigma ** 2 / 2;
    if (slack < 0) {
      return unknown<SwapHestonSet>(key, given[key], VARIANCE_DRIFT, (set, value) => {
        set.parameters[key] = value;
      });
    }
    constraints.push(`the variance meets the Feller condition under ${MEASURES[key]}`);
    const name = `Feller condition under ${MEASURES[key]}`;
    return unknown<SwapHestonSet>(name, slack, VARIANCE_DRIFT, ({ parameters }, value) => {
      parameters[key] = value + parameters.sigma ** 2 / 2;
    });
  });

  return searchOf(
    start,
    [
      ...namedUnknowns(given, {
        kappa: SPEED,
        mu: TREND_DRIFT,
        xi: SPEED,
        psi: SPEED,
        lambda: SPEED,
        alpha: TREND_DRIFT,
        beta: SPEED,
        phi: SPEED,
        eta: VOLATILITY,
        s: VOLATILITY,
        sigma: VOLATILITY,
      }),
      ...varianceDrifts,
      ...errorUnknowns('swapBp', errors.swapBp),
      ...errorUnknowns('volatilityBp', errors.volatilityBp),
      ...errorUnknowns('surveyBp', errors.surveyBp),
    ],
    constraints,
  );
}
