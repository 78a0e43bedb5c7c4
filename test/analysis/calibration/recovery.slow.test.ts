import { describe, expect, it } from 'vitest';
import { calibrate } from '../../../src/analysis/calibration/calibrate.js';
import { numbersOf } from '../../../src/analysis/calibration/standard-errors.js';
import {
  displaced,
  simulateAfns,
  simulateGarch,
  simulateHeston,
  TRUE_CV,
  TRUE_GARCH,
  TRUE_HESTON,
  TRUE_SV,
} from './simulated.js';

const WEEKS = 1000;
const GARCH_WITH_OPTIONS = {
  ...TRUE_GARCH,
  errors: { ...TRUE_GARCH.errors, volatility: { deltaIV: 0.03, deltaT: 0.2, deltaK: 13 } },
};
const SEED = 1;
// Of the hundred or so estimates here, true errors put one beyond this about once in twenty seeds.
const MOST_ERRORS = 3.5;

describe('calibration on simulated data, from a start 20% away', () => {
  it.each([
    ['afns-cv', TRUE_CV, simulateAfns, 22],
    ['afns-sv', TRUE_SV, simulateAfns, 24],
    ['swap-heston', TRUE_HESTON, simulateHeston, 21],
    ['fisher-garch', TRUE_GARCH, simulateGarch, 15],
    ['fisher-garch with options', GARCH_WITH_OPTIONS, simulateGarch, 18, 200],
  ])('recovers %s within its standard errors', (_, truth, simulate, count, weeks = WEEKS) => {
    const { outcome, estimates } = calibrate(displaced(truth), simulate(truth, weeks, SEED));
    const expected = numbersOf(truth);
    const misses = estimates.map(({ name, value, standardError }) => ({
      name,
      z: (value - expected.get(name)) / standardError,
    }));
    const rms = Math.sqrt(misses.reduce((total, { z }) => total + z * z, 0) / count);

    expect(outcome).toBe('converged');
    expect(misses).toHaveLength(count);
    expect(misses.filter(({ z }) => !(Math.abs(z) < MOST_ERRORS))).toEqual([]);
    // Errors that were far too wide would pass the check above.
    expect(rms).toBeGreaterThan(0.55);
    expect(rms).toBeLessThan(1.5);
  });
});
