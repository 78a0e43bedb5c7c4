import { beforeAll, describe, expect, it } from 'vitest';
import { Estimate } from '../../../src/filters/estimate.js';
import { createModel } from '../../../src/models/families.js';
import { JUMP_MARKS, VARIANCE_MARKS } from '../../../src/models/joint/state.js';
import { Random } from '../../../src/numerics/random.js';
import { figureChoicesSchema } from '../../../src/pricing/figure-choices.js';
import { Pricer } from '../../../src/pricing/pricer.js';
import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { cpiThrough, JOINT, jointStepper, PAR_YIELDS, SEASON } from '../../support/joint.js';
import { day, feed, snapshot, watchOf } from '../../support/monitors.js';
import { moved } from '../../support/quotes.js';
import { expectNear, mean, rms } from '../../support/near.js';

// The shipped set with unscaled variance, as the equations have it, and jumps often enough to count.
const shipped = loadParameterSet(JOINT);
const tails = { varianceScale: { '5y': 1 }, jumpsPerYear: 0.05, jumpSd: 0.06 };
const p = { ...shipped.parameters, tails };
const model = createModel({ ...shipped, parameters: p });

// On 16 April the reference index is January and a half, and March has just come out. A month's
// CPI is the model's index in the middle of the next month, so April's lies one month ahead.
const TODAY = '2024-04-16';
const cpi = cpiThrough(2024, 3);
const MARCH = cpi.at(-1);
const reference = (cpi.at(-3).value + cpi.at(-2).value) / 2;
const tips = (cusip, maturity, baseCpi) => ({
  ...{ kind: 'tips', cusip, datedDate: day('2020-01-15'), maturity: day(maturity) },
  ...{ coupon: 0.01, baseCpi },
});
const BONDS = [
  tips('JUNE2024A', '2024-06-16', MARCH.value * 1.001),
  tips('JAN2025AA', '2025-01-16', reference * 1.02),
  tips('APR2028AA', '2028-10-16', reference),
];

const PATHS = 60_000;
const STEPS_A_MONTH = 2;
const MONTHS = 60;

/** For each path, the index and the discount factor at the middle of each coming month. */
function simulate(state, priced, jumpsPerYear = tails.jumpsPerYear) {
  const random = new Random(13);
  const step = jointStepper(p, random, priced);
  const dt = 1 / (12 * STEPS_A_MONTH);
  const season = (k) => SEASON[(MARCH.month + k) % 12] - SEASON[MARCH.month % 12];
  const adjustedToday =
    (Math.log(cpi.at(-3).value) - SEASON[0] + Math.log(cpi.at(-2).value) - SEASON[1]) / 2;
  const start = adjustedToday + state[6] + SEASON[MARCH.month % 12];
  return Array.from({ length: PATHS }, () => {
    const x = state.slice(0, 6);
    const [index, discount] = [[MARCH.value], [1]];
    let [q, R] = [start, 0];
    for (let k = 1; k <= MONTHS * STEPS_A_MONTH; k++) {
      if (priced) {
        if (random.uniform() < jumpsPerYear * dt) x[5] += tails.jumpSd * random.normal();
        // The drift that keeps jumps out of the forward.
        const reach = -Math.expm1(-p.gapReversion * (k - 0.5) * dt) / p.gapReversion;
        q -= jumpsPerYear * dt * Math.expm1((tails.jumpSd * reach) ** 2 / 2);
      }
      const { growth, interest } = step(x, dt);
      [q, R] = [q + growth, R + interest];
      if (k % STEPS_A_MONTH > 0) continue;
      index.push(Math.exp(q + season(index.length)));
      discount.push(Math.exp(-R));
    }
    // On the 16th, k months on, the reference index is halfway from month k − 2 to month k − 1.
    const referenceAt = (k) => (index[k - 2] + index[k - 1]) / 2;
    return [2, 9, 12, 54, 60].map((k) => ({ k, reference: referenceAt(k), discount: discount[k] }));
  });
}

/** Within four standard errors, and 2% for Euler's steps. */
function expectMean(actual, paths, months, payoff) {
  const values = paths.map((path) => payoff(path.find(({ k }) => k === months)));
  const centre = mean(values);
  const error = rms(values.map((value) => value - centre)) / Math.sqrt(PATHS);
  expect(error).toBeLessThan(0.04 * Math.abs(centre));
  expectNear(actual, centre, 4 * error + 0.02 * Math.abs(centre));
}

describe('the joint model against plain simulation of its equations', () => {
  let reading, realWorld, priced;
  beforeAll(() => {
    const watch = watchOf(model, {
      reference: { cpi, bonds: BONDS },
      settings: { horizons: [1, 5] },
    });
    // Breakeven near 1%, so that every floor is worth something.
    [reading] = feed(watch, [snapshot(TODAY, moved(PAR_YIELDS, 1.4, 'real'))]).finals;
    [realWorld, priced] = [false, true].map((isPriced) => simulate(reading.state, isPriced));
  });
  const floorOver = (base) => (at) => 100 * at.discount * Math.max(0, 1 - at.reference / base);
  const below = (level) => (at) => Number(at.reference <= level);

  it.each([1, 5])('agrees on the %i-year probabilities, floor, swap and yield', (years) => {
    const horizon = reading.horizons.find((one) => one.years === years);
    const months = 12 * years;
    expectMean(horizon.above[0].probability, realWorld, months, (at) =>
      Number(at.reference > reference * 1.02 ** years),
    );
    if (years === 1) expectMean(horizon.deflation, realWorld, months, below(reference));
    expectMean(horizon.deflationPriced, priced, months, below(reference));
    expectMean(horizon.floorValue, priced, months, floorOver(reference));

    const ends = priced.map((path) => path.find(({ k }) => k === months));
    const bond = mean(ends.map(({ discount }) => discount));
    const forward = mean(ends.map((at) => (at.discount * at.reference) / reference)) / bond;
    expectNear(horizon.nominalZeroPct, (-100 * Math.log(bond)) / years, 0.03);
    expectNear(horizon.breakevenPct, 100 * (forward ** (1 / years) - 1), 0.04);
  });

  it.each([
    ['within the first month unpublished', 0, 2],
    ['at a seasonal low', 1, 9],
    ['in four and a half years', 2, 54],
  ])('agrees on the floor of a TIPS that matures %s', (_, i, months) => {
    const { cusip, baseCpi } = BONDS[i];
    const bond = reading.bonds.find((one) => one.cusip === cusip);
    expectMean(bond.floorValue, priced, months, floorOver(baseCpi));
    expectMean(bond.floorProbabilityPriced, priced, months, below(baseCpi));
    if (months < 12) expectMean(bond.floorProbability, realWorld, months, below(baseCpi));
  });

  it('takes a jump mark as a multiple of the rate of jumps, and no mark moves a swap', () => {
    const pricer = new Pricer(model, figureChoicesSchema.parse({ horizons: [5] }));
    const [jumpy] = pricer.horizons([...reading.state].fill(2, JUMP_MARKS));
    expectMean(
      jumpy.floorValue,
      simulate(reading.state, true, 3 * tails.jumpsPerYear),
      60,
      floorOver(reference),
    );
    const [marked] = pricer.horizons([...reading.state].fill(2, VARIANCE_MARKS));
    expect(marked.breakevenPct).toBe(reading.horizons[1].breakevenPct);
    expect(marked.deflation).toBe(reading.horizons[1].deflation);
  });

  it("predicts the factors' mean and spread", () => {
    const step = jointStepper(p, new Random(5), false);
    const ends = Array.from({ length: 20_000 }, () => {
      const x = reading.state.slice(0, 7);
      for (let k = 0; k < 100; k++) x[6] += step(x, 0.02).growth;
      return x;
    });
    const estimate = Estimate.of(reading.state.slice(0, 9), []);
    model.predict(estimate, { from: 0, to: 730, index: () => undefined });
    for (let i = 0; i < 7; i++) {
      const deviation = estimate.deviation(i);
      expectNear(mean(ends.map((x) => x[i])), estimate.x[i], 0.04 * deviation);
      expectNear(rms(ends.map((x) => x[i] - estimate.x[i])) / deviation, 1, 0.03);
    }
  });
});
