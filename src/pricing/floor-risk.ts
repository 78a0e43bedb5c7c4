import { BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { type AffineForm, evaluate, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { logDiscount, logForwardGrowth, rateBetween } from './horizon.js';
import { stateShiftFor } from './shocks.js';

/** How a floor's value moves, for a unit of original principal. */
export interface Risk {
  readonly perBpBreakeven: number;
  /** For a basis point more in the standard deviation of average inflation to maturity. */
  readonly vega: number;
  /** For a unit of each factor. Empty for a floor that is worth nothing. */
  readonly slopes: readonly number[];
}

export const NO_RISK: Risk = { perBpBreakeven: 0, vega: 0, slopes: [] };

const breakevenShifts = new WeakMap<Model, State>();

/** Breakeven rises through real yields, so that discounting stays as it is. */
function breakevenShiftOf(model: Model): State {
  let shift = breakevenShifts.get(model);
  if (!shift)
    breakevenShifts.set(model, (shift = stateShiftFor(model, { nominal: 0, real: -BASIS_POINT })));
  return shift;
}

/** The sensitivities of one floor, from its law's own derivatives. Nothing is repriced. */
export class FloorRisk {
  private readonly logNominal: AffineForm;
  /** The change of state that raises breakeven by a basis point at this floor's maturity. */
  private readonly shift: State;
  private readonly ofPut: Float64Array;
  private last: { state: State; value: number; risk: Risk } | undefined;

  /** A floor whose payout is known has no law. */
  constructor(
    private readonly model: Model,
    private readonly years: number,
    private readonly strike: number,
    private readonly law: Law | undefined,
  ) {
    this.logNominal = logDiscount(model, 'nominal', years);
    this.ofPut = new Float64Array(1 + model.stationary.size);
    // Factors that revert to a mean cannot move a curve in parallel, so the shift is scaled.
    const parallel = breakevenShiftOf(model);
    const breakeven = rateBetween(model, logForwardGrowth, 0, years);
    const reach = evaluate(breakeven.with(0, 0), parallel);
    this.shift = parallel.map((amount) => (amount * BASIS_POINT) / reach);
  }

  /** `put` is the law's at this state. `value` is the same, unless the market's curve discounts. */
  at(state: State, value: number, put: number): Risk {
    const { last, law, logNominal, model, ofPut, shift } = this;
    if (last?.state === state && last.value === value) return last.risk;

    law?.putSlopes(state, this.strike, ofPut);
    const scale = law ? value / put : 0;
    const slopes: number[] = [];
    let perBpBreakeven = 0;
    for (let i = 0; i < model.stationary.size; i++) {
      const throughDiscount = value * logNominal[i + 1];
      const throughIndex = law ? scale * ofPut[i + 1] - throughDiscount : 0;
      // Where the market's curve discounts, the state does not move it.
      slopes.push(model.hasNominalCurve ? throughIndex + throughDiscount : throughIndex);
      if (law) perBpBreakeven += throughIndex * shift[i];
    }
    const vega = scale * ofPut[0] * BASIS_POINT * model.horizon(this.years);
    this.last = { state, value, risk: { perBpBreakeven, vega, slopes } };
    return this.last.risk;
  }
}
