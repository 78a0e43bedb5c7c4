import { expect, test } from 'vitest';
import { duration, fixed, money, probability, signed, tenor } from '../../src/web/ui/format.js';
import { LocalTime } from '../../src/web/ui/local-time.js';

test.each([
  [0.4127, '41.3%'],
  [0.0005, '0.1%'],
  [1e-9, '<0.1%'],
  [0.9996, '>99.9%'],
  [undefined, '–'],
])('the probability %s reads %s', (value, text) => expect(probability(value)).toBe(text));

test('a figure that rounds to zero has no sign', () => {
  expect([fixed(-0.004, 2), signed(0.004, 2), money(-0.2)]).toEqual(['0.00', '0.00', '0']);
  expect([fixed(-1.5, 2), signed(1.5, 1, ' bp'), money(-1234.6)]).toEqual([
    '−1.50',
    '+1.5 bp',
    '−1,235',
  ]);
});

test('a missing figure is a dash with no unit', () => expect(fixed(undefined, 1, ' bp')).toBe('–'));

test('tenors and ages read as a desk says them', () => {
  expect([0.25, 1, 2.5].map(tenor)).toEqual(['3m', '1y', '2.5y']);
  expect([90e3, 600e3, 50 * 3600e3].map(duration)).toEqual(['90 seconds', '10 minutes', '2 days']);
});

test("times are in the market's zone, and an axis is labelled as finely as its ticks are spaced", () => {
  const [hour, day] = [3_600_000, 86_400_000];
  const local = LocalTime.in('America/New_York');
  const at = (hours) => Date.UTC(2008, 10, 21, hours + 5);
  const labels = [365 * day, 30 * day, day, hour].map((gap) => local.tick(at(22), gap));
  expect(labels).toEqual(['2008', 'Nov 2008', '21 Nov', '22:00']);
  expect(local.tick(at(0), hour)).toBe('21 Nov');
  expect(local.stamp(at(22))).toBe('21 Nov 2008 22:00:00 EST');
  expect(local.endOf('2008-11-21')).toBe(at(24) - 1);
});
