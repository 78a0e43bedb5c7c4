import { logGrowth } from '../market/units.js';
import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { impliedDeviation } from './black.js';
import { lawOf, logDiscount, logForwardGrowth, momentsAt } from './horizon.js';

/** Under this the error of the Fourier sum would show in the volatility. */
const LEAST_TIME_VALUE = 1e-7;

/** A model's Black volatilities at one tenor. */
export class VolatilitySmile {
  private readonly law: Law;
  private readonly logNominal: AffineForm;
  private readonly logForward: AffineForm;
  private readonly variance: AffineForm;

  constructor(
    model: Model,
    private readonly years: number,
  ) {
    this.law = lawOf(model, 'discounted', years);
    this.logNominal = logDiscount(model, 'nominal', years);
    this.logForward = logForwardGrowth(model, years);
    this.variance = momentsAt(model, 'discounted', years).variance;
  }

  /** For each of these strikes, the volatility as a function of the state. They share their nodes. */
  across(strikesPct: readonly number[]): (strikePct: number) => (state: State) => number {
    const strikes = strikesPct.map((pct) => logGrowth(pct, this.years));
    const [lowest, highest] = [Math.min(...strikes), Math.max(...strikes)];
    let last: State | undefined;
    const volatilities = strikes.map(() => NaN);
    return (strikePct) => {
      const index = strikesPct.indexOf(strikePct);
      return (state) => {
        if (state !== last) {
          last = state;
          this.law.expect(state, lowest, highest);
          this.fill(volatilities, strikes, state);
        }
        return volatilities[index];
      };
    };
  }

  private fill(volatilities: number[], strikes: readonly number[], state: State): void {
    const discount = Math.exp(evaluate(this.logNominal, state));
    const logForward = evaluate(this.logForward, state);
    const atTheMoney = Math.sqrt(evaluate(this.variance, state));
    strikes.forEach((z, i) => {
      const twin = strikes.indexOf(z);
      if (twin < i) return;
      const moneyness = z - logForward;
      const timeValue = this.law.put(state, z) / discount - Math.max(0, -Math.expm1(-moneyness));
      const deviation =
        timeValue > LEAST_TIME_VALUE ? impliedDeviation(moneyness, timeValue, atTheMoney) : NaN;
      volatilities[i] = deviation / Math.sqrt(this.years);
    });
  }
}
