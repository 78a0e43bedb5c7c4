import { formatTenor, parseInstrument } from '../../market/instrument.js';
import { PERCENT } from '../../market/units.js';
import { type QuoteBoard, toDecimals } from './quote-board.js';
import type { Rates } from './rates.js';

const TENORS = {
  nominal: [0.25, 0.5, 1, 2, 3, 5, 7, 10],
  real: [5, 6, 7, 8, 9, 10],
};
const NOISE_PCT = 0.001;

/** The zero-coupon yields of one curve, each with a little noise of its own. */
export function yieldBoard(curve: keyof typeof TENORS, rates: Rates): QuoteBoard {
  return (factors, noise) =>
    TENORS[curve].map((years) => ({
      instrument: parseInstrument(`${curve}-zero:${formatTenor(years)}`),
      value: toDecimals(rates(curve, years, factors) / PERCENT + NOISE_PCT * noise(), 4),
    }));
}
