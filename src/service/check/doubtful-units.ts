import { isRate, LARGEST_DECIMAL, LARGEST_PERCENT } from '../../sources/files/formats/series.js';
import type { Tick } from '../../market/events.js';

/** Rates in decimals make valid ticks, and no quote is wild when its whole curve is as wrong. */
export function doubtfulUnits(ticks: readonly Tick[]): string[] {
  const rates = ticks.filter(({ instrument, value }) => isRate(instrument) && value !== 0);
  return [...new Set(rates.map(({ instrument }) => instrument.kind))].flatMap((kind) => {
    const sizes = rates
      .filter(({ instrument }) => instrument.kind === kind)
      .map(({ value }) => Math.abs(value));
    if (sizes.every((size) => size < LARGEST_DECIMAL)) {
      return `every ${kind} rate is under ${LARGEST_DECIMAL}%: decimals must be scaled by 100`;
    }
    if (sizes.every((size) => size > LARGEST_PERCENT)) {
      return `every ${kind} rate is over ${LARGEST_PERCENT}%: basis points must be scaled by 0.01`;
    }
    return [];
  });
}
