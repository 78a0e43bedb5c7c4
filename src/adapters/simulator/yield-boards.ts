import { formatTenor, parseInstrument } from '../../market/instrument.js';
import { PERCENT } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { evaluate } from '../../numerics/affine.js';
import { logDiscount } from '../../pricing/horizon.js';
import { type QuoteBoard, rounded } from './quote-board.js';

const TENORS = {
  nominal: [0.25, 0.5, 1, 2, 3, 5, 7, 10],
  real: [5, 6, 7, 8, 9, 10],
};
const NOISE_PCT = 0.001;

/** The model's zero-coupon yields on one curve, each with a little noise of its own. */
export function yieldBoard(model: Model, curve: keyof typeof TENORS): QuoteBoard {
  const points = TENORS[curve].map((years) => ({
    years,
    instrument: parseInstrument(`${curve}-zero:${formatTenor(years)}`),
    logPrice: logDiscount(model, curve, years),
  }));
  return (factors, noise) =>
    points.map(({ years, instrument, logPrice }) => {
      const pct = -evaluate(logPrice, factors) / years / PERCENT;
      return { instrument, value: rounded(pct + NOISE_PCT * noise(), 4) };
    });
}
