import { expect, test } from 'vitest';
import { parseDay } from '../../src/market/dates.js';
import { createMarkets } from '../../src/market/market.js';
import { Closer } from '../../src/service/clock.js';

const closer = (isRelayed = () => true) =>
  new Closer(createMarkets().get('us'), 10, async () => async () => isRelayed());
const open = { step: '2008-11-21', final: false };

test("a close is due once, ten minutes after New York's", async () => {
  const timer = closer();
  expect(await timer.due([open], Date.parse('2008-11-21T17:09:59-05:00'))).toBeUndefined();
  expect(await timer.due([open], Date.parse('2008-11-21T17:10:00-05:00'))).toMatchObject({
    market: 'us',
    day: parseDay('2008-11-21'),
  });
  expect(await timer.due([open], Date.parse('2008-11-21T17:11:00-05:00'))).toBeUndefined();
});

test("a weekly monitor's open week does not hold the day back", async () => {
  const week = { step: '2008-11-26', final: false };
  const due = await closer().due([week, open], Date.parse('2008-11-22T00:00Z'));
  expect(due.day).toBe(parseDay('2008-11-21'));
});

test('none is due for a closed step, or for a replay of long ago', async () => {
  expect(await closer().due([{ ...open, final: true }], Date.parse('2008-11-22'))).toBeUndefined();
  expect(await closer().due([open], Date.parse('2026-01-01'))).toBeUndefined();
});

test('a close follows an early close', async () => {
  const friday = { step: '2026-05-22', final: false };
  expect(await closer().due([friday], Date.parse('2026-05-22T14:10:00-04:00'))).toBeDefined();
});

test('a close waits for the relay', async () => {
  let isRelayed = false;
  const timer = closer(() => isRelayed);
  expect(await timer.due([open], Date.parse('2008-11-22'))).toBeUndefined();
  isRelayed = true;
  expect(await timer.due([open], Date.parse('2008-11-22'))).toBeDefined();
});
