import type { Instrument } from '../../market/instrument.js';
import type { State } from '../../numerics/affine.js';

export interface BoardQuote {
  readonly instrument: Instrument;
  readonly value: number;
}

/** Quotes that are refreshed together, from the scenario's factors and a source of unit noise. */
export type QuoteBoard = (factors: State, noise: () => number) => BoardQuote[];

export function toDecimals(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}
