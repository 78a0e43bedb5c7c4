import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { feed, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

// From a separate implementation, which integrates the equations on thousands of nodes.
const rows = readFileSync('test/pricing/fixtures/reference-prices.jsonl', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const PROBABILITIES = ['deflation', 'deflationPriced', 'below'];

describe.each([...new Set(rows.map(({ model }) => model))])('%s', (id) => {
  const model = loadModel(id);

  it.each(rows.filter((row) => row.model === id))('at $state over $years years', (row) => {
    const { state, years, belowPct, indexRatio } = row;
    const pricer = new Pricer(
      model,
      figureChoicesSchema.parse({ horizons: [years], below: [belowPct] }),
    );
    const [horizon] = pricer.horizons(state, indexRatio);
    const ours = {
      ...horizon,
      below: horizon.below[0].probability,
      parSpreadBp: pricer.parSpreadBp(state),
    };
    const figures = Object.keys(row).filter(
      (key) => !['model', 'state', 'belowPct', 'indexRatio'].includes(key),
    );
    for (const key of figures)
      expectNear(ours[key], row[key], PROBABILITIES.includes(key) ? 1e-8 : 1e-6, key);
    expect(ours.floorValue === undefined).toBe(row.floorValue === undefined);
  });
});

describe("the papers' figures", () => {
  it('Fleckenstein et al.: risk premia at the mean swap rates', () => {
    const watch = watchOf('swap-heston/fll-us-2015', { settings: { horizons: [1, 2, 5, 10, 30] } });
    const [{ horizons }] = feed(watch, [
      snapshot('2015-01-05', { 'inflation-swap:2y': 1.653, 'inflation-swap:30y': 2.7 }),
    ]).finals;
    [12.11, 17.74, 21.3, 21.82, 20.56].forEach((bp, i) =>
      expectNear(horizons[i].riskPremiumBp, bp, 0.006),
    );
  });

  it('Bégin: deflation when expected inflation is −0.5% a year', () => {
    const pricer = new Pricer(
      loadModel('fisher-garch/begin-us-2015'),
      figureChoicesSchema.parse({ horizons: [1, 2, 3, 5] }),
    );
    // The case does not give h, which moves these figures by up to 0.001. We take its long-run mean.
    const horizons = pricer.horizons([0, -0.005 / 52, 9.1318e-7]);
    [0.524, 0.454, 0.408, 0.345].forEach((p, i) => expectNear(horizons[i].deflation, p, 0.001));
  });
});
