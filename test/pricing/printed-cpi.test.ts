import { describe, expect, it } from 'vitest';
import { loadParameterSet } from '../../src/sources/parameter-files.js';
import { CpiHistory } from '../../src/market/cpi-history.js';
import { cpiOutlook } from '../../src/market/cpi-outlook.js';
import { parseMonth } from '../../src/market/dates.js';
import { createModel, parseParameterSet } from '../../src/models/families.js';
import { STUDENT_95TH, studentCdf } from '../../src/numerics/student.js';
import { day, feed, snapshot, tick, watchOf } from '../support/monitors.js';

const TREND = 0.024;

/** An index that grows steadily, with a season worth 1% either way, up to a month. */
function cpiThrough(last, { from = '2003-01', lastMove = 0 } = {}) {
  const months = [];
  for (let month = parseMonth(from); month <= parseMonth(last); month++) {
    const move = month === parseMonth(last) ? lastMove : 0;
    const growth =
      (TREND * (month - parseMonth('2003-01'))) / 12 + 0.01 * Math.sin((Math.PI * month) / 6);
    months.push({ month, value: 100 * Math.exp(growth + move) });
  }
  return months;
}
const outlookOn = (date, months) => cpiOutlook(new CpiHistory('us-cpi-u', months), day(date));

describe('the outlook from published CPI', () => {
  it('counts the weeks already settled, and takes the season out of them', () => {
    // May's index, out on 15 June, is the reference CPI of 1 August: a month and a half ahead.
    expect(outlookOn('2014-06-16', cpiThrough('2014-05'))).toEqual({
      settledYears: expect.closeTo(1.5 / 12, 12),
      settledGrowth: expect.closeTo((TREND * 1.5) / 12, 12),
      lastYear: expect.closeTo(TREND, 12),
    });
  });

  it('sees a month from its release, and not before', () => {
    const [calm, shocked] = [0, -0.01].map((lastMove) => cpiThrough('2014-05', { lastMove }));
    expect(outlookOn('2014-06-13', shocked)).toEqual(outlookOn('2014-06-13', calm));
    expect(outlookOn('2014-06-16', shocked).settledGrowth).toBeCloseTo(
      (TREND * 1.5) / 12 - 0.01,
      12,
    );
  });

  it('gives nothing from a stale or a short history', () => {
    expect(outlookOn('2014-06-16', cpiThrough('2014-03'))).toBeUndefined();
    expect(outlookOn('2014-06-16', cpiThrough('2014-05', { from: '2012-01' }))).toBeUndefined();
  });

  it('carries on over the month that was never published', () => {
    expect(outlookOn('2025-12-10', cpiThrough('2025-09'))).toMatchObject({
      settledYears: 0,
      settledGrowth: 0,
    });
  });
});

describe("Student's distribution", () => {
  it('matches the tables for four degrees of freedom', () => {
    expect(studentCdf(0.7407 / Math.SQRT2)).toBeCloseTo(0.75, 4);
    expect(studentCdf(-3.7469 / Math.SQRT2)).toBeCloseTo(0.01, 5);
    expect(studentCdf(STUDENT_95TH)).toBeCloseTo(0.95, 12);
  });
});

describe('the forecast of printed CPI in a reading', () => {
  const plain = loadParameterSet('afns-cv/clr-2009');
  const terms = { modelWeight: 0.5, recentWeight: 0.3, longRunPct: 3, noisePct: 1.5 };
  const withTerms = (printedCpi) => ({ ...plain, parameters: { ...plain.parameters, printedCpi } });
  const quotes = {
    'nominal-zero:1y': 0.5,
    'nominal-zero:10y': 2.7,
    'real-zero:5y': 0.2,
    'real-zero:10y': 0.6,
  };
  const readingsOf = (set, cpi, records = [snapshot('2014-06-16', quotes)]) =>
    feed(watchOf(createModel(set), { reference: { cpi } }), records).readings;

  it('blends the model with the CPI, and widens it by the noise', () => {
    const [year] = readingsOf(withTerms(terms), cpiThrough('2014-05')).at(-1).horizons;
    const variance = (year.volatilityPct / 100) ** 2;
    const modelMean = Math.log1p(year.expectedInflationPct / 100) - variance / 2;
    const rate = 0.5 * modelMean + 0.3 * TREND + 0.2 * Math.log(1.03);
    const centre = (1.5 * TREND + 10.5 * rate) / 12;
    const deviation = Math.sqrt(variance + 0.015 ** 2);
    const reach = (2.131847 * deviation) / Math.SQRT2;
    expect(year.printedCpi).toEqual({
      expectedInflationPct: expect.closeTo(100 * Math.expm1(centre), 6),
      lowPct: expect.closeTo(100 * Math.expm1(centre - reach), 5),
      highPct: expect.closeTo(100 * Math.expm1(centre + reach), 5),
      deflation: expect.closeTo(studentCdf(-centre / deviation), 8),
    });
  });

  it('leaves every other figure alone, and is given at one year only', () => {
    const [before, after] = [plain, withTerms(terms)].map((set) =>
      readingsOf(set, cpiThrough('2014-05')).at(-1),
    );
    expect(after.horizons.filter(({ printedCpi }) => printedCpi).map(({ years }) => years)).toEqual(
      [1],
    );
    after.horizons[0].printedCpi = undefined;
    expect({ ...after, epoch: '' }).toEqual({ ...before, epoch: '' });
  });

  it('is left out without CPI', () => {
    expect(readingsOf(withTerms(terms), []).at(-1).horizons[0].printedCpi).toBeUndefined();
  });

  it('moves as soon as a CPI tick comes', () => {
    const low = cpiThrough('2014-05', { lastMove: -0.01 }).at(-1).value;
    const [before, after] = readingsOf(withTerms(terms), cpiThrough('2014-04'), [
      snapshot('2014-06-17T12:00:00Z', quotes),
      tick('2014-06-17T12:30:00Z', 'cpi:2014-05', low),
    ]).map(({ horizons }) => horizons[0].printedCpi.expectedInflationPct);
    expect(before - after).toBeGreaterThan(1);
  });

  it('refuses weights that add up to more than one', () => {
    expect(() => parseParameterSet(withTerms({ ...terms, modelWeight: 0.8 }), 'mine.json')).toThrow(
      'mine.json: parameters.printedCpi: the two weights must not add up to more than 1',
    );
  });
});
