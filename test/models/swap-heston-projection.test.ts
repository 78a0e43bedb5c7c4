import { describe, expect, it } from 'vitest';
import { evaluate } from '../../src/numerics/affine.js';
import { momentsAt } from '../../src/pricing/horizon.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { feed, markets, replayFiles, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

const EURO = 'swap-heston/cgp-euro-2021';
const US = 'swap-heston/fll-us-2015';
const ROLL = 'test/models/fixtures/euro-month-roll.csv';
const SEASONS = [-10, -7, 2, 5, 5, 5, -1, 0, 2, 2, -2, -1].map((tenths) => tenths / 1000);
const JANUARY_2021 = 12 * 2021;

/** Up to February 2021: a trend of 1.4% a year with seasons, and a leap in that January. */
const cpiOf = (months, leap) =>
  Array.from({ length: months }, (_, i) => JANUARY_2021 + 1 - i)
    .map((month) => {
      const trend = (0.014 * (month - JANUARY_2021)) / 12 + (month >= JANUARY_2021 ? leap : 0);
      return { month, value: 100 * Math.exp(trend + SEASONS[month % 12]) };
    })
    .reverse();

async function aroundTheRoll(reference, files = [ROLL]) {
  const { finals } = await replayFiles(files, EURO, { market: markets.get('euro'), reference });
  const [before, after] = finals.slice(-2);
  return { before, after, chances: [before, after].map(({ horizons }) => horizons[0].deflation) };
}

describe('euro swaps that move to the next month on 1 April', () => {
  it('leave the state and the probability where they were, given the CPI', async () => {
    const { before, after, chances } = await aroundTheRoll({ cpi: cpiOf(132, 0.01) });
    expectNear(chances[1], chances[0], 0.01);
    expectNear(after.state[0], before.state[0], 0.0005);
  });

  it.each([
    ['no CPI', 0, []],
    ['too little CPI to show the seasons', 24, ['seasons-assumed']],
  ])("give the papers' jump with %s", async (_, months, notes) => {
    const { after, chances } = await aroundTheRoll({ cpi: cpiOf(months, 0.01) });
    expect(chances.map((chance) => (100 * chance).toFixed(1))).toEqual(['11.7', '20.0']);
    const codes = after.health.reasons.map(({ code }) => code);
    expect(codes.filter((code) => code.endsWith('-assumed'))).toEqual(notes);
  });

  describeWithHistory('on the real index', () => {
    // The made-up swaps drop by 1%, a little less than the real January's surprise.
    it('move the probability by under a third of that jump', async () => {
      const { chances } = await aroundTheRoll({}, [
        ROLL,
        historyFile('derivatives/ore_hicpxt_fixings.csv'),
      ]);
      expectNear(chances[1], chances[0], (0.2 - 0.117) / 3);
    });
  });
});

describe('US swaps on 16 March 2021, with January and February published', () => {
  const SWAPS = { 'inflation-swap:2y': 2, 'inflation-swap:3y': 2, 'inflation-swap:30y': 2.3 };
  const readingWith = (cpi, quotes = SWAPS, horizons = [2], date = '2021-03-16') =>
    feed(watchOf(US, { reference: { cpi }, settings: { horizons } }), [snapshot(date, quotes)])
      .finals[0];

  it('are repriced, and owe nothing of a published leap to expected inflation', () => {
    // The day's reference index is 15/31 of the way through January, so the rest of a leap is to come.
    const toCome = (0.01 * 16) / 31;
    const higher = Object.fromEntries(
      Object.entries(SWAPS).map(([name, pct]) => {
        const years = parseInt(name.split(':')[1]);
        return [name, (100 + pct) * Math.exp(toCome / years) - 100];
      }),
    );
    const [calm, leapt] = [readingWith(cpiOf(132, 0)), readingWith(cpiOf(132, 0.01), higher)];
    expectNear(leapt.horizons[0].breakevenPct, higher['inflation-swap:2y'], 0.001);
    expectNear(leapt.state[0], calm.state[0], 5e-5);
    expectNear(leapt.state[1], calm.state[1], 5e-5);
  });

  it('know for certain whether the index falls over a month that is published', () => {
    const chanceWith = (leap) =>
      readingWith(cpiOf(132, leap), SWAPS, [1 / 12]).horizons[0].deflation;
    expectNear(chanceWith(0.01), 0, 1e-8);
    expectNear(chanceWith(-0.01), 1, 1e-8);
  });

  it("spread an option's variance over the time that is not yet published", () => {
    const quotes = { ...SWAPS, 'nominal-zero:3y': 0, 'inflation-floor:3y:2': 130 };
    const { state, horizons } = readingWith(cpiOf(132, 0), quotes, [3]);
    const { variance } = momentsAt(loadModel(US), 'priced', 3 - (1 + 16 / 31) / 12);
    const volatilityPct = (100 * Math.sqrt(evaluate(variance, state))) / 3;
    expectNear(volatilityPct, horizons[0].marketVolatilityPct, 1e-4);
  });

  it('say when the CPI has fallen behind', () => {
    const { health } = readingWith(cpiOf(132, 0), SWAPS, [2], '2021-06-16');
    expect(health.reasons.map(({ code }) => code)).toContain('cpi-assumed');
  });
});
