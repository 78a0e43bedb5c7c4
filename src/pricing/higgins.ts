import { type Day, yearsBetween } from '../market/dates.js';
import type { IndexProjection, Projected } from '../market/index-projection.js';
import { priceAtYield, yieldAtPrice } from '../market/street-yield.js';
import type { State } from '../numerics/affine.js';
import { normalCdf, normalDensity } from '../numerics/normal.js';
import { findRisingRoot } from '../numerics/root.js';
import type { DiscountFactor } from './discount-factors.js';
import type { TipsFloor } from './tips-floor.js';
import type { TradedBond } from './traded-bond.js';
import type { ValuationDay } from './valuation-day.js';

interface Payment extends Projected {
  readonly discount: DiscountFactor;
  /** For a unit of principal as indexed today, if the adjusted index did not move again. */
  readonly amount: number;
}

/** A bond's value under a law less its quoted price, and the slopes of that. */
interface Overpricing {
  readonly value: number;
  /** In the drift. */
  readonly slope: number;
  readonly vega: number;
}

/** The seasonally adjusted index is expected to grow as e^(drift·years). Both are per year. */
type UnderLaw<Result> = (drift: number, volatility: number) => Result;

const LARGEST_DRIFT = 0.5;
const USUAL_DRIFT = 0.02;
const VOLATILITIES = { least: 5e-5, firstTried: 0.01, most: 0.25 };
/** Newton's method squares the error, so after a step this small nothing is left. */
const LAST_STEP = 1e-8;

/** A TIPS at its quoted yield, with each payment indexed to its own date. */
export class IndexedQuote {
  /** The price paid at settlement, then the coupons, then the principal. */
  private readonly payments: readonly Payment[];
  private readonly principal: Payment;
  /** The yield that the bond would have if the index had no seasons. */
  readonly adjustedYield: number;

  constructor(
    traded: TradedBond,
    private readonly floor: TipsFloor,
    rate: number,
    projection: IndexProjection,
    on: ValuationDay,
  ) {
    const { flows } = traded.coupons;
    const paid = (date: Day, amount: number): Payment => {
      const { known, years } = projection.to(date);
      const discount = on.discount.nominal(yearsBetween(on.day, date));
      return { known, years, discount, amount: amount * Math.exp(known) };
    };
    this.principal = paid(floor.bond.maturity, 1);
    this.payments = [
      paid(traded.settlement, -priceAtYield(flows, rate)),
      ...flows.dates.map((date) => paid(date, flows.payment)),
      this.principal,
    ];
    this.adjustedYield = adjustedYield(traded, rate, projection);
  }

  /** On the nominal curve of this state. */
  overpricingAt(state: State): UnderLaw<Overpricing> {
    const { payments, principal } = this;
    const worths = payments.map(({ amount, discount }) => amount * discount.at(state));
    const floorScale = principal.discount.at(state) / this.floor.indexRatio;
    const rootYears = Math.sqrt(principal.years);
    return (drift, volatility) => {
      const deviation = volatility * rootYears;
      const d = this.distance(drift, volatility);
      const growth = Math.exp(deviation * (deviation / 2 - d)) * normalCdf(d - deviation);
      let value = floorScale * (normalCdf(d) - growth);
      let slope = -floorScale * principal.years * growth;
      for (let i = 0; i < payments.length; i++) {
        const worth = worths[i] * Math.exp(drift * payments[i].years);
        value += worth;
        slope += worth * payments[i].years;
      }
      return { value, slope, vega: floorScale * normalDensity(d) * rootYears };
    };
  }

  /** How many standard deviations the floor's strike lies above the mean of the log index. */
  distance(drift: number, volatility: number): number {
    const { known, years } = this.principal;
    const deviation = volatility * Math.sqrt(years);
    return (this.floor.strike - known - drift * years) / deviation + deviation / 2;
  }
}

/**
 * Higgins' (2010) probability that a new TIPS's floor pays. Inflation is normal, with the drift and
 * volatility that price both bonds on the nominal curve. Each payment is indexed to its own date,
 * so the bonds need not mature in one month. NaN if no volatility makes the new bond so cheap.
 */
export function higginsProbability(
  young: IndexedQuote,
  seasoned: IndexedQuote,
  state: State,
): number {
  const [ofYoung, ofSeasoned] = [young.overpricingAt(state), seasoned.overpricingAt(state)];
  // Each search starts from the last drift found.
  let drift = USUAL_DRIFT;
  const driftFor = (volatility: number): number => {
    const overpricing = (trial: number): Overpricing => ofSeasoned(trial, volatility);
    return (drift = findRisingRoot(overpricing, -LARGEST_DRIFT, LARGEST_DRIFT, drift, LAST_STEP));
  };
  const miss = (volatility: number): { value: number; slope: number } => {
    const { value, slope, vega } = ofYoung(driftFor(volatility), volatility);
    const other = ofSeasoned(drift, volatility);
    return { value, slope: vega - (slope * other.vega) / other.slope };
  };

  // The floors' difference first grows with the volatility and then fades, so take the first crossing.
  let low = VOLATILITIES.least;
  if (!(miss(low).value < 0)) return NaN;
  for (let high = VOLATILITIES.firstTried; high <= VOLATILITIES.most; low = high, high *= 2) {
    if (!(miss(high).value > 0)) continue;
    const volatility = findRisingRoot(miss, low, high, (low + high) / 2, LAST_STEP);
    return normalCdf(young.distance(driftFor(volatility), volatility));
  }
  return NaN;
}

/**
 * A bond that matures in July is paid on the spring's high CPI, and so yields 10 to 15 bp less than
 * its twin of April at five years.
 */
function adjustedYield(traded: TradedBond, rate: number, projection: IndexProjection): number {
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
