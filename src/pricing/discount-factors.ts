import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import { memoised } from '../numerics/memo.js';
import { logDiscount } from './horizon.js';

/** A discount factor that is worked out once for each state, however many bonds pay on its day. */
export class DiscountFactor {
  private state: State | undefined;
  private value = NaN;

  constructor(private readonly form: AffineForm) {}

  at(state: State): number {
    if (state !== this.state) {
      this.state = state;
      this.value = Math.exp(evaluate(this.form, state));
    }
    return this.value;
  }
}

/** A model's discount factors by years ahead. */
export type DiscountFactors = Record<'nominal' | 'real', (years: number) => DiscountFactor>;

const REMEMBERED_HORIZONS = 12_000;

export function discountFactorsOf(model: Model): DiscountFactors {
  const on = (curve: 'nominal' | 'real'): ((years: number) => DiscountFactor) =>
    memoised((years) => new DiscountFactor(logDiscount(model, curve, years)), REMEMBERED_HORIZONS);
  return { nominal: on('nominal'), real: on('real') };
}

export function sumAt(factors: readonly DiscountFactor[], state: State): number {
  let total = 0;
  for (const factor of factors) total += factor.at(state);
  return total;
}
