import { describe, expect, it } from 'vitest';
import { regress } from '../../src/numerics/regression.js';

const rows = Array.from({ length: 40 }, (_, t) => {
  const [a, b] = [Math.sin(t), Math.cos(0.3 * t * t)];
  return { period: t, x: [a, b], y: 1 + 2 * a - b + Math.sin(0.5 * t) * (1 + Math.abs(a)) };
});
const near = (values) => values.map((value) => expect.closeTo(value, 10));

// From statsmodels 0.15: OLS(...).fit(cov_type='HAC', cov_kwds={maxlags, use_correction: False}).
const COEFFICIENTS = [1.1040246263181888, 2.106190084240329, -1.3424079998540557];
const ERRORS_NO_LAG = [0.186645274015913, 0.2888981494700054, 0.2569460591848475];
const ERRORS_THREE_LAGS = [0.2988370142141037, 0.34555153722621534, 0.20979575570644496];

describe('regress', () => {
  it('agrees with statsmodels', () => {
    expect(regress(rows, 3)).toEqual({
      coefficients: near(COEFFICIENTS),
      standardErrors: near(ERRORS_THREE_LAGS),
      adjustedR2: expect.closeTo(0.6472471720395798, 10),
    });
    expect(regress(rows, 0).standardErrors).toEqual(near(ERRORS_NO_LAG));
  });

  it('does not take rows across a gap for neighbours', () => {
    const spread = rows.map((row) => ({ ...row, period: 4 * row.period }));
    expect(regress(spread, 3).standardErrors).toEqual(near(ERRORS_NO_LAG));
  });

  it('does not mind units', () => {
    const scaled = rows.map((row) => ({ ...row, x: [1e12 * row.x[0], row.x[1]] }));
    expect(1e12 * regress(scaled, 3).coefficients[1]).toBeCloseTo(COEFFICIENTS[1], 8);
  });

  it.each([
    ['repeats another', ([a]) => [a, 2 * a]],
    ['is constant', ([a]) => [a, 3]],
    ['is zero', ([a]) => [a, 0]],
  ])('gives nothing where a regressor %s', (_, changed) => {
    expect(
      regress(
        rows.map((row) => ({ ...row, x: changed(row.x) })),
        3,
      ),
    ).toBeUndefined();
  });
});
