import type { State } from '../numerics/affine.js';
import type { Figures } from '../pricing/figures.js';
import type { Attribution, MoveExplainer, StepSoFar } from './move-explainer.js';
import type { Reading } from './reading.js';

/** One input gives a monitor a few readings at most, and rules see them before the next. */
const READINGS_KEPT = 4;

/** Picks one number from the figures; NaN if it is not there. */
export type Picker = (figures: Figures) => number;

const recent = new WeakMap<Reading, (pick: Picker) => Attribution>();

/**
 * What each quote has done to one figure since the last close. Only a monitor's newest readings can
 * say, and only after its first close.
 */
export function causesOf(reading: Reading, pick: Picker): Attribution | undefined {
  return recent.get(reading)?.(pick);
}

/**
 * Keeps the filter's workings for a monitor's newest readings, so that an alert can ask for
 * causes.
 */
export class Causes {
  private readonly kept: Reading[] = [];

  constructor(private readonly explainer: MoveExplainer) {}

  keep(reading: Reading, step: StepSoFar, figuresAt: (state: State) => Figures): void {
    // Bonds that cross together ask about the same states.
    let priced: Map<string, Figures> | undefined;
    const cached = (state: State): Figures => {
      const key = state.join();
      const figures = (priced ??= new Map<string, Figures>()).get(key) ?? figuresAt(state);
      priced.set(key, figures);
      return figures;
    };
    recent.set(reading, (pick) => this.explainer.roughly(step, (state) => pick(cached(state))));
    const oldest = this.kept.push(reading) > READINGS_KEPT && this.kept.shift();
    if (oldest) recent.delete(oldest);
  }
}
