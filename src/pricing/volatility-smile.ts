import { logGrowth } from '../market/units.js';
import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { impliedDeviation, SolvedFloor } from './black.js';
import { lawOf, logDiscount, logForwardGrowth, momentsAt } from './horizon.js';

/** Under this the error of the Fourier sum would show in the volatility. */
const LEAST_TIME_VALUE = 1e-7;

/** Given a `centre` close by, it is worked out from the volatility there. */
type Volatility = (state: State, centre?: State) => number;

/** A model's Black volatilities at one tenor. */
export class VolatilitySmile {
  private readonly law: Law;
  private readonly logNominal: AffineForm;
  private readonly logForward: AffineForm;
  private readonly variance: AffineForm;
  private last: { strikesPct: readonly number[]; volatilities: Volatility[] } | undefined;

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
  across(strikesPct: readonly number[]): (strikePct: number) => Volatility {
    const distinct = [...new Set(strikesPct)];
    if (this.last?.strikesPct.join() !== distinct.join()) {
      this.last = { strikesPct: distinct, volatilities: this.volatilitiesAt(distinct) };
    }
    const { volatilities } = this.last;
    return (strikePct) => volatilities[distinct.indexOf(strikePct)];
  }

  private volatilitiesAt(strikesPct: readonly number[]): Volatility[] {
    const strikes = strikesPct.map((pct) => logGrowth(pct, this.years));
    const solved = strikes.map(() => new SolvedFloor());
    const [puts, volatilities] = [0, 1].map(() => new Float64Array(strikes.length));
    const rootYears = Math.sqrt(this.years);
    let lastState: State | undefined;
    let lastCentre: State | undefined;

    const fill = (state: State, centre: State): void => {
      if (centre !== lastCentre && centre !== state) fill(centre, centre);
      lastState = state;
      lastCentre = centre;
      const discount = Math.exp(evaluate(this.logNominal, state));
      const logForward = evaluate(this.logForward, state);
      this.law.puts(state, strikes, puts);
      for (let i = 0; i < strikes.length; i++) {
        const moneyness = strikes[i] - logForward;
        const premium = puts[i] / discount;
        let deviation = state === centre ? NaN : solved[i].deviationNear(moneyness, premium);
        if (Number.isNaN(deviation)) deviation = this.deviationAt(state, moneyness, premium);
        if (state === centre) solved[i].set(moneyness, premium, deviation);
        volatilities[i] = deviation / rootYears;
      }
    };
    return strikes.map((_, i) => (state, centre = state) => {
      if (state !== lastState || centre !== lastCentre) fill(state, centre);
      return volatilities[i];
    });
  }

  private deviationAt(state: State, moneyness: number, premium: number): number {
    const timeValue = moneyness > 0 ? premium + Math.expm1(-moneyness) : premium;
    if (!(timeValue > LEAST_TIME_VALUE)) return NaN;
    return impliedDeviation(moneyness, timeValue, Math.sqrt(evaluate(this.variance, state)));
  }
}
