import { beforeAll, describe, expect, it } from 'vitest';
import { loadAnnuityBook } from '../../../src/sinks/annuities/books.js';
import { annuityFigures } from '../../../src/analysis/annuity/annuity.js';
import { annuityTermsSchema } from '../../../src/analysis/annuity/terms.js';
import { expectNear } from '../../support/near.js';

const MODEL = 'fisher-garch/begin-us-2015';
/** 5 February 2014: a real rate of −0.35% and expected inflation of 0.8% a year, and h = w. */
const STATE = [-0.0035 / 52, 0.008 / 52, 9.1318e-7];
const MILLION = 1e6;

const bookOf = (terms, id = MODEL) => loadAnnuityBook(id, annuityTermsSchema.parse(terms));
const simulate = (terms) => annuityFigures(bookOf(terms), STATE, () => undefined);

describe("the paper's book on 100,000 paths", () => {
  const results = {};
  beforeAll(async () => {
    results.none = await simulate({ compare: true });
    results.indexed = await simulate({ indexation: 'indexed' });
    results.floored = await simulate({ indexation: 'floored' });
  }, 600_000);

  it.each([
    ['none', 22.7, 28.0],
    ['indexed', 21.9, 25.0],
    ['floored', 23.5, 28.5],
  ])('matches a separate implementation with indexation %s', (indexation, atRisk, inTail) => {
    const { valueAtRisk, tailExpectation, standardErrors } = results[indexation];
    // Theirs is rounded to 0.1 million. Their own simulation error is not allowed for.
    const allowed = (error) => 0.05 * MILLION + 2 * error;
    expectNear(valueAtRisk, atRisk * MILLION, allowed(standardErrors.valueAtRisk));
    expectNear(tailExpectation, inTail * MILLION, allowed(standardErrors.tailExpectation));
    expect(standardErrors.tailExpectation).toBeLessThan(0.15 * MILLION);
  });

  it("ranks the tails as the paper does, the full model's the heaviest", () => {
    const { comparisons, ...full } = results.none;
    for (const key of ['valueAtRisk', 'tailExpectation']) {
      const ranked = [{ assumption: 'full', ...full }, ...comparisons].sort(
        (a, b) => b[key] - a[key],
      );
      expect(ranked.map(({ assumption }) => assumption)).toEqual([
        'full',
        'nominal-rate',
        'anticipated-inflation',
        'generalised-wilkie',
      ]);
    }
  });

  it('gives as the cost of the floor what it adds to the mean', () => {
    const { none, indexed, floored } = results;
    expectNear(floored.floorCost, floored.mean - indexed.mean, 0.01);
    expect(floored.floorCost).toBeGreaterThan(0.1 * MILLION);
    expect(indexed.floorCost).toBe(floored.floorCost);
    expect(none.floorCost).toBeUndefined();
  });

  it('puts every path in the histogram', () => {
    const { counts, beyond } = results.none.histogram;
    expect(counts.reduce((total, count) => total + count, beyond)).toBe(100_000);
  });
});

describe('an annuity book', () => {
  it('with certain rates has the mean of the actuarial sum', async () => {
    const book = bookOf({ lives: 40, age: 80, payment: 500, spreadPct: 1, paths: 20_000 });
    const still = { theta: 0.0002, nu: 0.0004, sigma: 0, gamma: 0 };
    const set = { ...book.set, parameters: { ...book.set.parameters, ...still } };
    const figures = await annuityFigures({ ...book, set }, [0.0002, 0.0004, 0], () => undefined);
    const survival = (age) => Math.exp(-Math.exp(0.0938 * (age - 87.047)));
    let expected = 0;
    for (let year = 1; year < 60; year++) {
      expected += (20_000 * survival(80 + year) * Math.exp(-0.0412 * year)) / survival(80);
    }
    expectNear(figures.mean, expected, 3 * figures.standardErrors.mean);
    expect(figures.standardErrors.mean / expected).toBeLessThan(0.001);
  });

  it('gives the same figures for the same seed, and others for another', async () => {
    const terms = { indexation: 'floored', paths: 500, seed: 7 };
    const first = await simulate(terms);
    expect(await simulate(terms)).toEqual(first);
    expect((await simulate({ ...terms, compare: true })).mean).toBe(first.mean);
    expect((await simulate({ ...terms, seed: 8 })).mean).not.toBe(first.mean);
  });

  it("with a floor has a heavier tail than under Wilkie's model, and no nominal-rate case", async () => {
    const figures = await simulate({ indexation: 'floored', paths: 4_000, compare: true });
    const [anticipated, wilkie, ...rest] = figures.comparisons;
    expect([wilkie.assumption, rest]).toEqual(['generalised-wilkie', []]);
    expect(figures.tailExpectation).toBeGreaterThan(1.3 * wilkie.tailExpectation);
    // Inflation that is known to be positive never reaches the floor.
    expect(anticipated.floorCost).toBe(0);
  });

  it.each([
    ['afns-cv/clr-2010', {}, /fisher-garch model, which afns-cv\/clr-2010 is not/],
    [`${MODEL}-wilkie`, {}, /no nominal rate/],
    [`${MODEL}-vasicek`, { indexation: 'indexed' }, /no inflation/],
  ])('is refused under %s', (id, terms, message) => {
    expect(() => bookOf(terms, id)).toThrow(message);
  });
});
