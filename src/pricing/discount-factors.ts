import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import { memoised } from '../numerics/memo.js';
import { logDiscount } from './horizon.js';

/** A discount factor that is worked out once for each state, however many bonds pay on its day. */
export class DiscountFactor {
  /** The newest sum that ends with this factor. */
  sum: FactorSum | undefined;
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

/** The sum of some discount factors. Bonds that pay on the same days share the sums as well. */
export class FactorSum {
  private state: State | undefined;
  private value = NaN;

  private constructor(
    private readonly earlier: FactorSum | undefined,
    private readonly last: DiscountFactor,
  ) {}

  /** Of at least one factor. */
  static of(factors: readonly DiscountFactor[]): FactorSum {
    const extend = (earlier: FactorSum | undefined, last: DiscountFactor): FactorSum =>
      last.sum && last.sum.earlier === earlier
        ? last.sum
        : (last.sum = new FactorSum(earlier, last));
    return factors.slice(1).reduce(extend, extend(undefined, factors[0]));
  }

  at(state: State): number {
    if (state !== this.state) {
      this.state = state;
      this.value = (this.earlier?.at(state) ?? 0) + this.last.at(state);
    }
    return this.value;
  }
}
