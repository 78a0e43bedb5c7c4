import { sum } from './statistics.js';

/** NaN for no values. */
export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}
