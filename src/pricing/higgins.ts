import { type Day, yearsBetween } from '../market/dates.js';
import type { IndexProjection, Projected } from '../market/index-projection.js';
import { priceAtYield } from '../market/street-yield.js';
import type { State } from '../numerics/affine.js';
import { normalCdf } from '../numerics/normal.js';
import { normalPut } from '../numerics/normal-law.js';
import { findRoot } from '../numerics/root.js';
import type { TipsFloor } from './tips-floor.js';
import type { ValuationDay } from './valuation-day.js';
import type { TradedBond } from './traded-bond.js';

export interface TipsQuote {
  readonly traded: TradedBond;
  readonly floor: TipsFloor;
  readonly yield: number;
}

/** Of the seasonally adjusted log index, per year. The index is expected to grow as e^(drift·years). */
interface NormalInflation {
  readonly drift: number;
  readonly volatility: number;
}

interface Payment extends Projected {
  readonly discount: number;
  /** Its value if the adjusted index did not move again. */
  readonly worth: number;
}

interface Equation {
  /** The bond's value under a law, less its quoted price. */
  overpricing(law: NormalInflation): number;
  floorProbability(law: NormalInflation): number;
}

const LARGEST_DRIFT = 0.5;
const VOLATILITIES = { least: 5e-5, firstTried: 0.01, most: 0.25 };

/**
 * Higgins' (2010) probability that a new TIPS's floor pays. Inflation is normal, with the drift and
 * volatility that price both bonds on the nominal curve. Each payment is indexed to its own date,
 * so the bonds need not mature in one month. NaN if no volatility makes the new bond so cheap.
 */
export function higginsProbability(
  young: TipsQuote,
  seasoned: TipsQuote,
  projection: IndexProjection,
  on: ValuationDay,
  state: State,
): number {
  const [ofYoung, ofSeasoned] = [young, seasoned].map((quote) =>
    equationOf(quote, projection, on, state),
  );
  const lawAt = (volatility: number): NormalInflation => ({
    volatility,
    drift: findRoot(
      (drift) => ofSeasoned.overpricing({ drift, volatility }),
      -LARGEST_DRIFT,
      LARGEST_DRIFT,
      1e-11,
    ),
  });
  const miss = (volatility: number): number => ofYoung.overpricing(lawAt(volatility));

  // The floors' difference first grows with the volatility and then fades, so take the first crossing.
  let low = VOLATILITIES.least;
  if (!(miss(low) < 0)) return NaN;
  for (let high = VOLATILITIES.firstTried; high <= VOLATILITIES.most; low = high, high *= 2) {
    if (miss(high) > 0) return ofYoung.floorProbability(lawAt(findRoot(miss, low, high, 1e-9)));
  }
  return NaN;
}

/** Amounts are in today's money, for a unit of principal as indexed today. */
function equationOf(
  { traded, floor, yield: rate }: TipsQuote,
  projection: IndexProjection,
  on: ValuationDay,
  state: State,
): Equation {
  const { flows } = traded.coupons;
  const paid = (date: Day, amount: number): Payment => {
    const { known, years } = projection.to(date);
    const discount = on.discount.nominal(yearsBetween(on.day, date)).at(state);
    return { known, years, discount, worth: amount * discount * Math.exp(known) };
  };
  const principal = paid(floor.bond.maturity, 1);
  const payments = [
    paid(traded.settlement, -priceAtYield(flows, rate)),
    ...flows.dates.map((date) => paid(date, flows.payment)),
    principal,
  ];

  const deviationOf = ({ volatility }: NormalInflation): number =>
    volatility * Math.sqrt(principal.years);
  /** How many standard deviations the strike lies above the mean of the log index. */
  const distanceOf = (law: NormalInflation): number =>
    (floor.strike - principal.known - law.drift * principal.years) / deviationOf(law) +
    deviationOf(law) / 2;
  return {
    overpricing: (law) =>
      payments.reduce((total, { worth, years }) => total + worth * Math.exp(law.drift * years), 0) +
      (principal.discount * normalPut(distanceOf(law), deviationOf(law))) / floor.indexRatio,
    floorProbability: (law) => normalCdf(distanceOf(law)),
  };
}
