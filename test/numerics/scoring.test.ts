import { describe, expect, it } from 'vitest';
import { maximiseQuadratic } from '../../src/numerics/box-quadratic.js';
import { Random } from '../../src/numerics/random.js';
import { maximise } from '../../src/numerics/scoring.js';

/** Minus Rosenbrock's function, with Gauss and Newton's matrix as its information. */
const valley = (more = {}) => ({
  lower: [-Infinity, -Infinity],
  upper: [Infinity, Infinity],
  reach: () => [1, 1],
  value: ([x, y]) => -1e4 * (100 * (y - x * x) ** 2 + (1 - x) ** 2),
  slopes: ([x, y]) => ({
    gradient: [1e4 * (400 * x * (y - x * x) + 2 * (1 - x)), -2e6 * (y - x * x)],
    information: [
      [1e4 * (800 * x * x + 2), -4e6 * x],
      [-4e6 * x, 2e6],
    ],
  }),
  ...more,
});
const START = [-1.2, 1];

describe('maximise', () => {
  it("climbs Rosenbrock's valley", () => {
    const { x, outcome } = maximise(valley(), START);
    expect(outcome).toBe('converged');
    expect(x).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  });

  it('stops exactly on a bound that binds', () => {
    const { x, outcome } = maximise(valley({ upper: [0.5, Infinity] }), START);
    expect(outcome).toBe('converged');
    expect(x).toEqual([0.5, expect.closeTo(0.25, 3)]);
  });

  it('says when it ran out of iterations', () => {
    const summit = maximise(valley(), START, { mostIterations: 2 });
    expect(summit).toMatchObject({ outcome: 'out-of-iterations', iterations: 2 });
    expect(summit.remaining).toBeGreaterThan(1);
  });

  it('does not call it convergence when the way up is barred', () => {
    const value = (x) => (x[0] > 0 ? -Infinity : valley().value(x));
    const { x, outcome } = maximise(valley({ value }), START);
    expect(outcome).toBe('stalled');
    expect(x[0]).toBeLessThanOrEqual(0);
  });
});

describe('maximiseQuadratic', () => {
  it('meets the Karush-Kuhn-Tucker conditions on random problems', () => {
    const random = new Random(7);
    const vector = (draw) => Array.from({ length: 6 }, draw);
    const inner = (a, b) => a.reduce((total, entry, i) => total + entry * b[i], 0);
    for (let round = 0; round < 200; round++) {
      const A = vector(() => vector(() => random.normal()));
      const B = A.map((a, i) => A.map((b, j) => inner(a, b) + (i === j ? 0.01 : 0)));
      const g = vector(() => 2 * random.normal());
      const lower = vector(() => Math.min(0, random.normal() - 0.5));
      const upper = vector(() => Math.max(0, random.normal() + 0.5));
      const s = maximiseQuadratic(g, B, lower, upper);
      s.forEach((at, i) => {
        const slope = g[i] - inner(B[i], s);
        expect(at >= lower[i] && at <= upper[i]).toBe(true);
        if (at < upper[i]) expect(slope).toBeLessThan(1e-8);
        if (at > lower[i]) expect(slope).toBeGreaterThan(-1e-8);
      });
    }
  });
});
