import { logGrowth, PERCENT } from '../market/units.js';
import { normalCdf, normalDensity } from '../numerics/normal.js';
import { blackTimeValue, impliedVariance, type SmilePoint } from './black.js';
import type { HorizonFigures } from './figures.js';
import { asFigure } from './rounding.js';

/** What one tenor's caps and floors say by themselves, with no model. */
export type MarketFigures = Pick<
  HorizonFigures,
  'years' | 'marketDeflationPriced' | 'marketVolatilityPct'
>;

export interface QuotedSmile {
  readonly years: number;
  /** The index ratio that the swap locks in. */
  readonly forward: number;
  /** One for each strike whose premium implies a volatility. */
  readonly points: readonly SmilePoint[];
  /** The logarithms of all the sound strikes, those too cheap to imply a volatility included. */
  readonly strikes: readonly number[];
}

/** A smile whose nearest strike is further than this from zero says too little about deflation. */
const FARTHEST_STRIKE_PCT = 1;
const ROUNDING = 1e-9;

export function marketFigures({ years, forward, points, strikes }: QuotedSmile): MarketFigures {
  const reach = logGrowth(FARTHEST_STRIKE_PCT, years) + ROUNDING;
  const lowest = logGrowth(-FARTHEST_STRIKE_PCT, years) - ROUNDING;
  const reachesZero = Math.min(...strikes) <= reach && Math.max(...strikes) >= lowest;
  const smile = points.toSorted((a, b) => a.moneyness - b.moneyness);
  return {
    years,
    marketDeflationPriced: reachesZero
      ? asFigure(probabilityBelow(smile, -Math.log(forward)))
      : undefined,
    marketVolatilityPct: asFigure(Math.sqrt(impliedVariance(smile)) / years / PERCENT),
  };
}

/**
 * The slope of the floor's forward premium in its strike (Breeden and Litzenberger 1978). Along a
 * smile s(m) that is N(d) + n(d)·s′(m), with d = m/s + s/2. Strikes are a point of inflation apart,
 * which is too coarse to difference the premiums themselves.
 */
function probabilityBelow(smile: readonly SmilePoint[], moneyness: number): number {
  const { deviation, slope } = smileAt(smile, moneyness);
  const d = moneyness / deviation + deviation / 2;
  const probability = normalCdf(d) + normalDensity(d) * slope;

  // Premiums are convex in the strike, so the floor spreads on either side bound the probability.
  const least = floorSpread(smile.filter((one) => one.moneyness <= moneyness + ROUNDING).slice(-2));
  const most = floorSpread(smile.filter((one) => one.moneyness >= moneyness - ROUNDING));
  return Math.min(1, Math.max(0, Math.min(most ?? 1, Math.max(least ?? 0, probability))));
}

/** A parabola through the three nearest strikes. At the smile's ends and beyond, a straight line. */
function smileAt(smile: readonly SmilePoint[], at: number): { deviation: number; slope: number } {
  const distances = smile.map(({ moneyness }) => Math.abs(moneyness - at));
  const nearest = distances.indexOf(Math.min(...distances));
  const flat = { deviation: smile[nearest].deviation, slope: 0 };
  if (smile.length === 1) return flat;

  const isInside =
    smile.length > 2 &&
    at > smile[0].moneyness + ROUNDING &&
    at < smile[smile.length - 1].moneyness - ROUNDING;
  const first = Math.max(0, Math.min(nearest - 1, smile.length - (isInside ? 3 : 2)));
  const [a, b, c] = smile.slice(first);
  const rise = (from: SmilePoint, to: SmilePoint): number =>
    (to.deviation - from.deviation) / (to.moneyness - from.moneyness);
  const bend = isInside ? (rise(b, c) - rise(a, b)) / (c.moneyness - a.moneyness) : 0;
  const deviation = a.deviation + (at - a.moneyness) * (rise(a, b) + bend * (at - b.moneyness));
  const slope = rise(a, b) + bend * (2 * at - a.moneyness - b.moneyness);
  return deviation > 0 ? { deviation, slope } : flat;
}

/** The forward price of a floor spread across the first two points, for each unit of its width. */
function floorSpread(points: readonly SmilePoint[]): number | undefined {
  if (points.length < 2) return undefined;
  const [low, high] = points.slice(0, 2).map(({ moneyness, deviation }) => {
    const strike = Math.exp(moneyness);
    const premium = strike * blackTimeValue(moneyness, deviation) + Math.max(0, strike - 1);
    return { strike, premium };
  });
  return (high.premium - low.premium) / (high.strike - low.strike);
}
