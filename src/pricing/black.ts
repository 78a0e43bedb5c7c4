import { normalCdf, normalDensity } from '../numerics/normal.js';
import { normalPut } from '../numerics/normal-law.js';
import { findRoot } from '../numerics/root.js';

/**
 * Black's model, for a strike of one. `moneyness` is ln(strike/forward), `deviation` is the standard
 * deviation of the log index at maturity, and a time value is the forward premium above intrinsic.
 */
export function blackTimeValue(moneyness: number, deviation: number): number {
  // Time value is the same for cap and floor, so use whichever is out of the money.
  const floor = normalPut(-Math.abs(moneyness) / deviation + deviation / 2, deviation);
  return moneyness > 0 ? floor * Math.exp(-moneyness) : floor;
}

function blackVega(moneyness: number, deviation: number): number {
  return normalDensity(moneyness / deviation + deviation / 2);
}

/** The slope of ln vega in the deviation. */
function vegaGrowth(moneyness: number, deviation: number): number {
  return ((moneyness / deviation) ** 2 - (deviation / 2) ** 2) / deviation;
}

const DEVIATIONS = [1e-6, 5] as const;

/** The deviation that gives a time value, or NaN if none does. */
export function impliedDeviation(moneyness: number, timeValue: number, guess = 0.05): number {
  // Halley's method on the logarithm, which stays tame far from the money. Each round cubes the error.
  let deviation = guess;
  for (let round = 0; round < 12 && deviation > 0; round++) {
    const value = blackTimeValue(moneyness, deviation);
    const slope = blackVega(moneyness, deviation) / value;
    const newton = Math.log(timeValue / value) / slope;
    const bend = (newton * (vegaGrowth(moneyness, deviation) - slope)) / 2;
    deviation += Math.abs(bend) < 0.5 ? newton / (1 + bend) : newton;
    if (Math.abs(newton) < 1e-5 * deviation) return deviation;
  }
  return findRoot((trial) => blackTimeValue(moneyness, trial) - timeValue, ...DEVIATIONS, 1e-15);
}

/** In standard deviations of d₂. The error is about its cube, and cancels between opposite moves. */
const LARGEST_NUDGE = 0.003;

/** One solved option, from which the deviations of nearly equal ones follow with no search. */
export class SolvedFloor {
  private moneyness = NaN;
  private premium = NaN;
  private deviation = NaN;
  private d = NaN;
  private vega = NaN;
  private delta = NaN;

  set(moneyness: number, premium: number, deviation: number): void {
    this.moneyness = moneyness;
    this.premium = premium;
    this.deviation = deviation;
    this.d = moneyness / deviation + deviation / 2;
    this.vega = normalDensity(this.d);
    // The premium is N(d) − e^(−m)·N(d − s), and its slope in m is the second term.
    this.delta = normalCdf(this.d) - premium;
  }

  /** Black's formula inverted to second order, for a floor's whole forward premium. NaN if too far. */
  deviationNear(moneyness: number, premium: number): number {
    const { deviation: s, d, vega, delta } = this;
    const dm = moneyness - this.moneyness;
    const ds = (premium - this.premium - delta * dm * (1 - dm / 2)) / vega;
    const reach = 1 + Math.abs(d);
    if (!((Math.abs(dm) + Math.abs(ds) * reach) * reach < LARGEST_NUDGE * s)) return NaN;
    return s + ds - (dm * dm - 2 * d * dm * ds + d * (d - s) * ds * ds) / (2 * s);
  }
}

export interface SmilePoint {
  readonly moneyness: number;
  readonly deviation: number;
}

/**
 * The variance that a smile implies: the mean of its Black variances over a standard normal d₂
 * (Fukasawa 2012), with straight lines between strikes and flat beyond them. It is the price of the
 * log contract, so it counts the fat tails that one Black volatility fitted to all strikes misses.
 */
export function impliedVariance(smile: readonly SmilePoint[]): number {
  const points = smile
    .map(({ moneyness, deviation }) => ({
      z: moneyness / deviation + deviation / 2,
      v: deviation ** 2,
    }))
    .sort((a, b) => a.z - b.z);
  // E[max(0, Z − z)], so that each segment adds its slope times a difference of two.
  const excess = (z: number): number => normalDensity(z) - z * normalCdf(-z);
  let variance = points[0].v;
  for (let i = 1; i < points.length; i++) {
    const [from, to] = [points[i - 1], points[i]];
    const width = to.z - from.z;
    const share = width > 1e-9 ? (excess(from.z) - excess(to.z)) / width : normalCdf(-to.z);
    variance += (to.v - from.v) * share;
  }
  return variance;
}
