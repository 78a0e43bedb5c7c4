import type { FisherGarchSet } from '../../models/fisher-garch/parameters.js';
import {
  namedUnknowns,
  positive,
  type Search,
  searchOf,
  unknown,
  type Unknown,
} from './unknowns.js';

const WEEKLY_RATE = { size: 5e-4 };
const WEEKLY_SHOCK = positive(5e-5);
const PRICE_ERROR = { ...positive(0.002), isError: true };
const PERSISTENCE = { size: 0.01, lower: 0, upper: 1 - 1e-6 };

export function fisherGarchSearch(start: FisherGarchSet): Search {
  const unknowns: Unknown<FisherGarchSet>[] = namedUnknowns(start.parameters, {
    theta: WEEKLY_RATE,
    thetaQ: WEEKLY_RATE,
    kappa: PERSISTENCE,
    sigma: WEEKLY_SHOCK,
    nu: WEEKLY_RATE,
    nuQ: WEEKLY_RATE,
    beta: PERSISTENCE,
    gamma: WEEKLY_SHOCK,
    rho: { size: 0.5, lower: -0.999, upper: 0.999 },
    w: positive(1e-6),
    a: positive(1e-7),
    b: PERSISTENCE,
    c: { size: 100 },
  });

  for (const key of ['zetaB', 'zetaF'] as const) {
    const error = start.errors[key];
    if (error === undefined) continue;
    unknowns.push(unknown(key, error, PRICE_ERROR, (set, value) => (set.errors[key] = value)));
  }
  const ranges = {
    deltaIV: { ...positive(0.3), isError: true },
    deltaT: { size: 0.1 },
    deltaK: { size: 10 },
  };
  for (const key of ['deltaIV', 'deltaT', 'deltaK'] as const) {
    const given = start.errors.volatility?.[key];
    if (!given) continue;
    unknowns.push(
      unknown(`volatility.${key}`, given, ranges[key], ({ errors: { volatility } }, value) => {
        if (volatility) volatility[key] = value;
      }),
    );
  }
  return searchOf(start, unknowns, [
    'kappa, beta and b lie between 0 and 1, and rho between -1 and 1',
    'every volatility is positive',
  ]);
}
