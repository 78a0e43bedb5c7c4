import { expect } from 'vitest';

/** Fails for undefined and NaN too. */
export function expectNear(actual, expected, tolerance, label = '') {
  const message = `${label} is ${actual}; expected ${expected} ± ${tolerance}`;
  expect(Math.abs(actual - expected), message).toBeLessThanOrEqual(tolerance);
}

export const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
