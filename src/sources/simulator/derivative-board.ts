import { parseInstrument } from '../../market/instrument.js';
import { annualPct, PERCENT } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { figureChoicesSchema } from '../../pricing/figure-choices.js';
import { logForwardGrowth, rateBetween } from '../../pricing/horizon.js';
import { Pricer } from '../../pricing/pricer.js';
import { type BoardQuote, type QuoteBoard, toDecimals } from './quote-board.js';
import type { Rates } from './rates.js';

const SWAP_YEARS = [1, 2, 3, 5, 7, 10];
const OPTION_YEARS = [1, 2, 3, 5, 10];
const FLOOR_STRIKES = [-1, 0, 1, 2];
const CAP_STRIKES = [2, 3, 4];

const [NEAR_YEARS, FAR_YEARS] = [2, 10];
/** The near swap stands this far above the bonds' breakeven, as real ones do. */
const SWAP_SPREAD = 0.25 * PERCENT;
/** How much of the near swap's distance from the long run is left in the far one, as in Bégin (2016). */
const PERSISTENCE = 0.36;

/** The rise in the index's volatility for each point that the near swap falls short of the target. */
const FEAR = 0.5;
const TARGET = 2 * PERCENT;

export interface Temperament {
  /** The inflation that long swaps lean towards. */
  readonly longRunPct: number;
  readonly calmVolatilityPct: number;
}

/**
 * Swaps, caps and floors, all priced at one state of a `swap-heston` model, so that they allow no
 * arbitrage. Premiums are spot.
 */
export function derivativeBoard(
  model: Model,
  rates: Rates,
  { longRunPct, calmVolatilityPct }: Temperament,
): QuoteBoard {
  const swapRate = (years: number): readonly number[] =>
    rateBetween(model, logForwardGrowth, 0, years);
  const swaps = SWAP_YEARS.map((years) => ({ years, form: swapRate(years) }));
  const [near, far] = [swapRate(NEAR_YEARS), swapRate(FAR_YEARS)];
  const strikes = [...new Set([...FLOOR_STRIKES, ...CAP_STRIKES])];
  const choices = { horizons: OPTION_YEARS, strikes, below: [], above: [], forwards: false };
  const pricer = new Pricer(model, figureChoicesSchema.parse(choices));

  // A swap rate is affine in the state, so given V two of them fix X and Y.
  function stateAt(factors: State): State {
    const breakeven = rates('nominal', NEAR_YEARS, factors) - rates('real', NEAR_YEARS, factors);
    const nearRate = breakeven + SWAP_SPREAD;
    const farRate = PERSISTENCE * nearRate + (1 - PERSISTENCE) * longRunPct * PERCENT;
    const V = (calmVolatilityPct * PERCENT + FEAR * Math.max(0, TARGET - nearRate)) ** 2;
    const [p, q] = [nearRate - evaluate(near, [0, 0, V]), farRate - evaluate(far, [0, 0, V])];
    const determinant = near[1] * far[2] - near[2] * far[1];
    return [(p * far[2] - q * near[2]) / determinant, (q * near[1] - p * far[1]) / determinant, V];
  }

  return (factors) => {
    const state = stateAt(factors);
    const quotes: BoardQuote[] = [];
    const quote = (name: string, value: number | undefined, decimals: number): void => {
      if (value === undefined) return;
      quotes.push({ instrument: parseInstrument(name), value: toDecimals(value, decimals) });
    };
    for (const { years, form } of swaps) {
      quote(`inflation-swap:${years}y`, annualPct(evaluate(form, state)), 4);
    }
    const discount = (years: number): number => Math.exp(-years * rates('nominal', years, factors));
    for (const { years, options = [] } of pricer.horizons(state, 1, discount)) {
      for (const { strikePct, capBp, floorBp } of options) {
        const terms = `${years}y:${strikePct}`;
        if (FLOOR_STRIKES.includes(strikePct)) quote(`inflation-floor:${terms}`, floorBp, 2);
        if (CAP_STRIKES.includes(strikePct)) quote(`inflation-cap:${terms}`, capBp, 2);
      }
    }
    return quotes;
  };
}
