import { PERCENT } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { memoised } from '../../numerics/memo.js';
import { logDiscount } from '../../pricing/horizon.js';

/** A market's continuously compounded zero yields, in decimals, from the scenario's factors. */
export type Rates = (curve: 'nominal' | 'real', years: number, factors: State) => number;

const REMEMBERED_TENORS = 100;

export function usRates(model: Model): Rates {
  const logPrices = {
    nominal: memoised((years: number) => logDiscount(model, 'nominal', years), REMEMBERED_TENORS),
    real: memoised((years: number) => logDiscount(model, 'real', years), REMEMBERED_TENORS),
  };
  return (curve, years, factors) => -evaluate(logPrices[curve](years), factors) / years;
}

/** A milder echo of the American scare, with no euro data behind it. */
export function euroRates(us: Rates): Rates {
  const ECHO = 0.6;
  const usual = { nominal: 3.5 * PERCENT, real: 1.8 * PERCENT };
  return (curve, years, factors) => ECHO * us(curve, years, factors) + (1 - ECHO) * usual[curve];
}
