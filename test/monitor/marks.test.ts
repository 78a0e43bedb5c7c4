import { expect, test } from 'vitest';
import { day, feed, snapshot, watchOf } from '../support/monitors.js';
import { CPI, YIELDS } from '../support/quotes.js';

const tips = (cusip, dated, maturity) => ({
  kind: 'tips',
  cusip,
  datedDate: day(dated),
  maturity: day(maturity),
  coupon: 0.02,
  baseCpi: 221,
});
const bonds = [
  tips('SETTLED01', '2003-12-15', '2008-12-15'),
  tips('SHORT0001', '2004-03-15', '2009-03-15'),
  tips('TWOYEAR01', '2005-10-15', '2010-10-15'),
  tips('FIVEYEAR1', '2008-10-15', '2013-10-15'),
  tips('NEXTYEAR1', '2009-04-15', '2014-04-15'),
  tips('LONGBOND1', '2008-01-15', '2028-01-15'),
];

function closeOf(held, quotes = {}) {
  const positions = held.map((cusip) => ({ cusip, face: 1e7 }));
  const watch = watchOf('afns-cv/clr-2010', { reference: { bonds, cpi: CPI, positions } });
  const days = [snapshot('2008-11-20', YIELDS), snapshot('2008-11-21', { ...YIELDS, ...quotes })];
  return feed(watch, days).finals.at(-1);
}
const codesOf = ({ health }) => health.reasons.map(({ code }) => code);
const flagsOf = (reading) =>
  Object.fromEntries(reading.bonds.map(({ cusip, indicative }) => [cusip, indicative]));

test('a position counts from the issue of its bond', () => {
  const reading = closeOf(['FIVEYEAR1', 'NEXTYEAR1']);
  expect(reading.book).toEqual(closeOf(['FIVEYEAR1']).book);
  expect(reading.book.bookable).toBe(true);
  expect(closeOf(['NEXTYEAR1']).book).toMatchObject({ floorValue: 0, positions: [], unpriced: [] });
});

test('an unknown CUSIP flags the book, and leaves the probabilities healthy', () => {
  const reading = closeOf(['FIVEYEAR1', 'UNKNOWN01']);
  expect(reading.book).toMatchObject({ unpriced: ['UNKNOWN01'], bookable: false });
  expect(reading.health.status).toBe('ok');
  expect(codesOf(reading)).toContain('book-incomplete');
});

test('a book is not bookable while health is not ok', () => {
  const positions = [{ cusip: 'FIVEYEAR1', face: 1e7 }];
  const watch = watchOf('afns-cv/clr-2010', { reference: { bonds, cpi: CPI, positions } });
  const [first] = feed(watch, [snapshot('2008-11-20', YIELDS)]).finals;
  expect([first.health.status, first.book.bookable]).toEqual(['warming', false]);
});

test('a floor beyond the fit is flagged on the bond, in health and on a book that holds it', () => {
  const reading = closeOf(['FIVEYEAR1', 'LONGBOND1']);
  expect(flagsOf(reading)).toEqual({ LONGBOND1: 'beyond-fit' });
  expect(reading.book).toMatchObject({ indicative: ['LONGBOND1'], bookable: false });
  expect(codesOf(reading)).toEqual(['book-indicative', 'floors-beyond-fit']);
  expect(codesOf(closeOf(['FIVEYEAR1']))).toEqual(['floors-beyond-fit']);
});

// The model is fitted to real yields of five years and more, so these quotes do not move it.
test.each([
  ['TWOYEAR01', 20, undefined],
  ['TWOYEAR01', -30, 'misses-price'],
  ['SHORT0001', 60, undefined],
  ['SHORT0001', 100, 'misses-price'],
  ['SETTLED01', 450, undefined],
])('%s quoted %d bp from the model is flagged as %s', (cusip, missBp, flag) => {
  const at = (pct) => closeOf([cusip], { [`bond-yield:${cusip}`]: pct });
  const reading = at(at(1).quotedBonds[0].modelYieldPct + missBp / 100);
  expect(reading.quotedBonds[0].distanceBp).toBeCloseTo(missBp, 4);
  expect(flagsOf(reading)[cusip]).toBe(flag);
  expect(reading.book.bookable).toBe(!flag);
  expect(codesOf(reading).includes('floors-miss-price')).toBe(Boolean(flag));
});

test('a floor whose payout is known has no delta or vega', () => {
  expect(closeOf([]).bonds[0]).toMatchObject({ floorPerBpBreakeven: 0, floorVega: 0 });
});
