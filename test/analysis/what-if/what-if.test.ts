import { describe, expect, it } from 'vitest';
import { loadModel } from '../../../src/sources/parameter-files.js';
import { givesReading, takeUp } from '../../../src/analysis/what-if/from-reading.js';
import { whatIf } from '../../../src/analysis/what-if/what-if.js';
import { parseMonth } from '../../../src/market/dates.js';
import { figureChoicesSchema } from '../../../src/pricing/figure-choices.js';
import { Pricer } from '../../../src/pricing/pricer.js';
import { day, feed, markets, snapshot, watchOf } from '../../support/monitors.js';
import { expectNear } from '../../support/near.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../../support/quotes.js';

const TODAY = '2008-11-19';
const SCARE = { ...moved(YIELDS, 2, 'real'), ...DERIVATIVES };
const tips = (cusip, maturity, baseCpi) => ({
  kind: 'tips',
  cusip,
  maturity: day(maturity),
  datedDate: day('2007-01-15'),
  coupon: 0.02,
  baseCpi,
});
const REFERENCE = {
  cpi: CPI,
  bonds: [tips('SETTLED01', '2008-12-15', 230), tips('YOUNG0001', '2013-04-15', 221)],
  positions: [{ cusip: 'YOUNG0001', face: 1e7 }],
};
const [CV, SV, HESTON, GARCH] = [
  'afns-cv/clr-2010',
  'afns-sv/clr-2009',
  'swap-heston/fll-us-2015',
  'fisher-garch/begin-us-2015',
];

/** Some days on the same quotes let the filter forget where it began. */
const DAYS = ['2008-11-12', '2008-11-13', '2008-11-14', '2008-11-17', '2008-11-18', TODAY];
const readingOf = (id, quotes = SCARE) =>
  feed(
    watchOf(id, { reference: REFERENCE }),
    DAYS.map((date) => snapshot(date, quotes)),
  ).finals.at(-1);

function shocked(id, shock, { reference = REFERENCE, quotes = SCARE } = {}) {
  const wanted = { model: loadModel(id), choices: figureChoicesSchema.parse({}), indexRatio: 1 };
  const start = takeUp(readingOf(id, quotes), markets.get('us'), reference, wanted);
  return { ...whatIf(start.valuation, start.before, shock), leftOut: start.leftOut };
}
const movesBp = ({ before, after }, key) =>
  after.horizons.map((horizon, i) => 100 * (horizon[key] - before.horizons[i][key]));

describe('a shock to yields', () => {
  it.each([CV, SV, HESTON, GARCH])("of nothing gives the monitor's own figures under %s", (id) => {
    const { after } = shocked(id, { nominalBp: 0 });
    const reading = readingOf(id);
    after.horizons.forEach(({ floorValue, deflation }, i) => {
      expectNear(floorValue, reading.horizons[i].floorValue, 1e-7);
      expectNear(deflation, reading.horizons[i].deflation, 1e-8);
    });
    expectNear(after.book.floorValue, reading.book.floorValue, 0.01);
  });

  it.each([
    [{ nominalBp: -40 }, -40, 0],
    [{ realBp: 25 }, 0, 25],
    [{ breakevenBp: -50 }, 0, 50],
    [{ nominalBp: 10, breakevenBp: 30 }, 10, -20],
    [{ realBp: 10, breakevenBp: 30 }, 40, 10],
    [{ nominalBp: 5, realBp: 15, breakevenBp: -10 }, 5, 15],
  ])('of %o moves nominal yields by %d and real ones by %d', (shock, nominal, real) => {
    const result = shocked(CV, shock);
    for (const move of movesBp(result, 'nominalZeroPct')) expectNear(move, nominal, 1e-4);
    for (const move of movesBp(result, 'realZeroPct')) expectNear(move, real, 1e-4);
    expect(result.followed.worstMissBp).toBeLessThan(1e-4);
  });

  it('gives what the filter gives when the quotes themselves move', () => {
    const { after } = shocked(CV, { realBp: 30 });
    const refiltered = readingOf(CV, moved(SCARE, 0.3, 'real'));
    expectNear(after.book.floorValue / refiltered.book.floorValue, 1, 0.005);
  });

  it('reports the moves that a model really made where it cannot follow', () => {
    const result = shocked(GARCH, { breakevenBp: 50 });
    const [nominal, real] = ['nominalZeroPct', 'realZeroPct'].map((key) => movesBp(result, key));
    const tenors = result.followed.tenors.filter(({ years }) => years !== 7);
    tenors.forEach((tenor, i) => {
      expectNear(tenor.nominalBp, nominal[i], 1e-6);
      expectNear(tenor.realBp, real[i], 1e-6);
    });
    expectNear(result.followed.worstMissBp, 50 - (nominal[4] - real[4]), 1e-6);
    expect(result.followed.worstMissBp).toBeGreaterThan(20);
  });

  it('stops a factor at its bound, and says so', () => {
    const { after, followed } = shocked(SV, { realBp: -600 });
    expect(after.state[3]).toBe(0);
    expect(followed.pinned).toEqual(['real level']);
    expect(followed.worstMissBp).toBeGreaterThan(20);
  });

  it("moves the market's discounting where the model has none", () => {
    const { before, after, followed } = shocked(HESTON, { nominalBp: 100, realBp: 100 });
    const ratio = after.horizons[3].floorValue / before.horizons[3].floorValue;
    expectNear(ratio, Math.exp(-0.05), 1e-7);
    expect(followed.pinned).toEqual([]);
  });

  it('is refused where it contradicts itself, or the model has no such rate', () => {
    expect(() => shocked(CV, { nominalBp: 10, realBp: 0, breakevenBp: 5 })).toThrow(/10 bp, not 5/);
    expect(() => shocked(`${GARCH}-vasicek`, { cpiPct: 1 })).toThrow(/nominal rate only/);
  });
});

describe('health', () => {
  const codesOf = ({ health }) => [health.status, ...health.reasons.map(({ code }) => code)];

  it('says so when bonds are priced again on an older CPI than the monitor had', () => {
    const cpi = CPI.filter(({ month }) => month < parseMonth('2008-08'));
    const { before, after } = shocked(CV, { realBp: 0 }, { reference: { ...REFERENCE, cpi } });
    expect(codesOf(readingOf(CV))).toEqual(['ok']);
    expect(before.bonds[1].indexRatio).not.toBe(readingOf(CV).bonds[1].indexRatio);
    expect([before, after].map(codesOf)).toEqual(Array(2).fill(['degraded', 'cpi-substituted']));
  });

  it('is no better after a shock than that of the reading shocked', () => {
    const { after } = shocked(CV, { realBp: 10 }, { quotes: { 'nominal-zero:5y': 3 } });
    expect(codesOf(after)).toEqual(['degraded', 'quotes-missing']);
  });
});

describe('a CPI print', () => {
  it.each([CV, SV])('1%% low needs 1%% more growth to escape deflation under %s', (id) => {
    const { before, after, shock } = shocked(id, { cpiPct: -1 });
    const choices = figureChoicesSchema.parse({ horizons: [1], below: [100 * (1 / 0.99 - 1)] });
    const [expected] = new Pricer(loadModel(id), choices).horizons(before.state, 0.99);
    expectNear(after.horizons[0].deflation, expected.below[0].probability, 1e-8);
    expectNear(after.horizons[0].deflationPriced, expected.below[0].probabilityPriced, 1e-8);
    expectNear(after.horizons[0].floorValue, expected.floorValue, 1e-7);
    expect(shock.cpiMonth).toBe('2008-11');
  });

  it('acts as a lower index ratio on a bond, but not on one whose payout is settled', () => {
    const { before, after } = shocked(SV, { cpiPct: -1 });
    const years = (day('2013-04-15') - day(TODAY)) / 365.25;
    const pricer = new Pricer(loadModel(SV), figureChoicesSchema.parse({ horizons: [years] }));
    const [{ floorValue }] = pricer.horizons(before.state, 0.99 * before.bonds[1].indexRatio);
    expectNear(after.book.floorValue, 1e5 * floorValue, 0.01);
    expect(before.bonds[0].floorValue).toBeGreaterThan(1);
    expect(after.bonds[0].floorValue).toBe(before.bonds[0].floorValue);
  });

  it('moves the forecast of the printed CPI in full', () => {
    const forecasts = (cpiPct, options?) => {
      const { before, after } = shocked('afns-cv/us-2025', { cpiPct }, options);
      return [before, after].map(({ horizons }) => horizons[0].printedCpi);
    };
    const [before, unmoved] = forecasts(0);
    expectNear(unmoved.deflation, before.deflation, 1e-9);
    // A print that takes the 5th percentile to zero leaves a 5% chance of deflation.
    expectNear(forecasts(100 / (1 + before.lowPct / 100) - 100)[1].deflation, 0.05, 1e-6);
    const [, low] = forecasts(-1);
    expectNear(100 + low.expectedInflationPct, 0.99 * (100 + before.expectedInflationPct), 1e-9);
    // Rebuilt bonds come with made-up CPI, which must not reach a forecast.
    expect(forecasts(-1, { reference: { bonds: [], cpi: [] } })).toEqual([before, undefined]);
  });

  it('raises the GARCH variance, more for a fall, and leaves the rates alone', () => {
    const [low, high] = [-1, 1].map((cpiPct) => shocked(GARCH, { cpiPct }));
    expect(low.after.state.slice(0, 2)).toEqual(low.before.state.slice(0, 2));
    expect(low.after.state[2]).toBeGreaterThan(high.after.state[2]);
    expect(high.after.state[2]).toBeGreaterThan(high.before.state[2]);
  });
});

describe('a reading with no list of TIPS', () => {
  const reference = { bonds: [], cpi: [], positions: REFERENCE.positions };

  it('has its bonds rebuilt, but for one about to pay', () => {
    const shock = { breakevenBp: -50, cpiPct: -0.5 };
    const rebuilt = shocked(SV, shock, { reference });
    expect(rebuilt.leftOut).toEqual(['SETTLED01']);
    expectNear(rebuilt.after.book.floorValue, shocked(SV, shock).after.book.floorValue, 0.01);
  });

  it('leaves out the bonds whose floors rest on seasons that it does not carry', () => {
    expect(shocked(HESTON, {}, { reference }).leftOut).toEqual(['SETTLED01', 'YOUNG0001']);
  });

  it('shows whether it was made with the parameters in hand', () => {
    expect(givesReading(loadModel(CV), readingOf(CV))).toBe(true);
    expect(givesReading(loadModel('afns-cv/clr-2009'), readingOf(CV))).toBe(false);
    expect(givesReading(loadModel(GARCH), readingOf(CV))).toBe(false);
  });
});
