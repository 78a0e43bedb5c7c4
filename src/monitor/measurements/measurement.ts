import type { LinearMeasurement } from '../../filters/kalman.js';
import type { NonlinearMeasurement } from '../../filters/unscented.js';
import type { Curve } from '../../market/curve.js';
import { evaluate, type State } from '../../numerics/affine.js';
import type { MarketFigures, QuotedSmile } from '../../pricing/market-smile.js';
import type { Quote } from '../listing.js';

interface Labelled {
  /** The instrument, or the tenor of an implied variance. */
  readonly id: string;
  /** A CPI print is no quote, so it counts in no curve's fit or coverage. */
  readonly curve: Curve | 'cpi';
  /** Turns a miss into basis points of a rate or of a volatility. */
  readonly bpPerUnit: number;
}
export type Linear = Labelled & LinearMeasurement;
export type Nonlinear = Labelled & NonlinearMeasurement;
export type Measurement = Linear | Nonlinear;

interface Refusal {
  readonly quote: Quote;
  readonly reason: string;
  /** An option that may yet be used, if its swap comes before the step ends. */
  readonly awaitsSwap?: true;
}

/** A step's quotes as the filters take them, always in the same order. */
export interface Measurements {
  readonly linear: Linear[];
  readonly nonlinear: Nonlinear[];
  /** Quotes that contradict each other or the swaps. */
  readonly refused: Refusal[];
  /** What each tenor's caps and floors say by themselves. */
  smiles?: MarketFigures[];
  /** Each tenor's sound caps and floors. */
  optionSmiles?: QuotedSmile[];
  /** Whether options had to be left out for want of a discount curve. */
  lacksDiscount: boolean;
  /** Set where they were left out since their premiums seem to be paid the other way. */
  premiumsFault?: string;
}

export const BP_PER_RATE = 10_000;

export function predictionOf(measurement: Measurement, state: State): number {
  return 'form' in measurement ? evaluate(measurement.form, state) : measurement.predict(state);
}
