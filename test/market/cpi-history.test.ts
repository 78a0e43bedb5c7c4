import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readCpi } from '../../src/sources/files/read-files.js';
import { CpiHistory, treasuryRounded } from '../../src/market/cpi-history.js';
import { parseMonth } from '../../src/market/dates.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { day } from '../support/monitors.js';

const historyOf = (months, index = 'us-cpi-u') =>
  new CpiHistory(
    index,
    Object.entries(months).map(([month, value]) => ({ month: parseMonth(month), value })),
  );

describe('the reference CPI', () => {
  const cpi = historyOf({ '2011-10': 200, '2011-11': 203.1, '2011-12': 206, '2012-01': 210 });

  it.each([
    ['2012-01-01', 200],
    ['2012-01-31', 203],
    ['2012-02-01', 203.1],
    ['2012-02-29', 205.9],
    ['2012-03-01', 206],
    ['2012-03-02', 206.12903],
  ])('on %s is %d', (date, expected) => expect(cpi.reference(day(date))).toBe(expected));

  it('is truncated to six decimals and then rounded to five', () => {
    expect([1.0000049999, 1.000005, 1.1234550001, 154.633333333].map(treasuryRounded)).toEqual([
      1, 1.00001, 1.12346, 154.63333,
    ]);
  });

  it('of a later day is settled only once its months are out, on the 15th', () => {
    expect(cpi.settledReference(day('2012-03-02'), day('2012-02-14'))).toBeUndefined();
    expect(cpi.settledReference(day('2012-03-02'), day('2012-02-15'))).toBe(206.12903);
  });

  it("takes Treasury's substitute for October 2025", () => {
    const gap = historyOf({ '2024-09': 315.301, '2025-09': 324.8, '2025-11': 324.122 });
    expect(gap.reference(day('2026-01-01'))).toBe(325.604);
    expect(gap.missingMonths(day('2026-01-02'))).toEqual([parseMonth('2025-10')]);
    expect(gap.reference(day('2028-01-01'))).toBeUndefined();
  });

  it('keeps to the first published figure, for the US index only', () => {
    const on = (value, index?) =>
      historyOf({ '2016-05': value }, index).reference(day('2016-08-01'));
    expect([on(240.229), on(240.229, 'other'), on(100)]).toEqual([240.236, 240.229, 100]);
  });
});

describeWithHistory('real history', () => {
  it("equals Treasury's reference CPI on every day", async () => {
    const cpi = new CpiHistory('us-cpi-u', await readCpi(historyFile('us/cpi_u_nsa.csv')));
    const rows = readFileSync(historyFile('us/reference_cpi_daily.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    expect(rows).toHaveLength(10_366);
    expect(rows.filter(([date, value]) => cpi.reference(day(date)) !== Number(value))).toEqual([]);
  });
});
