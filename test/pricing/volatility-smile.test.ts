import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { blackTimeValue, impliedDeviation } from '../../src/pricing/black.js';
import { lawOf } from '../../src/pricing/horizon.js';
import { VolatilitySmile } from '../../src/pricing/volatility-smile.js';
import { expectNear } from '../support/near.js';

const range = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 9, numRuns: 200 });

const garch = loadModel('fisher-garch/begin-us-2015');
const STATES = fc.tuple(range(-0.001, 0.002), range(-0.002, 0.003), range(1e-8, 1e-5));
const STRIKES = [-1, 0, 1, 2, 3, 4, 5];

it('finds the deviation behind a time value, from a guess far off', () => {
  holds(range(-4, 4), range(0.002, 1), range(-1.5, 1.5), (d, deviation, miss) => {
    const timeValue = blackTimeValue(d * deviation, deviation);
    const found = impliedDeviation(d * deviation, timeValue, deviation * Math.exp(miss));
    expectNear(found / deviation, 1, 1e-9);
  });
});

it.each([1, 5, 30])('prices a list of puts over %d years as it does one by one', (years) => {
  const [together, singly] = [0, 1].map(() => lawOf(garch, 'discounted', years));
  const zs = [-0.5, ...STRIKES.map((pct) => pct / 100), 0.5].map((rate) => rate * years);
  const puts = new Float64Array(zs.length);
  holds(STATES, (state) => {
    together.puts(state, zs, puts);
    zs.forEach((z, i) => expectNear(puts[i], singly.put(state, z), 1e-10));
  });
});

it.each([1, 5, 30])(
  'gives a %d-year volatility from a centre, near or far, as from scratch',
  (years) => {
    const [helped, plain] = [0, 1].map(() => new VolatilitySmile(garch, years).across(STRIKES));
    let compared = 0;
    holds(STATES, range(-1, 1), range(-1, 1), range(-4, 0), (centre, onMean, onVariance, scale) => {
      const [R, mu, h] = centre;
      const state = [R, mu + 1e-3 * onMean * 10 ** scale, h * (1 + onVariance * 10 ** scale)];
      const expected = STRIKES.map((strike) => plain(strike)(state));
      STRIKES.forEach((strike, i) => {
        if (Number.isNaN(expected[i])) return;
        compared++;
        expectNear(helped(strike)(state, centre) / expected[i], 1, 1e-8);
      });
    });
    expect(compared).toBeGreaterThan(300);
  },
);

it('gives the same bits whatever it was asked before', () => {
  const used = new VolatilitySmile(garch, 5).across(STRIKES);
  holds(STATES, (centre) => {
    const state = centre.map((value) => value * 1.0001);
    const fresh = new VolatilitySmile(garch, 5).across(STRIKES);
    for (const strike of STRIKES) {
      expect(used(strike)(state, centre)).toBe(fresh(strike)(state, centre));
      expect(used(strike)(state)).toBe(fresh(strike)(state));
    }
  });
});
