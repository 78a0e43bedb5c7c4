import { priceAtYield } from '../market/street-yield.js';
import { BASIS_POINT } from '../market/units.js';
import type { State } from '../numerics/affine.js';
import { normalCdf } from '../numerics/normal.js';
import { normalPut } from '../numerics/normal-law.js';
import { findRoot } from '../numerics/root.js';
import type { TipsPairFigures } from './figures.js';
import type { TipsFloor, ValuationDay } from './tips-floor.js';
import type { TradedBond } from './traded-bond.js';
import { asFigure } from './rounding.js';

export interface YieldQuote {
  readonly traded: TradedBond;
  readonly yield: number;
}

interface TipsQuote extends YieldQuote {
  readonly floor: TipsFloor;
}

/** A five-year TIPS matures within three months of an old ten-year one. */
const LIKE_MATURITY_DAYS = 95;
/** With base CPIs closer than this, noise in the yields swamps the measure. */
const LEAST_LOG_BASE_RATIO = 0.03;
/** The yields of shorter TIPS are mostly the seasonality of the CPI. */
const SHORTEST_YEARS = 3;
/** An older bond has accrued too much inflation for its floor to show in its yield. */
const OLDEST_NEW_DAYS = 730;
const DEVIATIONS = [1e-4, 0.5] as const;

/** Two readings of deflation risk that need no model, from a new and a seasoned TIPS of like maturity. */
export function tipsPairs(
  quotes: readonly YieldQuote[],
  state: State,
  on: ValuationDay,
): TipsPairFigures[] {
  const tips = quotes.flatMap((quote) => {
    const { floor } = quote.traded;
    return floor && floor.years >= SHORTEST_YEARS ? [{ ...quote, floor }] : [];
  });
  const pairs: TipsPairFigures[] = [];
  for (const young of tips) {
    if (on.day - young.floor.bond.datedDate > OLDEST_NEW_DAYS) continue;
    const seasoned = partnerOf(young, tips);
    if (!seasoned) continue;
    const { years } = young.floor;
    const discount = on.discount.nominal(years).at(state);
    pairs.push({
      newCusip: young.floor.bond.cusip,
      seasonedCusip: seasoned.floor.bond.cusip,
      years,
      spreadBp: (seasoned.yield - young.yield) / BASIS_POINT,
      modelSpreadBp: asFigure(floorSpreadBp(young, state) - floorSpreadBp(seasoned, state)),
      wrightBound: ((seasoned.yield - young.yield) * years) / logBaseRatio(young, seasoned),
      higgins: asFigure(higginsProbability(young, seasoned, discount)),
      deflationPriced: asFigure(young.floor.pricedProbability(state)),
    });
  }
  return pairs.sort((a, b) => a.years - b.years);
}

function floorSpreadBp({ floor }: TipsQuote, state: State): number {
  return floor.figures(state).floorSpreadBp ?? NaN;
}

function logBaseRatio(young: TipsQuote, seasoned: TipsQuote): number {
  return Math.log(young.floor.bond.baseCpi / seasoned.floor.bond.baseCpi);
}

/** The nearest in maturity, and of those the youngest, whose liquidity is most alike. */
function partnerOf(young: TipsQuote, tips: readonly TipsQuote[]): TipsQuote | undefined {
  const apart = ({ floor }: TipsQuote): number =>
    Math.abs(floor.bond.maturity - young.floor.bond.maturity);
  return tips
    .filter(
      (other) =>
        apart(other) <= LIKE_MATURITY_DAYS && logBaseRatio(young, other) >= LEAST_LOG_BASE_RATIO,
    )
    .sort((a, b) => apart(a) - apart(b) || b.floor.bond.datedDate - a.floor.bond.datedDate)
    .at(0);
}

/**
 * Higgins (2010) takes inflation to be normal. Its two moments are those at which both bonds, less
 * their floors, have the same real yield, and that yield and the nominal one set the forward.
 * NaN when the new bond is the cheaper, which no variance explains.
 */
function higginsProbability(young: TipsQuote, seasoned: TipsQuote, discount: number): number {
  const { years } = young.floor;
  const meanAt = (realYield: number, deviation: number): number =>
    -Math.log(discount) - 2 * years * Math.log1p(realYield / 2) - (deviation * deviation) / 2;
  const overpricing = (quote: TipsQuote, realYield: number, deviation: number): number => {
    const { flows } = quote.traded.coupons;
    const d = (quote.floor.strike - meanAt(realYield, deviation)) / deviation;
    const floor = (discount * normalPut(d, deviation)) / quote.floor.indexRatio;
    return priceAtYield(flows, realYield) + floor - priceAtYield(flows, quote.yield);
  };
  const realYieldAt = (deviation: number): number =>
    findRoot(
      (rate) => overpricing(seasoned, rate, deviation),
      seasoned.yield - 1e-6,
      seasoned.yield + 0.5,
      1e-11,
    );
  const miss = (deviation: number): number => overpricing(young, realYieldAt(deviation), deviation);

  // The floors' difference first grows with the variance and then fades, so take the first crossing.
  let low: number = DEVIATIONS[0];
  if (!(miss(low) < 0)) return NaN;
  for (let high = 0.02; high <= DEVIATIONS[1]; low = high, high *= 2) {
    if (!(miss(high) > 0)) continue;
    const deviation = findRoot(miss, low, high, 1e-9);
    return normalCdf((young.floor.strike - meanAt(realYieldAt(deviation), deviation)) / deviation);
  }
  return NaN;
}
