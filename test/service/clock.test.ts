import { expect, test } from 'vitest';
import { parseDay } from '../../src/market/dates.js';
import { createMarkets } from '../../src/market/market.js';
import { Closer } from '../../src/service/clock.js';

const closer = () => new Closer(createMarkets().get('us'), 10);
const open = { step: '2008-11-21', final: false };

test("a close is due once, ten minutes after New York's", () => {
  const timer = closer();
  expect(timer.due([open], Date.parse('2008-11-21T17:09:59-05:00'))).toBeUndefined();
  expect(timer.due([open], Date.parse('2008-11-21T17:10:00-05:00'))).toMatchObject({
    market: 'us',
    day: parseDay('2008-11-21'),
  });
  expect(timer.due([open], Date.parse('2008-11-21T17:11:00-05:00'))).toBeUndefined();
});

test("a weekly monitor's open week does not hold the day back", () => {
  const week = { step: '2008-11-26', final: false };
  const due = closer().due([week, open], Date.parse('2008-11-22T00:00Z'));
  expect(due.day).toBe(parseDay('2008-11-21'));
});

test('none is due for a closed step, or for a replay of long ago', () => {
  expect(closer().due([{ ...open, final: true }], Date.parse('2008-11-22'))).toBeUndefined();
  expect(closer().due([open], Date.parse('2026-01-01'))).toBeUndefined();
});
