import { normalDensity } from '../numerics/normal.js';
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

export function blackVega(moneyness: number, deviation: number): number {
  return normalDensity(moneyness / deviation + deviation / 2);
}

const DEVIATIONS = [1e-6, 5] as const;

/** The deviation that gives a time value, or NaN if none does. */
export function impliedDeviation(moneyness: number, timeValue: number, guess = 0.05): number {
  // Newton's method on the logarithm, which stays tame far from the money.
  let deviation = guess;
  for (let round = 0; round < 12 && deviation > 0; round++) {
    const value = blackTimeValue(moneyness, deviation);
    const step = (Math.log(timeValue / value) * value) / blackVega(moneyness, deviation);
    deviation += step;
    if (Math.abs(step) < 1e-8 * deviation) return deviation;
  }
  return findRoot((trial) => blackTimeValue(moneyness, trial) - timeValue, ...DEVIATIONS, 1e-15);
}

export interface TimeValue {
  readonly moneyness: number;
  readonly timeValue: number;
  readonly deviation: number;
}

/** The one deviation that fits several premiums best, in the least-squares sense. */
export function fittedDeviation(options: readonly TimeValue[]): number {
  const deviations = options.map(({ deviation }) => deviation);
  const [low, high] = [Math.min(...deviations), Math.max(...deviations)];
  const slope = (deviation: number): number => {
    let total = 0;
    for (const { moneyness, timeValue } of options) {
      const miss = blackTimeValue(moneyness, deviation) - timeValue;
      total += Math.exp(2 * moneyness) * miss * blackVega(moneyness, deviation);
    }
    return total;
  };
  return high - low < 1e-9 * high ? low : findRoot(slope, low, high);
}
