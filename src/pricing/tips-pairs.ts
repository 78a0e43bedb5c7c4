import { monthOf } from '../market/dates.js';
import { IndexProjection } from '../market/index-projection.js';
import { priceAtYield, yieldAtPrice } from '../market/street-yield.js';
import { BASIS_POINT } from '../market/units.js';
import type { State } from '../numerics/affine.js';
import type { BondFigures, TipsPairFigures } from './figures.js';
import { higginsProbability, type TipsQuote } from './higgins.js';
import { asFigure } from './rounding.js';
import type { ValuationDay } from './valuation-day.js';

/** A five-year TIPS matures within three months of an old ten-year one. */
const LIKE_MATURITY_DAYS = 95;
/** With base CPIs closer than this, noise in the yields swamps the measure. */
const LEAST_LOG_BASE_RATIO = 0.03;
/** The yields of shorter TIPS are mostly the seasonality of the CPI. */
const SHORTEST_YEARS = 3;
/** An older bond has accrued too much inflation for its floor to show in its yield. */
const OLDEST_NEW_DAYS = 730;

const projections = new WeakMap<ValuationDay, IndexProjection | undefined>();

/** The floor as traded: what a new and a seasoned TIPS of like maturity say, beside the model's floors. */
export function tipsPairs(
  quotes: readonly Omit<TipsQuote, 'floor'>[],
  floors: readonly BondFigures[],
  state: State,
  on: ValuationDay,
): TipsPairFigures[] {
  const tips = quotes.flatMap(({ traded, yield: rate }) => {
    const { floor } = traded;
    return floor && floor.years >= SHORTEST_YEARS ? [{ traded, floor, yield: rate }] : [];
  });
  const pairs: TipsPairFigures[] = [];
  for (const young of tips) {
    if (on.day - young.floor.bond.datedDate > OLDEST_NEW_DAYS) continue;
    const seasoned = partnerOf(young, tips);
    if (!seasoned) continue;
    const { years } = young.floor;
    const [ofYoung, ofSeasoned] = [young, seasoned].map(({ floor }) =>
      floors.find(({ cusip }) => cusip === floor.bond.cusip),
    );
    const projection = projectionFor(young, seasoned, on);
    const spread = seasoned.yield - young.yield;
    const adjusted =
      projection && adjustedYield(seasoned, projection) - adjustedYield(young, projection);
    pairs.push({
      newCusip: young.floor.bond.cusip,
      seasonedCusip: seasoned.floor.bond.cusip,
      years,
      spreadBp: spread / BASIS_POINT,
      adjustedSpreadBp: asFigure((adjusted ?? NaN) / BASIS_POINT),
      modelSpreadBp: asFigure((ofYoung?.floorSpreadBp ?? NaN) - (ofSeasoned?.floorSpreadBp ?? NaN)),
      wrightBound: ((adjusted ?? spread) * years) / logBaseRatio(young, seasoned),
      higgins: projection && asFigure(higginsProbability(young, seasoned, projection, on, state)),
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
function projectionFor(a: TipsQuote, b: TipsQuote, on: ValuationDay): IndexProjection | undefined {
  if (!projections.has(on)) projections.set(on, IndexProjection.on(on.cpi, on.day, on.asOf));
  const projection = projections.get(on);
  const isOneMonth = monthOf(a.floor.bond.maturity) === monthOf(b.floor.bond.maturity);
  return isOneMonth || projection?.isSeasonal ? projection : undefined;
}

/**
 * The yield that a bond would have if the index had no seasons. One that matures in July is paid
 * on the spring's high CPI, and so yields 10 to 15 bp less than its twin of April at five years.
 */
function adjustedYield({ traded, yield: rate }: TipsQuote, projection: IndexProjection): number {
  const { flows } = traded.coupons;
  const atSettlement = projection.seasonTo(traded.settlement);
  let seasonal = 0;
  flows.dates.forEach((date, i) => {
    const amount = flows.payment + (i === flows.dates.length - 1 ? 1 : 0);
    const value = amount * (1 + rate / 2) ** -(flows.firstPeriod + i);
    seasonal += value * Math.exp(projection.seasonTo(date) - atSettlement);
  });
  // The seasons multiply the payments' value by seasonal / price, so divide the price by that.
  return yieldAtPrice(flows, priceAtYield(flows, rate) ** 2 / seasonal, rate);
}
