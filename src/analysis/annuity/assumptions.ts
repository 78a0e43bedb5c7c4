import { PERCENT } from '../../market/units.js';
import {
  type FisherGarchParameters,
  WEEKS_PER_YEAR,
} from '../../models/fisher-garch/parameters.js';
import type { Outlook } from './economy.js';
import type { Assumption } from './figures.js';

/** The paper's own estimates of its two nested models. */
export interface NestedParameters {
  readonly vasicek: FisherGarchParameters;
  readonly wilkie: FisherGarchParameters;
}

/** Wilkie's model has no real rate, so the paper holds it at its 2004–2014 mean. */
const WILKIE_REAL_RATE = (0.65 * PERCENT) / WEEKS_PER_YEAR;

/** The simpler assumptions of Bégin (2016), section 5.1, each starting from the same economy. */
export function simplerOutlooks(
  { parameters, state: [real, inflation] }: Outlook,
  { vasicek, wilkie }: NestedParameters,
): [Assumption, Outlook][] {
  const anticipated = { ...parameters, gamma: 0, w: 0, a: 0 };
  const constantReal = { ...wilkie, theta: WILKIE_REAL_RATE };
  return [
    ['anticipated-inflation', { parameters: anticipated, state: [real, inflation, 0] }],
    ['nominal-rate', { parameters: vasicek, state: [real + inflation, 0, 0] }],
    [
      'generalised-wilkie',
      { parameters: constantReal, state: [WILKIE_REAL_RATE, inflation, wilkie.w] },
    ],
  ];
}
