import { describe, expect, it } from 'vitest';
import { forecastOf, judge, scoresOf } from '../../../src/analysis/backtest/scores.js';
import { normalCdf, normalDensity } from '../../../src/numerics/normal.js';
import { Random } from '../../../src/numerics/random.js';

describe('scores', () => {
  it.each([0, 0.4, -1.7, 5, -30])('give the closed form of a normal CRPS at %d deviations', (z) => {
    const exact = z * (2 * normalCdf(z) - 1) + 2 * normalDensity(z) - 1 / Math.sqrt(Math.PI);
    expect(judge(forecastOf(0.02, 0.01), 0.02 + 0.01 * z).crps / 0.01).toBeCloseTo(exact, 4);
  });

  it('find the 90% band', () => {
    const { low, high } = judge(forecastOf(0.02, 0.01), 0);
    expect([low, high]).toEqual([expect.closeTo(0.0035515, 6), expect.closeTo(0.0364485, 6)]);
  });

  it('tell a forecast that knows its own doubt from one that is too sure', () => {
    const random = new Random(5);
    const outcomes = Array.from({ length: 5000 }, () => 0.01 + 0.01 * random.normal());
    const [right, tooSure] = [0.01, 0.005].map((deviation) =>
      scoresOf(outcomes.map((outcome) => judge(forecastOf(0.01, deviation), outcome))),
    );
    expect(right).toMatchObject({
      rmsePct: expect.closeTo(1, 1),
      crpsPct: expect.closeTo(1 / Math.sqrt(Math.PI), 1),
    });
    expect(Math.abs(right.coverage - 0.9)).toBeLessThan(0.015);
    expect(Math.abs(right.brier - 0.1587 * 0.8413)).toBeLessThan(0.012);
    expect(Math.max(...right.ranks.map((share) => Math.abs(share - 0.1)))).toBeLessThan(0.015);
    expect(Math.abs(tooSure.coverage - 0.589)).toBeLessThan(0.025);
    expect(Math.min(tooSure.ranks[0], tooSure.ranks[9])).toBeGreaterThan(0.23);
  });
});
