import { expect, test } from 'vitest';
import {
  duration,
  fixed,
  money,
  probability,
  signed,
  tenor,
  timeTick,
} from '../../src/web/format.js';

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

test('a time axis is labelled as finely as its ticks are spaced', () => {
  const [hour, day] = [3_600_000, 86_400_000];
  const at = (hours) => new Date(2008, 10, 21, hours).getTime();
  const labels = [365 * day, 30 * day, day, hour, 1000].map((gap) => timeTick(at(14), gap));
  expect(labels).toEqual(['2008', 'Nov 2008', '21 Nov', '14:00', '14:00:00']);
  expect(timeTick(at(0), hour)).toBe('21 Nov');
});
