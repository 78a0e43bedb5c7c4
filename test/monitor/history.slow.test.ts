import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { readingSchema } from '../../src/monitor/reading.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { day, markets, replayFiles } from '../support/monitors.js';
import { expectNear, mean, rms } from '../support/near.js';

// From a separate implementation.
const references = readFileSync('test/monitor/fixtures/reference-history.jsonl', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const [CV, SV] = ['afns-cv/clr-2010', 'afns-sv/clr-2009'];
const ZEROS = historyFile('us/zero_yields.csv.gz');
const TERMS = ['us/tips_bonds.csv', 'us/cpi_u_nsa.csv'].map(historyFile);
const between = (readings, from, to) => readings.filter(({ step }) => step >= from && step < to);

describeWithHistory('thirty years of zero-coupon yields', () => {
  const runs = {};
  beforeAll(async () => {
    const settings = { horizons: [1, 5], below: [100 * (0.9 ** 0.2 - 1)], above: [] };
    for (const id of [CV, SV]) runs[id] = await replayFiles([ZEROS], id, { settings });
  });

  it.each(references)(
    'match the reference for $model on $step',
    async ({ model, step, state, parSpreadBp, horizons, bonds }) => {
      const reading = runs[model].finals.find((one) => one.step === step);
      state.forEach((value, i) => expectNear(reading.state[i], value, 1e-9));
      expectNear(reading.parSpreadBp, parSpreadBp, 1e-6);
      horizons.forEach((horizon, i) => {
        for (const [key, value] of Object.entries(horizon))
          expectNear(reading.horizons[i][key], value, 1e-8, key);
      });
      if (!bonds) return;
      const [withBonds] = (
        await replayFiles([ZEROS, ...TERMS], model, { wanted: (one) => one === day(step) })
      ).finals;
      for (const { cusip, ...figures } of bonds) {
        const ours = withBonds.bonds.find((bond) => bond.cusip === cusip);
        for (const [key, value] of Object.entries(figures))
          expectNear(ours[key], value, 1e-8, `${cusip} ${key}`);
      }
    },
  );

  it("reproduce the papers' figures", () => {
    const meanPct = (from, to) =>
      100 * mean(between(runs[CV].finals, from, to).map(({ horizons }) => horizons[0].deflation));
    expectNear(meanPct('2001-09', '2004'), 3.44, 0.005);
    expectNear(meanPct('2009', '2010'), 4.47, 0.005);
    expectNear(meanPct('2010', '2011'), 2.34, 0.005);
    expect(
      between(runs[CV].finals, '2008-11-13', '2008-11-14')[0].horizons[0].deflation,
    ).toBeGreaterThan(0.99995);
    expectNear(
      mean(between(runs[SV].finals, '2009', '2010').map(({ parSpreadBp }) => parSpreadBp)),
      42,
      0.5,
    );
    const tenPercentFall = between(runs[SV].finals, '2003', '2010').map(
      ({ horizons }) => horizons[1].below[0].probabilityPriced,
    );
    expectNear(Math.max(...tenPercentFall), 0.37, 0.005);
  });

  it('are degraded while the real level is pinned, and while real yields are missing', () => {
    const verdicts = (id, from, to, code) =>
      new Set(
        between(runs[id].finals, from, to).map(
          ({ health }) =>
            `${health.status} ${health.reasons.some((reason) => reason.code === code)}`,
        ),
      );
    expect(verdicts(SV, '2012', '2013', 'factor-pinned')).toEqual(new Set(['degraded true']));
    expect(verdicts(SV, '2006', '2008', 'factor-pinned')).toEqual(new Set(['ok false']));
    expect(verdicts(CV, '2020-08-24', '2022-10-08', 'quotes-missing')).toEqual(
      new Set(['degraded true']),
    );
  });

  it('are never taken for decimals, though the real curve lay at zero in August 2019', () => {
    const doubted = runs[CV].finals.filter(({ health }) =>
      health.reasons.some(({ code }) => code === 'units-doubtful'),
    );
    expect(doubted.map(({ step }) => step)).toEqual([]);
  });

  it('pass the screen, as do par yields, whose five-year breakeven is within 12 bp', async () => {
    const par = await replayFiles([historyFile('us/par_yields.csv.gz')], CV, {
      settings: { horizons: [5] },
    });
    expect([runs[CV].rejections, par.rejections, par.finals.at(-1).step]).toEqual([
      [],
      [],
      '2026-11-19',
    ]);
    const fromZeros = new Map(
      runs[CV].finals.map(({ step, horizons }) => [step, horizons[1].breakevenPct]),
    );
    const gaps = between(par.finals, '2010', '2020')
      .map(({ step, horizons }) => horizons[0].breakevenPct - fromZeros.get(step))
      .filter(Number.isFinite);
    expect(gaps.length).toBeGreaterThan(2_490);
    expect(100 * rms(gaps)).toBeLessThan(12);
  });
});

describeWithHistory("FedInvest's prices of 2026-03-24", () => {
  const fiveYearsFrom = async (file) => {
    const options = {
      settings: { horizons: [5], parYields: true },
      wanted: (step) => step === day('2026-03-24'),
    };
    const { finals, rejections } = await replayFiles([historyFile(file), ...TERMS], CV, options);
    expect(rejections).toEqual([]);
    return { ...finals[0], ...finals[0].horizons[0] };
  };

  // Treasury's five-year par yields that day were 4.03 and, real, 1.48. With one real factor the
  // model cannot reach the second even from Treasury's own curve, so bonds are held to that reading.
  it("give Treasury's nominal par yield, and the real one that its par curve leads the model to", async () => {
    const fromBonds = await fiveYearsFrom('us/formats/fedinvest_2026-03-24_resaved.csv');
    expectNear(fromBonds.nominalParPct, 4.03, 0.1);
    expectNear(fromBonds.realParPct, (await fiveYearsFrom('us/par_yields.csv.gz')).realParPct, 0.1);
    const january2031 = fromBonds.bonds.find(({ maturity }) => maturity === '2031-01-15');
    expectNear(
      fromBonds.quotedBonds.find(({ cusip }) => cusip === january2031.cusip).yieldPct,
      1.48,
      0.1,
    );
  });
});

describeWithHistory('outside surfaces of caps and floors', () => {
  const replaySurface = (date, id) =>
    replayFiles([historyFile(`derivatives/ore_market_${date}.txt`)], id, {
      market: markets.get(loadModel(id).market),
    });

  describe.each([
    ['20160205', 'swap-heston/fll-us-2015'],
    ['20160205', 'fisher-garch/begin-us-2015'],
    ['20250210', 'swap-heston/cgp-euro-2021'],
  ])('%s with %s', (date, id) => {
    it('give a finite reading with its fit errors', async () => {
      const [reading] = (await replaySurface(date, id)).finals;
      expect(readingSchema.safeParse(reading).error).toBeUndefined();
      for (const { deflation, floorValue } of reading.horizons)
        expect(deflation * floorValue).toBeGreaterThan(0);
      expect(reading.fit.slice(-2)).toMatchObject([
        { kind: 'swap', quotes: 15 },
        { kind: 'option' },
      ]);
    });
  });

  it('name the parity breaks of the 2016 euro set, and find none in 2025', async () => {
    const breaksOn = async (date) =>
      (await replaySurface(date, 'swap-heston/cgp-euro-2021')).rejections.filter(({ reason }) =>
        reason.includes('parity'),
      );
    expect((await breaksOn('20160205')).map(({ instrument }) => instrument)).toEqual(
      expect.arrayContaining(['inflation-cap:5y:2', 'inflation-floor:10y:2']),
    );
    expect(await breaksOn('20250210')).toEqual([]);
  });
});
