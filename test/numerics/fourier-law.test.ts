import { describe, expect, it } from 'vitest';
import { FourierLaw } from '../../src/numerics/fourier-law.js';
import { momentsOf } from '../../src/numerics/law.js';
import { expectNear } from '../support/near.js';

// y = x + G, where G is gamma with this shape and rate: skewed, with a transform that has a pole.
const [SHAPE, RATE] = [12, 40];
const gamma = {
  size: 1,
  isNormal: false,
  real: (s) => (s < RATE ? [-SHAPE * Math.log(1 - s / RATE), s] : undefined),
  imaginary(u, out, at) {
    out.set([(-SHAPE / 2) * Math.log1p((u / RATE) ** 2), 0, SHAPE * Math.atan(u / RATE), u], at);
  },
};

const poisson = (rate, g) => {
  const terms = [Math.exp(-rate * g)];
  for (let k = 1; k < SHAPE; k++) terms.push((terms[k - 1] * rate * g) / k);
  return terms;
};
const gammaCdf = (rate, g) => (g <= 0 ? 0 : 1 - poisson(rate, g).reduce((a, b) => a + b));

describe('FourierLaw', () => {
  const state = [-0.25];

  it.each([-1, -0.2, -0.1, 0, 0.05, 0.3, 0.6, 5])('matches the gamma law at %d', (z) => {
    const law = new FourierLaw(gamma, 1e-10);
    const g = z - state[0];
    const tilted = (RATE / (RATE - 1)) ** SHAPE * gammaCdf(RATE - 1, g);
    expectNear(law.cdf(state, z), gammaCdf(RATE, g), 1e-10);
    expectNear(law.put(state, z), gammaCdf(RATE, g) - Math.exp(-g) * tilted, 1e-10);
    expectNear(law.density(state, z), g > 0 ? RATE * poisson(RATE, g)[SHAPE - 1] : 0, 1e-7);
  });

  it('gives the same bits whatever states it has seen before', () => {
    const used = new FourierLaw(gamma, 1e-10);
    for (const x of [3, -0.9, -0.01]) used.cdf([x], 0);
    expect(used.cdf(state, 0)).toBe(new FourierLaw(gamma, 1e-10).cdf(state, 0));
  });

  it('gives NaN, not a wrong figure, for a transform that never dies away', () => {
    const atom = { ...gamma, imaginary: (u, out, at) => out.set([0, 0, 0, u], at) };
    expect(new FourierLaw(atom, 1e-10).cdf(state, 0)).toBeNaN();
  });

  it('reads the mean and variance off the transform', () => {
    const { mean, variance } = momentsOf(gamma);
    expectNear(mean[0], SHAPE / RATE, 1e-11);
    expectNear(variance[0], SHAPE / RATE ** 2, 1e-11);
    expectNear(mean[1], 1, 1e-12);
  });
});
