import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { Estimate } from '../../src/filters/estimate.js';
import { Random } from '../../src/numerics/random.js';
import { blackTimeValue, impliedDeviation } from '../../src/pricing/black.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { expectNear, mean, rms } from '../support/near.js';
import { stepperOf } from '../support/simulation.js';

const pricerOf = (id, choices) => new Pricer(loadModel(id), figureChoicesSchema.parse(choices));
const PATHS = 20_000;

describe.each([
  ['afns-cv/clr-2010', [0.055, -0.03, -0.04, 0.025], 200],
  ['afns-sv/clr-2009', [0.048, -0.02, -0.05, 0.02], 200],
  ['swap-heston/fll-us-2015', [0.01, 0.02, 0.0006], 200],
  ['fisher-garch/begin-us-2015', [0.0001, 0.0003, 4e-6], 104],
  ['joint/us-2026', [0.03, 0, -0.01, 0.02, 0.02, -0.01, ...new Array(21).fill(0)], 50],
])('%s against simulation over two years', (id, state, steps) => {
  const step = stepperOf(id, new Random(3));
  // The joint model's state already holds the horizon's first month and a half.
  const isJoint = id.startsWith('joint');
  const years = isJoint ? 1.875 : 2;
  const paths = Array.from({ length: PATHS }, () => {
    const x = [...state];
    let y = 0;
    for (let k = 0; k < steps; k++) y += step(x, years / steps);
    return { x, y, pct: 100 * Math.expm1(y / 2) };
  });
  const share = (test) => mean(paths.map(({ pct }) => Number(test(pct))));
  const [horizon] = pricerOf(id, {
    horizons: [2],
    above: [2],
    quantiles: [0.05, 0.5, 0.9],
    density: [2],
  }).horizons(state);
  const FOUR_ERRORS = 2 / Math.sqrt(PATHS);

  it('agrees on volatility, exceedance and quantiles', () => {
    const centre = mean(paths.map(({ y }) => y));
    expectNear((50 * rms(paths.map(({ y }) => y - centre))) / horizon.volatilityPct, 1, 0.025);
    expectNear(
      horizon.above[0].probability,
      share((pct) => pct > 2),
      FOUR_ERRORS,
    );
    for (const { probability, pct } of horizon.quantiles)
      expectNear(
        share((one) => one <= pct),
        probability,
        FOUR_ERRORS,
      );
  });

  it('agrees on the density', () => {
    const { fromPct, stepPct, realWorld, priced } = horizon.density;
    let mass = 0;
    realWorld.forEach((density, i) => {
      mass += density * stepPct;
      expectNear(
        mass,
        share((pct) => pct <= fromPct + (i + 0.5) * stepPct),
        FOUR_ERRORS,
      );
    });
    // The joint model's priced jumps reach beyond the grid, so that mass is counted apart.
    const ends = {
      below: [fromPct - stepPct / 2],
      above: [fromPct + (priced.length - 0.5) * stepPct],
    };
    const [{ below, above }] = pricerOf(id, { horizons: [2], ...ends }).horizons(state);
    const beyond = isJoint ? below[0].probabilityPriced + above[0].probabilityPriced : 0;
    expectNear(mean(priced) * priced.length * stepPct + beyond, 1, 0.002);
  });

  it("agrees on the state's mean and spread", () => {
    const estimate = new Estimate(loadModel(id).stationary.size).set({ x: state, P: [] });
    const days = id.startsWith('fisher') ? 728 : Math.floor(365.25 * years);
    loadModel(id).predict(estimate, { from: 0, to: days, index: () => undefined });
    state.slice(0, isJoint ? 6 : undefined).forEach((_, i) => {
      const misses = paths.map(({ x }) => (x[i] - estimate.x[i]) / estimate.deviation(i));
      expectNear(mean(misses), 0, 0.04, `mean ${i}`);
      expectNear(rms(misses), 1, 0.04, `spread ${i}`);
    });
  });
});

describe('figures that follow from others', () => {
  const state = [0.048, -0.04, -0.05, 0.04];
  const pricer = pricerOf('afns-sv/clr-2009', {
    horizons: [0.5, 1, 5, 10, 20],
    strikes: [0, 2],
    parYields: true,
  });
  const [half, one, five, ten, twenty] = pricer.horizons(state);

  it('5y5y compounds with five years to ten', () => {
    const forward = pricer.forwards(state).find(({ startYears }) => startYears === 5);
    for (const key of ['breakevenPct', 'expectedInflationPct']) {
      expectNear((100 + five[key]) * (100 + forward[key]), (100 + ten[key]) ** 2, 1e-7);
    }
    expectNear(
      forward.riskPremiumBp,
      100 * (forward.breakevenPct - forward.expectedInflationPct),
      2e-8,
    );
  });

  it('a 0% floor is the floor, and caps keep parity with the swap', () => {
    const [atZero, atTwo] = five.options;
    expectNear(atZero.floorBp, 100 * five.floorValue, 1e-7);
    expectNear(
      atTwo.capForwardBp - atTwo.floorForwardBp,
      1e4 * ((1 + five.breakevenPct / 100) ** 5 - 1.02 ** 5),
      1e-7,
    );
  });

  it('a par bond is worth par', () => {
    const [d1, d2] = [half, one].map(({ realZeroPct, years }) =>
      Math.exp((-realZeroPct * years) / 100),
    );
    expectNear((one.realParPct / 2) * (d1 + d2) + 100 * d2, 100, 1e-9);
  });

  it('a three-month par yield is simple interest', () => {
    const [quarter] = pricerOf('afns-sv/clr-2009', { horizons: [0.25], parYields: true }).horizons(
      state,
    );
    expectNear(quarter.nominalParPct, 400 * Math.expm1(quarter.nominalZeroPct / 400), 1e-9);
  });

  it('above and below a level add up to one, under both measures', () => {
    const [{ above, below }] = pricerOf('afns-sv/clr-2009', {
      horizons: [5],
      above: [2],
      below: [2],
    }).horizons(state);
    for (const key of ['probability', 'probabilityPriced'])
      expectNear(above[0][key] + below[0][key], 1, 1e-9);
  });

  it('the ratio is priced over real-world, and long horizons are marked', () => {
    expectNear(five.deflationRatio, five.deflationPriced / five.deflation, 1e-9);
    expect([ten.extrapolated, twenty.extrapolated]).toEqual([undefined, true]);
  });
});

it('a model of the nominal rate alone gives yields and no inflation figure', () => {
  const [horizon] = pricerOf('fisher-garch/begin-us-2015-vasicek', { horizons: [1 / 52] }).horizons(
    [0.00102, 0, 0],
  );
  expectNear(horizon.nominalZeroPct, 5200 * 0.00102, 1e-4);
  expect(Object.keys(JSON.parse(JSON.stringify(horizon)))).toEqual([
    'years',
    'below',
    'above',
    'nominalZeroPct',
  ]);
});

it("Black's formula matches a textbook value and inverts far from the money", () => {
  // At the money the premium is 2Φ(σ/2) − 1.
  expectNear(blackTimeValue(0, 0.2), 0.07965567455405798, 1e-14);
  for (const moneyness of [-0.3, -0.01, 0, 0.1, 0.4]) {
    for (const guess of [1e-3, 0.1, 2])
      expectNear(impliedDeviation(moneyness, blackTimeValue(moneyness, 0.08), guess), 0.08, 1e-9);
  }
});
