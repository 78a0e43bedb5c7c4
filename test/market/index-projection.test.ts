import { describe, expect, test } from 'vitest';
import { CpiHistory } from '../../src/market/cpi-history.js';
import { parseDay, parseMonth } from '../../src/market/dates.js';
import { IndexProjection } from '../../src/market/index-projection.js';

const TREND = 0.03;
const SEASON = [-7, -4, 1, 3, 4, 5, 3, 3, 3, 0, -4, -7].map((tenths) => tenths / 1000);
const indexOf = (month) => 200 * Math.exp((TREND * (month - 24_000)) / 12 + SEASON[month % 12]);

function cpiOf(first, last, spoil) {
  const months = [];
  for (let month = parseMonth(first); month <= parseMonth(last); month++) {
    months.push({ month, value: indexOf(month) * (spoil?.(month) ?? 1) });
  }
  return new CpiHistory('other', months);
}
const future = cpiOf('2005-01', '2040-01');
const trueGrowth = (from, to) => Math.log(future.reference(to) / future.reference(from));

describe('the projection of the index', () => {
  test.each(['2020-03-01', '2020-03-14', '2020-03-15', '2020-10-31'])(
    'with the true trend, gives the reference index of every later date from %s',
    (text) => {
      const day = parseDay(text);
      const projection = IndexProjection.on(future, day);
      for (let date = day; date < day + 800; date += 11) {
        const { known, years } = projection.to(date);
        expect(Math.abs(known + TREND * years - trueGrowth(day, date))).toBeLessThan(1e-5);
      }
    },
  );

  test('a print settles one more month', () => {
    const date = parseDay('2020-05-01');
    const on = (text) => IndexProjection.on(future, parseDay(text)).to(date).years;
    expect(on('2020-03-14')).toBeCloseTo(1 / 12, 12);
    expect(on('2020-03-15')).toBe(0);
  });

  test('with a monthly fixing, a swap rolls on the first and not within the month', () => {
    const on = (text) => IndexProjection.on(future, parseDay(text), undefined, 'monthly').over(1);
    expect(on('2020-03-31')).toEqual(on('2020-03-16'));
    expect(on('2020-04-01').years - on('2020-03-31').years).toBeCloseTo(1 / 12, 12);
  });

  test('one bad autumn does not become a season', () => {
    const crashed = cpiOf('2005-01', '2020-02', (month) =>
      month >= parseMonth('2015-11') ? 0.97 : 1,
    );
    const [day, date] = [parseDay('2020-03-20'), parseDay('2021-02-15')];
    const { known, years } = IndexProjection.on(crashed, day).to(date);
    expect(known + TREND * years).toBeCloseTo(trueGrowth(day, date), 5);
  });

  test('has no seasons on a short history, and is absent on a stale one', () => {
    const short = cpiOf('2019-01', '2020-02');
    expect(IndexProjection.on(short, parseDay('2020-03-20')).isSeasonal).toBe(false);
    expect(IndexProjection.on(short, parseDay('2020-05-01'))).toBeDefined();
    expect(IndexProjection.on(short, parseDay('2020-05-02'))).toBeUndefined();
  });
});
