import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fingerprintOf } from '../../src/numerics/fingerprint.js';
import { matrixExponential } from '../../src/numerics/matrix-exponential.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { Random } from '../../src/numerics/random.js';
import { findRisingRoot, findRoot } from '../../src/numerics/root.js';
import { interpolate, median } from '../../src/numerics/statistics.js';
import { expectNear, mean } from '../support/near.js';

describe('normalCdf', () => {
  // From the C library's erfc.
  it.each([
    [-9, 1.1285884059538422e-19],
    [-7.5, 3.19089167291092e-14],
    [-6.9, 2.600126965638169e-12],
    [-4, 3.1671241833119965e-5],
    [-2.5, 0.006209665325776139],
    [-1, 0.15865525393145707],
    [-0.3, 0.3820885778110474],
    [0, 0.5],
    [0.7, 0.758036347776927],
    [1.96, 0.9750021048517795],
    [5, 0.9999997133484281],
  ])('at %d', (x, expected) => {
    expectNear(normalCdf(x), expected, Math.min(1e-14, 1e-7 * expected));
  });
});

it('exponentiates a damped rotation, whose eigenvalues are complex', () => {
  const result = matrixExponential(
    new Matrix([
      [-0.5, -20],
      [20, -0.5],
    ]),
  ).to1DArray();
  const [cos, sin] = [Math.cos(20), Math.sin(20)].map((value) => value * Math.exp(-0.5));
  [cos, -sin, sin, cos].forEach((expected, i) => expectNear(result[i], expected, 1e-13));
});

it('finds a root, and says when none is bracketed', () => {
  expectNear(
    findRoot((x) => x ** 3 - 2, 0, 10),
    Math.cbrt(2),
    1e-12,
  );
  expect(findRoot((x) => x * x + 1, -1, 1)).toBeNaN();
});

it("keeps Newton's method within its bracket, where alone it would run away", () => {
  const arctangent = (x) => ({ value: Math.atan(x - 1), slope: 1 / (1 + (x - 1) ** 2) });
  expectNear(findRisingRoot(arctangent, -10, 10, 9, 1e-8), 1, 1e-14);
  expect(findRisingRoot(arctangent, 2, 10, 9, 1e-8)).toBeNaN();
});

it('draws seeded normals with the right moments', () => {
  const random = new Random(7);
  const draws = Array.from({ length: 200_000 }, () => random.normal());
  [0, 1, 0, 3].forEach((moment, k) =>
    expectNear(mean(draws.map((x) => x ** (k + 1))), moment, 0.008 * (k + 1) ** 1.5),
  );
  expect(new Random(7).normal()).toBe(draws[0]);
  expect(new Random(8).normal()).not.toBe(draws[0]);
});

it('takes medians and interpolates, flat beyond the ends', () => {
  expect([median([9, 1, 10]), median([4, 1, 2, 30]), median([])]).toEqual([9, 3, NaN]);
  expect(
    [0, 1, 2.5, 3, 7].map((x) =>
      interpolate(
        [
          [1, 10],
          [3, 30],
        ],
        x,
      ),
    ),
  ).toEqual([10, 10, 25, 30, 30]);
});

it('fingerprints content, not the order of keys', () => {
  expect(fingerprintOf({ a: 1, b: [2, 3] })).toBe(fingerprintOf({ b: [2, 3], a: 1 }));
  expect(fingerprintOf({ a: 1, b: [2, 3] })).not.toBe(fingerprintOf({ a: 1, b: [3, 2] }));
});
