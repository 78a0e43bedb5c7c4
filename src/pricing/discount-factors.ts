import type { Model } from '../models/model.js';
import { type AffineForm, type State, TrimmedForm } from '../numerics/affine.js';
import { memoised } from '../numerics/memo.js';
import { logCurveDiscount, logDiscount } from './horizon.js';

/** A discount factor that is worked out once for each state, however many bonds pay on its day. */
export class DiscountFactor {
  private readonly log: TrimmedForm;
  private state: State | undefined;
  private value = NaN;

  constructor(readonly form: AffineForm) {
    this.log = new TrimmedForm(form);
  }

  at(state: State): number {
    if (state !== this.state) {
      this.state = state;
      this.value = Math.exp(this.log.at(state));
    }
    return this.value;
  }
}

type ByYears = (years: number) => DiscountFactor;

/** A model's discount factors by years ahead. `real` is for a TIPS, and `realCurve` for a constant maturity. */
export type DiscountFactors = Record<'nominal' | 'real' | 'realCurve', ByYears>;

const REMEMBERED_HORIZONS = 12_000;

export function discountFactorsOf(model: Model): DiscountFactors {
  const on = (curve: 'nominal' | 'real', logOf = logDiscount): ByYears =>
    memoised((years) => new DiscountFactor(logOf(model, curve, years)), REMEMBERED_HORIZONS);
  const real = on('real');
  return {
    nominal: on('nominal'),
    real,
    realCurve: model.realCurveSeason ? on('real', logCurveDiscount) : real,
  };
}

export function sumAt(factors: readonly DiscountFactor[], state: State): number {
  let total = 0;
  for (const factor of factors) total += factor.at(state);
  return total;
}
