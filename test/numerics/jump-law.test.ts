import { describe, expect, it } from 'vitest';
import { FourierLaw } from '../../src/numerics/fourier-law.js';
import { JumpLaw, jumpTransform } from '../../src/numerics/jump-law.js';
import { normalCdf, normalDensity } from '../../src/numerics/normal.js';
import { expectNear } from '../support/near.js';

// Merton's (1976) jumps, whose law is a Poisson mixture of normal ones. The state is the log mass,
// the log forward, the variance and the expected number of jumps.
const JUMP_VARIANCE = 0.05 ** 2;
const unit = (i) => [0, 0, 0, 0, 0].with(1 + i, 1);
const terms = () => ({
  ...{ logMass: unit(0), logForward: unit(1), variance: unit(2), jumpRate: unit(3) },
  jumps: (square) => Math.expm1((square * JUMP_VARIANCE) / 2),
});

/** `widen` multiplies every deviation, and leaves the forward. */
function merton([logMass, logForward, variance, rate], z, widen = 1) {
  const [own, ofJump] = [variance * widen ** 2, JUMP_VARIANCE * widen ** 2];
  const mean = logForward - own / 2 - rate * Math.expm1(ofJump / 2);
  const total = { cdf: 0, density: 0, put: 0 };
  for (let n = 0, weight = Math.exp(logMass - rate); n < 40; weight *= rate / ++n) {
    const deviation = Math.sqrt(own + n * ofJump);
    const d = (z - mean) / deviation;
    total.cdf += weight * normalCdf(d);
    total.density += (weight * normalDensity(d)) / deviation;
    const growth = Math.exp(mean - z + deviation ** 2 / 2) * normalCdf(d - deviation);
    total.put += weight * (normalCdf(d) - growth);
  }
  return total;
}

const STATES = [
  [-0.2, 0.1, 0.04 ** 2, 0.3],
  [0, 0.005, 0.003 ** 2, 0.02],
  [-1, 0.7, 0.3 ** 2, 2],
  [0, 0.02, 0.01 ** 2, 0],
];

describe.each(STATES)('JumpLaw at %d, %d, %d, %d', (...state) => {
  const deviation = Math.sqrt(state[2] + state[3] * JUMP_VARIANCE);
  const zs = [-90, -9, -3, -0.5, 0, 1, 4, 90].map((d) => state[1] + d * deviation);

  it('matches the mixture, as do plain Fourier sums over its transform', () => {
    const transform = jumpTransform(4, terms, () => undefined);
    for (const law of [new JumpLaw(terms()), new FourierLaw(transform, 2e-11)]) {
      for (const z of zs) {
        const { cdf, density, put } = merton(state, z);
        expectNear(law.cdf(state, z), cdf, 1e-10);
        expectNear(law.put(state, z), put, 1e-10);
        expectNear(law.density(state, z), density, 1e-6);
      }
    }
  });

  it("gives the slopes of the mixture's put", () => {
    const [law, slopes, step] = [new JumpLaw(terms()), new Float64Array(3), 1e-6];
    const slope = (put) => (put(step) - put(-step)) / (2 * step);
    for (const z of zs) {
      law.putSlopes(state, z, slopes);
      const vega = slope((by) => merton(state, z, 1 + by / deviation).put);
      expectNear(slopes[0], vega, 1e-7);
      for (const i of [0, 1]) {
        const expected = slope((by) => merton(state.with(i, state[i] + by), z).put);
        expectNear(slopes[1 + i], expected, 1e-7);
      }
    }
  });

  it('gives the same bits whatever it, or a law that shares its jumps, has seen before', () => {
    const shared = terms();
    const [used, other] = [new JumpLaw(shared), new JumpLaw(shared)];
    for (const seen of STATES) used.put([...seen], 0);
    for (const seen of STATES) other.cdf([...seen], 0.01);
    for (const z of zs) expect(used.put(state, z)).toBe(new JumpLaw(terms()).put(state, z));
  });
});

it('JumpLaw gives NaN, not a wrong figure, where the transform never dies away', () => {
  expect(new JumpLaw(terms()).cdf([0, 0, 0, 0.1], 0.01)).toBeNaN();
  expect(new JumpLaw(terms()).put([0, 0, NaN, 0.1], 0.01)).toBeNaN();
});
