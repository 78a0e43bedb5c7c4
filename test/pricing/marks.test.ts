import { describe, expect, it } from 'vitest';
import { givesReading, takeUp } from '../../src/analysis/what-if/from-reading.js';
import { valued } from '../../src/analysis/what-if/valuation.js';
import { whatIf } from '../../src/analysis/what-if/what-if.js';
import { bumped } from '../../src/numerics/affine.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { day, feed, markets, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const TODAY = '2008-11-19';
/** Whole numbers of days at 365.25 a year, so that each bond matures at a horizon. */
const YEARS = [4, 8];
const bonds = YEARS.map((years) => ({
  kind: 'tips',
  cusip: `MADEUP00${years}`,
  datedDate: day('2008-10-15'),
  maturity: day(TODAY) + 365.25 * years,
  coupon: 0.02,
  baseCpi: 224,
}));
const reference = { cpi: CPI, bonds, positions: bonds.map(({ cusip }) => ({ cusip, face: 1e7 })) };
const QUOTES = { ...moved(YIELDS, 1, 'real'), ...DERIVATIVES };

describe.each([
  'joint/us-2026',
  'afns-cv/us-2025',
  'afns-sv/us-2025',
  'swap-heston/fll-us-2015',
  'fisher-garch/begin-us-2015',
])("a monitor's marks under %s", (id) => {
  const days = ['2008-11-12', '2008-11-18', TODAY].map((date) => snapshot(date, QUOTES));
  const reading = feed(watchOf(id, { reference }), days).finals.at(-1);
  const choices = figureChoicesSchema.parse({ horizons: YEARS });
  const wanted = { model: loadModel(id), choices, indexRatio: 1 };
  const { valuation, before } = takeUp(reading, markets.get('us'), reference, wanted);
  const bothWays = (name) =>
    [0.1, -0.1].map((by) => whatIf(valuation, before, { [name]: by }).after);
  const change = ([up, down], pick) => pick(up) - pick(down);

  it("have the delta of a small shock, for each basis point that it moved the bond's breakeven", () => {
    const sides = bothWays('breakevenBp');
    reading.bonds.forEach(({ floorValue, floorPerBpBreakeven }, i) => {
      const bp = 1e4 * change(sides, ({ horizons }) => Math.log1p(horizons[i].breakevenPct / 100));
      // Some models cannot move breakeven with nominal yields quite still, as the delta has them.
      const nominal = change(sides, ({ horizons }) => (horizons[i].nominalZeroPct ?? 0) / 100);
      const gain = change(sides, ({ bonds }) => bonds[i].floorValue);
      const slope = (gain + floorValue * YEARS[i] * nominal) / bp;
      expect(slope).toBeLessThan(-1e-5);
      expectNear(floorPerBpBreakeven / slope, 1, 1e-3);
    });
  });

  it('have the vega of a small shock, for each basis point that it moved volatilityPct', () => {
    const sides = bothWays('volatilityBp');
    reading.bonds.forEach(({ floorVega }, i) => {
      const bp = 100 * change(sides, ({ horizons }) => horizons[i].volatilityPct);
      expectNear(floorVega / (change(sides, ({ bonds }) => bonds[i].floorValue) / bp), 1, 1e-3);
    });
  });

  it('have the slopes of small moves in each factor', () => {
    const { perBpFactor, floorValue } = reading.book;
    const hundredth = 1e-6 / valuation.model.periodsPerYear;
    perBpFactor.forEach((slope, i) => {
      const sides = [hundredth, -hundredth].map((by) =>
        valued({ ...valuation, state: bumped(reading.state, i, by) }),
      );
      const found = change(sides, ({ figures }) => figures.book.floorValue) / 0.02;
      expectNear(slope, found, 1e-3 * Math.abs(found) + 1e-7 * floorValue, reading.book.factors[i]);
    });
  });

  it('fall as the next CPI print rises', () => {
    expect(change(bothWays('cpiPct'), ({ book }) => book.floorValue)).toBeLessThan(0);
  });
});

it("prices a weekend's tick again with the CPI of its Monday, as the monitor did", () => {
  const id = 'swap-heston/fll-us-2015';
  const saturday = [snapshot('2008-09-13T15:00:00Z', QUOTES)];
  const [reading] = feed(watchOf(id, { reference }), saturday, { end: false }).readings;
  expect(givesReading(loadModel(id), reading, markets.get('us'), CPI)).toBe(true);
});
