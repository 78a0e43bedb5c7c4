import { expect, it } from 'vitest';
import { Survey } from '../../src/analysis/survey.js';
import { formatDay } from '../../src/market/dates.js';
import { day } from '../support/monitors.js';

it.each([
  ['quarter', ['2008-07-01', '2008-10-01'], ['2008-09-01', '2008-12-01']],
  ['month', ['2008-07-01', '2008-10-01'], ['2008-09-01', '2008-12-01']],
  ['month', ['2008-07-01', '2008-08-01'], ['2008-08-01', '2008-09-01']],
  ['day', ['2008-08-12', '2008-11-17'], ['2008-08-12', '2008-11-17']],
])('a survey by the %s, dated %j, counts from %j', (period, dates, released) => {
  const points = dates.map((date) => ({ day: day(date), value: 2 }));
  const { rounds } = new Survey({ name: 'made up', period, points });
  expect(rounds.map((round) => formatDay(round.day))).toEqual(released);
});
