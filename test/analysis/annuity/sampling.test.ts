import { describe, expect, it } from 'vitest';
import { binomial } from '../../../src/analysis/annuity/binomial.js';
import { Economy } from '../../../src/analysis/annuity/economy.js';
import { riskOf } from '../../../src/analysis/annuity/measures.js';
import { fillWithNormals } from '../../../src/analysis/annuity/ziggurat.js';
import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { normalCdf } from '../../../src/numerics/normal.js';
import { Random } from '../../../src/numerics/random.js';
import { expectNear, mean, rms } from '../../support/near.js';
import { stepperOf } from '../../support/simulation.js';

const DEVIATIONS = 4;
const spreadOf = (values) =>
  rms(
    values.map(
      (
        (centre) => (value) =>
          value - centre
      )(mean(values)),
    ),
  );

function expectShare(count, draws, chance, label) {
  const error = Math.sqrt((chance * (1 - chance)) / draws);
  expectNear(count / draws, chance, DEVIATIONS * error + 1e-12, label);
}

it('draws normals, out into both tails', () => {
  const normals = new Float64Array(4_000_000);
  fillWithNormals(new Random(1), normals);
  for (const z of [-4, -3.5, -3, -2, -1, -0.2, 0, 0.1, 0.5, 1.5, 2.5, 3.4, 4]) {
    const below = normals.reduce((count, value) => count + Number(value <= z), 0);
    expectShare(below, normals.length, normalCdf(z), `the share below ${z}`);
  }
});

describe('binomial', () => {
  it.each([
    [1, 0.3],
    [200, 0.02],
    [1_000, 0.0125],
    [400, 0.3],
    [30, 0.9],
    [5_000, 0.05],
  ])('has the distribution of %d trials at %d', (n, p) => {
    const [random, draws] = [new Random(2), 200_000];
    const counts = new Array(n + 1).fill(0);
    for (let i = 0; i < draws; i++) counts[binomial(random, n, p)]++;
    let [mass, chance, seen] = [(1 - p) ** n, 0, 0];
    for (let k = 0; k < n; mass *= ((n - k) * p) / (++k * (1 - p))) {
      chance += mass;
      seen += counts[k];
      if (chance > 1e-4 && chance < 1 - 1e-4) expectShare(seen, draws, chance, `up to ${k}`);
    }
  });

  it('copes with a hundred million trials, and with certainty', () => {
    const random = new Random(3);
    const draws = Array.from({ length: 20_000 }, () => binomial(random, 1e8, 0.2));
    expectNear(mean(draws), 2e7, (DEVIATIONS * 4_000) / Math.sqrt(20_000));
    expectNear(spreadOf(draws), 4_000, 80);
    expect([binomial(random, 7, 1), binomial(random, 7, 0)]).toEqual([7, 0]);
  });
});

it("moves the economy by years as the paper's equations do by weeks", () => {
  const [id, state, paths] = ['fisher-garch/begin-us-2015', [-0.0002, 0.0009, 2e-5], 20_000];
  const { parameters } = loadParameterSet(id);
  const economy = new Economy({ parameters, state }, new Random(4), new Random(5));
  const step = stepperOf(id, new Random(6));
  const [yearly, weekly] = [[], []];
  for (let path = 0; path < paths; path++) {
    economy.restart();
    for (let year = 0; year < 2; year++) economy.advanceYear();
    yearly.push([economy.logInterest, economy.logIndex]);
    const [x, sums] = [[...state], [0, 0]];
    for (let week = 0; week < 104; week++) {
      sums[1] += step(x);
      sums[0] += x[0] + x[1];
    }
    weekly.push(sums);
  }
  for (const pick of [([rate]) => rate, ([, index]) => index, ([rate, index]) => index - rate]) {
    const [ours, theirs] = [yearly.map(pick), weekly.map(pick)];
    const spread = spreadOf(theirs);
    expectNear(mean(ours), mean(theirs), DEVIATIONS * spread * Math.sqrt(2 / paths));
    expectNear(spreadOf(ours), spread, DEVIATIONS * spread * Math.sqrt(1 / paths));
  }
});

describe('risk measures', () => {
  it('of the numbers 1 to 1,000 are those worked by hand', () => {
    const risk = riskOf(
      Float64Array.from({ length: 1_000 }, (_, i) => 1_000 - i),
      0.95,
    );
    expect([risk.mean, risk.valueAtRisk]).toEqual([500.5, 950]);
    expectNear(risk.tailExpectation, 975.5, 1e-9);
    const counts = [49, ...new Array(19).fill(50)];
    expect(risk.histogram).toEqual({ from: 0, step: 50, counts, beyond: 1 });
  });

  it('of a certain amount have no error', () => {
    const risk = riskOf(new Float64Array(500), 0.95);
    expect(risk.standardErrors).toEqual({ mean: 0, valueAtRisk: 0, tailExpectation: 0 });
    expect(risk.histogram.counts).toEqual([500]);
  });

  it('have errors that match their scatter from seed to seed', () => {
    const risks = Array.from({ length: 300 }, (_, seed) => {
      const random = new Random(seed);
      const values = Float64Array.from({ length: 4_000 }, () => Math.exp(0.4 * random.normal()));
      return riskOf(values, 0.95, Float64Array.from(values, Math.log));
    });
    for (const key of ['mean', 'valueAtRisk', 'tailExpectation', 'floorCost']) {
      const claimed = rms(risks.map(({ standardErrors }) => standardErrors[key]));
      expectNear(claimed / spreadOf(risks.map((risk) => risk[key])), 1, 0.15, key);
    }
  });
});
