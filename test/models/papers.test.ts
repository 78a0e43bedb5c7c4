import { describe, expect, it } from 'vitest';
import { createModel } from '../../src/models/families.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { loadModel, loadParameterSet } from '../../src/sources/parameter-files.js';
import { replayFiles } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

const FLL = 'swap-heston/fll-us-2015';
const BEGIN = 'fisher-garch/begin-us-2015';
const verdict = ({ health }) => [health.status, ...health.reasons.map(({ code }) => code)];

async function lastReading(name, model, options = {}) {
  const { finals } = await replayFiles([`test/models/fixtures/${name}.csv`], model, options);
  return finals.at(-1);
}

function withErrors(id, errors) {
  const set = loadParameterSet(id);
  return createModel({ ...set, errors: { ...set.errors, ...errors } });
}

describe('Fleckenstein, Longstaff and Lustig', () => {
  it.each(['average-surface', 'lower-long-volatilities'])(
    'keep their promise on the %s',
    async (name) => expect(verdict(await lastReading(name, FLL))).toEqual(['ok']),
  );

  it("read Table 7's volatilities off the surface that was made from it", async () => {
    const table = { 1: 1.422, 2: 1.556, 3: 1.396, 5: 1.548, 7: 1.59, 10: 1.648, 30: 1.449 };
    const settings = { horizons: Object.keys(table).map(Number) };
    const { horizons } = await lastReading('average-surface', FLL, { settings });
    for (const { years, marketVolatilityPct } of horizons) {
      expectNear(marketVolatilityPct, table[years], 0.002, `${years} years`);
    }
  });

  it("cannot follow calm options, say so, and show the market's figure beside theirs", async () => {
    const reading = await lastReading('calm-options', FLL);
    expect(verdict(reading)).toEqual(['degraded', 'factor-pinned']);
    const fiveYears = reading.horizons.find(({ years }) => years === 5);
    expect(fiveYears.deflationPriced).toBeGreaterThan(0.01);
    // The premiums are Black's at a volatility of 1.2%, around a swap at 1.95%.
    const deviation = 0.012 * Math.sqrt(5);
    const d = (-5 * Math.log(1.0195)) / deviation + deviation / 2;
    expectNear(fiveYears.marketDeflationPriced, normalCdf(d), 5e-6);
  });

  it('say that their 9% on swaps alone rests on a variance that they have not seen', async () => {
    const reading = await lastReading('swaps-alone', FLL);
    expect(verdict(reading).slice(0, 2)).toEqual(['degraded', 'volatility-unobserved']);
    expectNear(reading.horizons[0].deflation, 0.0890823641, 1e-9);
    expect(reading.horizons[0].marketDeflationPriced).toBeUndefined();
  });

  it('are degraded by forward premiums taken for spot, though the rest fit', async () => {
    const reading = await lastReading('forward-premiums', FLL);
    expect(verdict(reading)).toEqual(expect.arrayContaining(['degraded', 'premiums-doubtful']));
  });
});

describe('Bégin', () => {
  it("gives the paper's 1, 1, 2 and 4% with Wilkie's model", async () => {
    const { horizons } = await lastReading('wilkie-swaps', `${BEGIN}-wilkie`);
    const percents = horizons.slice(0, 4).map(({ deflation }) => Math.round(100 * deflation));
    expect(percents).toEqual([1, 1, 2, 4]);
  });

  it('is a poor fit to flat 2% swaps, however wide the errors', async () => {
    expect(verdict(await lastReading('flat-swaps', BEGIN))).toContain('poor-fit');
    const { health } = await lastReading(
      'flat-swaps',
      withErrors(BEGIN, { zetaB: 1, zetaF: 0.03 }),
    );
    expect(health.status).toBe('degraded');
    expect(health.reasons).toContainEqual({
      code: 'poor-fit',
      message: expect.stringMatching(/inflation swaps by \d+ bp, where no model may miss by more/),
    });
  });
});

describe("a parameter file's option errors", () => {
  it.each([
    [undefined, 1],
    ['cumulative', 1],
    ['annualised', Math.sqrt(10)],
    ['average', 10],
  ])('in the unit %s are %d times as large in the log index at ten years', (unit, multiple) => {
    const model = withErrors(FLL, { volatilityBp: { '10y': 20 }, volatilityUnit: unit });
    expectNear(model.errorOf({ curve: 'option', years: 10 }), 0.002 * multiple, 1e-15);
  });
});

// A checkpoint opens only under the fingerprint that it was made with.
it.each([
  [FLL, 'cee391151c7a'],
  ['swap-heston/cgp-euro-2021', '30f6abae9b79'],
  [`${BEGIN}-wilkie`, 'a916984dae12'],
])('the corrected set %s keeps the fingerprint that it was released with', (id, released) =>
  expect(loadModel(id).fingerprint).toBe(released),
);
