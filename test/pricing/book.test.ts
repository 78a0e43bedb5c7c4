import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { CpiHistory } from '../../src/market/cpi-history.js';
import { BookPricer } from '../../src/pricing/book.js';
import { discountFactorsOf } from '../../src/pricing/discount-factors.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { withVolatility } from '../../src/pricing/shocks.js';
import { floorsOn } from '../../src/pricing/tips-floor.js';
import { day } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

const TODAY = day('2008-11-21');
const FLAT_CPI = [7, 8, 9].map((month) => ({ month: 12 * 2008 + month, value: 200 }));
const HELD = [
  { cusip: 'MADEUP001', years: 2, ratio: 1, face: 30e6 },
  { cusip: 'MADEUP002', years: 5, ratio: 1.025, face: 50e6 },
  { cusip: 'MADEUP003', years: 9, ratio: 1.0, face: -8e6 },
].map((one) => ({ ...one, days: Math.round(365.25 * one.years) }));
const market = (years) => Math.exp(-0.03 * years);

const STATES = {
  'afns-cv/clr-2010': [0.055, -0.05, -0.04, 0.045],
  'afns-sv/clr-2009': [0.048, -0.04, -0.05, 0.04],
  'swap-heston/fll-us-2015': [-0.005, 0.01, 0.0003],
  'fisher-garch/begin-us-2015': [0, -0.0002, 9e-7],
};

function bookOf(model, state, positions = HELD, cpi = FLAT_CPI) {
  const bonds = HELD.map(({ cusip, days, ratio }) => ({
    kind: 'tips' as const,
    cusip,
    maturity: TODAY + days,
    datedDate: TODAY - 100,
    baseCpi: 200 / ratio,
  }));
  const on = { model, day: TODAY, asOf: TODAY, discount: discountFactorsOf(model) };
  const floors = floorsOn({ ...on, cpi: new CpiHistory('other', cpi) }, bonds);
  const marks = [...(floors?.values() ?? [])].map((floor) => floor.figures(state, market));
  const byCusip = new Map(bonds.map((bond) => [bond.cusip, bond]));
  const book = new BookPricer(model, positions, byCusip).figures(
    state,
    TODAY,
    floors,
    marks,
    market,
  );
  return { ...book, marks };
}

/** The book from the horizon pricer, which knows nothing of bonds. `extra` is added to inflation. */
function valuerOf(model) {
  const pricers = HELD.map(
    ({ days }) => new Pricer(model, figureChoicesSchema.parse({ horizons: [days / 365.25] })),
  );
  return (state, extra = 0) =>
    HELD.reduce((total, { days, ratio, face }, i) => {
      const grown = ratio * Math.exp(extra * model.horizon(days / 365.25));
      return total + (face * pricers[i].horizons(state, grown, market)[0].floorValue) / 100;
    }, 0);
}

describe.each(Object.entries(STATES))('a book under %s', (id, state) => {
  const model = loadModel(id);
  const book = bookOf(model, state);
  const valueAt = valuerOf(model);

  it('totals face times floor, long and short', () => {
    expect(book.floorValue).toBeGreaterThan(100_000);
    expectNear(book.floorValue, valueAt(state), 1);
    expect(book.unpriced).toEqual([]);
  });

  it('matches finite differences for each factor', () => {
    expect(book.factors).toEqual(model.stateNames);
    state.forEach((value, i) => {
      const tenth = 0.00001 / model.periodsPerYear;
      const [up, down] = [tenth, -tenth].map((by) => valueAt(state.with(i, value + by)));
      const slope = (up - down) / 0.2;
      expect(Math.abs(slope)).toBeGreaterThan(1);
      expectNear(book.perBpFactor[i] / slope, 1, 1e-3, model.stateNames[i]);
    });
  });

  it('has positions that add up to it, each its face times the figures of its bond', () => {
    const names = {
      floorValue: 'floorValue',
      perBpBreakeven: 'floorPerBpBreakeven',
      vega: 'floorVega',
    };
    for (const [name, ofBond] of Object.entries(names)) {
      expect(book.positions.reduce((total, row) => total + row[name], 0)).toBe(book[name]);
      HELD.forEach(({ face }, i) =>
        expectNear(book.positions[i][name], (face * book.marks[i][ofBond]) / 100, 1e-4, name),
      );
    }
  });

  const horizonOf = (priced, { days, ratio }) =>
    new Pricer(priced, figureChoicesSchema.parse({ horizons: [days / 365.25] })).horizons(
      state,
      ratio,
      market,
    )[0];

  it('has the vega of a shock that adds a basis point to volatilityPct and moves no rate', () => {
    HELD.forEach((position, i) => {
      const [up, down] = [1e-5, -1e-5].map((by) =>
        horizonOf(withVolatility(model, state, by), position),
      );
      expectNear(up.volatilityPct - down.volatilityPct, 0.002, 1e-6);
      expect(up.breakevenPct).toBe(down.breakevenPct);
      expect(up.expectedInflationPct).toBe(down.expectedInflationPct);
      const slope = (up.floorValue - down.floorValue) / 0.2;
      expect(slope).toBeGreaterThan(1e-5);
      expectNear(book.marks[i].floorVega / slope, 1, 1e-3);
    });
  });

  it("gives a new bond the priced probability of its maturity's horizon", () => {
    expectNear(
      book.marks[0].floorProbabilityPriced,
      horizonOf(model, HELD[0]).deflationPriced,
      1e-8,
    );
  });

  // In afns-sv the real level is also the source of volatility, so it moves more than the mean.
  if (model.family === 'afns-sv') return;
  it('matches a basis point more of inflation', () => {
    const slope = (valueAt(state, 0.0001) - valueAt(state, -0.0001)) / 2;
    expect(slope).toBeLessThan(-1_000);
    expectNear(book.perBpBreakeven / slope, 1, 1e-3);
  });
});

describe('a book', () => {
  it('under afns-sv matches the real level, moved until each breakeven has risen by a basis point', () => {
    const [model, state] = [loadModel('afns-sv/clr-2009'), STATES['afns-sv/clr-2009']];
    for (const position of HELD) {
      const choices = figureChoicesSchema.parse({ horizons: [position.days / 365.25] });
      const [up, down] = [-0.0001, 0.0001].map(
        (by) =>
          new Pricer(model, choices).horizons(state.with(3, state[3] + by), position.ratio)[0],
      );
      const perBp = (up.floorValue - down.floorValue) / (100 * (down.realZeroPct - up.realZeroPct));
      const { perBpBreakeven } = bookOf(model, state, [position]);
      expectNear(perBpBreakeven / ((position.face * perBp) / 100), 1, 0.01);
    }
  });

  it.each([
    ['afns-sv/clr-2009', [0.02, -0.04, -0.05, 0], 3],
    ['swap-heston/fll-us-2015', [-0.005, 0.01, 0], 2],
  ])('under %s gives the one-sided slope of a factor at its bound', (id, state, pinned) => {
    const model = loadModel(id);
    const valueAt = valuerOf(model);
    const slope = (valueAt(state.with(pinned, 0.000002)) - valueAt(state)) / 0.02;
    expectNear(bookOf(model, state).perBpFactor[pinned] / slope, 1, 0.01);
  });

  const [model, state] = [loadModel('afns-cv/clr-2010'), STATES['afns-cv/clr-2010']];

  it('adds up lots, and names a CUSIP that it cannot value', () => {
    const lot = { ...HELD[1], face: 25e6 };
    const book = bookOf(model, state, [lot, { ...lot, cusip: 'UNKNOWN01' }, lot]);
    const known = bookOf(model, state, [HELD[1]]);
    expect(known.bookable).toBe(true);
    expect(book).toEqual({
      ...known,
      unpriced: ['UNKNOWN01'],
      bookable: false,
      positions: [...known.positions, { cusip: 'UNKNOWN01', face: 25e6 }],
    });
  });

  it('names every bond, and gives no total, when the CPI is unknown', () => {
    expect(bookOf(model, state, HELD, [])).toEqual({
      unpriced: HELD.map(({ cusip }) => cusip),
      bookable: false,
      positions: HELD.map(({ cusip, face }) => ({ cusip, face })),
      marks: [],
    });
  });
});
