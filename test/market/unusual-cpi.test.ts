import { expect, test } from 'vitest';
import { assumedRelease, CpiHistory } from '../../src/market/cpi-history.js';
import { formatMonth, parseMonth } from '../../src/market/dates.js';
import { unusualPrints } from '../../src/market/unusual-cpi.js';

/** The months in doubt as each one after the first comes out, given each one's move in percent. */
function doubts(index, first, ...moves) {
  let value = 100;
  const months = [0, ...moves].flatMap((pct, i) =>
    pct === undefined ? [] : { month: parseMonth(first) + i, value: (value *= 1 + pct / 100) },
  );
  const cpi = new CpiHistory(index, months);
  return months
    .slice(1)
    .map(({ month }) => unusualPrints(cpi, assumedRelease(month)))
    .map((prints) => prints.map(({ month }) => formatMonth(month)).join());
}

test.each([
  ['us-cpi-u', '2008-09', -1.01, -1.915, -1.03],
  ['us-cpi-u', '1973-07', 1.81],
  ['us-cpi-u', '2022-02', 1.34, 0.56, 1.1, 1.37],
  ['us-cpi-u', '2025-09', undefined, -0.21],
  ['euro-hicpxt', '2014-12', -1.59, 0.6, 1.15],
  ['euro-hicpxt', '2021-12', 0.3, 0.9, 2.49],
  ['other', '2022-03', 3.4],
])('the largest true moves of %s, after %s, are not in doubt', (index, first, ...moves) => {
  expect(doubts(index, first, ...moves).join('')).toBe('');
});

test.each([
  ['us-cpi-u', 2],
  ['us-cpi-u', -2],
  ['us-cpi-u', -5.4],
  ['euro-hicpxt', 2],
])('a move in %s of %d percent is', (index, pct) => {
  expect(doubts(index, '2026-04', pct)).toEqual(['2026-05']);
});

test('a mistyped month stays in doubt while it is used, and the next is not blamed', () => {
  const expected = ['2026-05', '2026-05', '2026-05', ''];
  expect(doubts('us-cpi-u', '2026-04', -5, 5.5, 0.2, 0.2)).toEqual(expected);
  expect(doubts('us-cpi-u', '2026-04', 2.2, -1.7, 0.2, 0.2)).toEqual(expected);
});

test('the next print settles one by staying at its level', () => {
  expect(doubts('us-cpi-u', '2026-04', -2.5, -0.5)).toEqual(['2026-05', '']);
});
