import { monthOf } from '../market/dates.js';
import { IndexProjection } from '../market/index-projection.js';
import { BASIS_POINT } from '../market/units.js';
import type { State } from '../numerics/affine.js';
import type { BondFigures, TipsPairFigures } from './figures.js';
import { higginsProbability, IndexedQuote } from './higgins.js';
import { asFigure, rounded } from './rounding.js';
import type { TipsFloor } from './tips-floor.js';
import type { TradedBond } from './traded-bond.js';
import type { ValuationDay } from './valuation-day.js';

/** A five-year TIPS matures within three months of an old ten-year one. */
const LIKE_MATURITY_DAYS = 95;
/** With base CPIs closer than this, noise in the yields swamps the measure. */
const LEAST_LOG_BASE_RATIO = 0.03;
/** The yields of shorter TIPS are mostly the seasonality of the CPI. */
const SHORTEST_YEARS = 3;
/** An older bond has accrued too much inflation for its floor to show in its yield. */
const OLDEST_NEW_DAYS = 730;

interface BondYield {
  readonly traded: TradedBond;
  readonly yield: number;
}

interface TipsQuote {
  readonly quote: BondYield;
  readonly floor: TipsFloor;
}

/** A tick changes one quote, and the others' payments stand. A quote belongs to one day. */
const indexed = new WeakMap<BondYield, IndexedQuote>();

/**
 * What the yields of a new and a seasoned TIPS of like maturity imply, beside the model's floors.
 */
export function tipsPairs(
  quotes: readonly BondYield[],
  floors: readonly BondFigures[],
  state: State,
  on: ValuationDay,
): TipsPairFigures[] {
  const tips: TipsQuote[] = [];
  for (const quote of quotes) {
    const { floor } = quote.traded;
    if (floor && floor.years >= SHORTEST_YEARS) tips.push({ quote, floor });
  }
  const projection = IndexProjection.on(on.cpi, on.day, on.asOf);
  const pairs: TipsPairFigures[] = [];
  for (const young of tips) {
    if (on.day - young.floor.bond.datedDate > OLDEST_NEW_DAYS) continue;
    const seasoned = partnerOf(young, tips);
    if (!seasoned) continue;
    const { years } = young.floor;
    const [ofYoung, ofSeasoned] = [young, seasoned].map(({ floor }) =>
      floors.find(({ cusip }) => cusip === floor.bond.cusip),
    );
    const both = projection && indexedPair(young, seasoned, projection, on);
    const spread = seasoned.quote.yield - young.quote.yield;
    const adjusted = both && both.seasoned.adjustedYield - both.young.adjustedYield;
    pairs.push({
      newCusip: young.floor.bond.cusip,
      seasonedCusip: seasoned.floor.bond.cusip,
      years,
      spreadBp: rounded(spread / BASIS_POINT),
      adjustedSpreadBp: asFigure((adjusted ?? NaN) / BASIS_POINT),
      modelSpreadBp: asFigure((ofYoung?.floorSpreadBp ?? NaN) - (ofSeasoned?.floorSpreadBp ?? NaN)),
      wrightBound: rounded(((adjusted ?? spread) * years) / logBaseRatio(young, seasoned)),
      higgins: both && asFigure(higginsProbability(both.young, both.seasoned, state)),
      deflationPriced: ofYoung?.floorProbabilityPriced,
    });
  }
  return pairs.sort((a, b) => a.years - b.years);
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

/** Undefined where the bonds mature in different months, and the CPI is too short to show its seasons. */
function indexedPair(
  young: TipsQuote,
  seasoned: TipsQuote,
  projection: IndexProjection,
  on: ValuationDay,
): Record<'young' | 'seasoned', IndexedQuote> | undefined {
  const isOneMonth = monthOf(young.floor.bond.maturity) === monthOf(seasoned.floor.bond.maturity);
  if (!isOneMonth && !projection.isSeasonal) return undefined;
  const of = ({ quote, floor }: TipsQuote): IndexedQuote => {
    let known = indexed.get(quote);
    if (!known) {
      known = new IndexedQuote(quote.traded, floor, quote.yield, projection, on);
      indexed.set(quote, known);
    }
    return known;
  };
  return { young: of(young), seasoned: of(seasoned) };
}
