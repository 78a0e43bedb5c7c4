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

/** A natural cubic spline through the smile, which goes on in a straight line beyond its ends. */
function smileAt(smile: readonly SmilePoint[], at: number): { deviation: number; slope: number } {
  const x = smile.map(({ moneyness }) => moneyness);
  const y = smile.map(({ deviation }) => deviation);
  const last = x.length - 1;
  if (last === 0) return { deviation: y[0], slope: 0 };
  const slopes = splineSlopes(x, y);

  if (at <= x[0] || at >= x[last]) {
    const end = at <= x[0] ? 0 : last;
    const deviation = y[end] + slopes[end] * (at - x[end]);
    return deviation > 0 ? { deviation, slope: slopes[end] } : { deviation: y[end], slope: 0 };
  }
  const i = x.findLastIndex((knot) => knot <= at);
  const [width, t] = [x[i + 1] - x[i], at - x[i]];
  const rise = (y[i + 1] - y[i]) / width;
  const square = (3 * rise - 2 * slopes[i] - slopes[i + 1]) / width;
  const cube = (slopes[i] + slopes[i + 1] - 2 * rise) / width ** 2;
  const deviation = y[i] + t * (slopes[i] + t * (square + t * cube));
  return deviation > 0
    ? { deviation, slope: slopes[i] + t * (2 * square + 3 * t * cube) }
    : { deviation: y[i] + t * rise, slope: rise };
}

/** The slopes at the knots that make the curvature continuous, and zero at both ends. */
function splineSlopes(x: readonly number[], y: readonly number[]): number[] {
  const ratios: number[] = [];
  const slopes: number[] = [];
  // Thomas's algorithm on  l·m[i−1] + 2(l + r)·m[i] + r·m[i+1] = 3(l²·Δy[i−1] + r²·Δy[i]),
  // where l and r are one over the widths to the left and right.
  for (let i = 0; i < x.length; i++) {
    const [before, after] = [Math.max(0, i - 1), Math.min(x.length - 1, i + 1)];
    const l = i > before ? 1 / (x[i] - x[before]) : 0;
    const r = i < after ? 1 / (x[after] - x[i]) : 0;
    const pivot = 2 * (l + r) - l * (ratios.at(-1) ?? 0);
    const right = 3 * (l * l * (y[i] - y[before]) + r * r * (y[after] - y[i]));
    slopes.push((right - l * (slopes.at(-1) ?? 0)) / pivot);
    ratios.push(r / pivot);
  }
  for (let i = x.length - 2; i >= 0; i--) slopes[i] -= ratios[i] * slopes[i + 1];
  return slopes;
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
