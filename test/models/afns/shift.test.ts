import { describe, expect, it } from 'vitest';
import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { createModel } from '../../../src/models/families.js';
import { Random } from '../../../src/numerics/random.js';
import { figureChoicesSchema } from '../../../src/pricing/figure-choices.js';
import { Pricer } from '../../../src/pricing/pricer.js';

const published = loadParameterSet('afns-sv/clr-2009');
const shifted = (shift) => ({ ...published, parameters: { ...published.parameters, shift } });
const STATE = [0.03, -0.02, -0.01, 0.025];
const YEARS = 2;
const figuresOf = (set) =>
  new Pricer(createModel(set), figureChoicesSchema.parse({ horizons: [YEARS] })).horizons(STATE)[0];

/** Euler paths of r_N = L_N + S − 1% and r_R = L_R + αS − 3%, under either measure. */
function simulate(measure, paths = 8000, steps = 100) {
  const { KP, thetaP, sigma, lambda, alphaR, kappaQ, thetaQ } = published.parameters;
  const random = new Random(3);
  const dt = YEARS / steps;
  const drifts = {
    P: (x) => KP.map((row) => row.reduce((total, k, j) => total + k * (thetaP[j] - x[j]), 0)),
    Q: (x) => [
      kappaQ * (thetaQ[0] - x[0]),
      lambda * (x[2] - x[1]),
      -lambda * x[2],
      kappaQ * (thetaQ[1] - x[3]),
    ],
  };
  return Array.from({ length: paths }, () => {
    let [x, nominal, real] = [STATE, 0, 0];
    for (let step = 0; step <= steps; step++) {
      const weight = step === 0 || step === steps ? dt / 2 : dt;
      nominal += (x[0] + x[1] - 0.01) * weight;
      real += (x[3] + alphaR * x[1] - 0.03) * weight;
      const drift = drifts[measure](x);
      x = x.map((value, i) => {
        const variance = i === 0 || i === 3 ? Math.max(0, value) : 1;
        return value + drift[i] * dt + sigma[i] * Math.sqrt(variance * dt) * random.normal();
      });
    }
    return { discount: Math.exp(-nominal), growth: nominal - real };
  });
}

function expectWithinNoise(figure, draws) {
  const mean = draws.reduce((a, b) => a + b) / draws.length;
  const error =
    Math.sqrt(draws.reduce((total, draw) => total + (draw - mean) ** 2, 0)) / draws.length;
  expect(error).toBeLessThan(0.1 * mean);
  expect(Math.abs(figure - mean)).toBeLessThan(4 * error);
}

describe('shifted square-root factors', () => {
  it('change nothing when zero, as in the published sets', () => {
    expect(published.parameters.shift).toBeUndefined();
    expect(figuresOf(shifted([0, 0]))).toEqual(figuresOf(published));
  });

  it('lower each curve by its shift, so that real yields can be negative', () => {
    const [before, after] = [figuresOf(published), figuresOf(shifted([0.01, 0.03]))];
    expect(after.nominalZeroPct).toBeCloseTo(before.nominalZeroPct - 1, 9);
    expect(after.realZeroPct).toBeCloseTo(before.realZeroPct - 3, 9);
    expect(after.realZeroPct).toBeLessThan(0);
  });

  it('give the probabilities and the floor of plain simulation', () => {
    const figures = figuresOf(shifted([0.01, 0.03]));
    const priced = simulate('Q');
    expectWithinNoise(
      figures.deflationPriced,
      priced.map(({ growth }) => Number(growth <= 0)),
    );
    expectWithinNoise(
      figures.floorValue,
      priced.map(({ discount, growth }) => 100 * discount * Math.max(0, -Math.expm1(growth))),
    );
    const { probability } = figures.above.find(({ pct }) => pct === 2);
    expectWithinNoise(
      probability,
      simulate('P').map(({ growth }) => Number(growth > YEARS * Math.log(1.02))),
    );
  });
});
