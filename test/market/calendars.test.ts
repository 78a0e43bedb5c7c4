import { describe, expect, it } from 'vitest';
import { formatDay } from '../../src/market/dates.js';
import { BUILT_IN_MARKETS, Market } from '../../src/market/market.js';
import { day, markets } from '../support/monitors.js';

const us = markets.get('us');
const dayOf = (time, market = us) => formatDay(market.tradingDayOf(Date.parse(time)));
const daysOf = (year) => Array.from({ length: 365 }, (_, i) => day(`${year}-01-01`) + i);
const shutWeekdays = (market, year) =>
  daysOf(year)
    .filter((each) => !market.trades(each) && new Date(each * 86_400_000).getUTCDay() % 6 > 0)
    .map((each) => formatDay(each).slice(5))
    .join(' ');

describe('the US bond market in 2026', () => {
  it('shuts on its holidays, but opens on a Good Friday that brings the jobs report', () => {
    expect(shutWeekdays(us, 2026)).toBe(
      '01-01 01-19 02-16 05-25 06-19 07-03 09-07 10-12 11-11 11-26 12-25',
    );
    expect(us.trades(day('2025-04-18'))).toBe(false);
  });

  it('closes early', () => {
    const early = daysOf(2026).filter((each) => us.endOf(each) < us.closeOf(each));
    expect(early.map((each) => new Date(us.endOf(each)).toISOString().slice(5, 16))).toEqual([
      '04-03T16:00',
      '05-22T18:00',
      '07-02T18:00',
      '11-27T19:00',
      '12-24T19:00',
      '12-31T19:00',
    ]);
  });

  it.each([
    ['2026-05-21T17:00:00-04:00', '2026-05-21'],
    ['2026-05-21T17:00:00.001-04:00', '2026-05-22'],
    ['2026-05-22T14:00:00-04:00', '2026-05-22'],
    ['2026-05-22T14:00:01-04:00', '2026-05-26'],
    ['2026-05-25T04:00:00-04:00', '2026-05-26'],
    ['2026-04-03T09:00:00-04:00', '2026-04-03'],
  ])('gives a tick at %s to %s', (time, expected) => {
    expect(dayOf(time)).toBe(expected);
  });

  it('leaves a dated row on its own weekday', () => {
    const dated = (date) => formatDay(us.tradingDayOf(us.closeOf(day(date))));
    expect(['2026-05-22', '2026-05-23', '2026-05-25'].map(dated)).toEqual([
      '2026-05-22',
      '2026-05-25',
      '2026-05-25',
    ]);
  });
});

it("keeps TARGET's holidays for the euro", () => {
  expect(shutWeekdays(markets.get('euro'), 2025)).toBe('01-01 04-18 04-21 05-01 12-25 12-26');
});

it("takes a desk's own calendar and holidays", () => {
  const terms = { ...BUILT_IN_MARKETS.us, calendar: 'weekdays', holidays: ['2026-05-26'] };
  expect(shutWeekdays(new Market('desk', terms), 2026)).toBe('05-26');
});
