import { expect, test } from 'vitest';
import { History } from '../../src/http/history.js';
import { alert, reading } from './samples.js';

const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];
const query = { figure: 'deflation', years: 1 };
const at = (time, deflation, final = false, changes = {}) =>
  reading({
    time: new Date(time).toISOString(),
    step: new Date(time).toISOString().slice(0, 10),
    deflation,
    final,
    ...changes,
  }).data;

function seriesOf(readings, asked = query) {
  const history = new History();
  for (const one of readings) history.addReading(one);
  const [{ times, values }] = history.answer(asked).series;
  return times.map((time, index) => [time, values[index]]);
}

test('provisional readings are thinned to the last of each minute', () => {
  const ticks = [10, 50, 70, 80, 130].map((seconds) => at(seconds * SECOND, seconds / 1000));
  expect(seriesOf(ticks)).toEqual([
    [50 * SECOND, 0.05],
    [80 * SECOND, 0.08],
    [130 * SECOND, 0.13],
  ]);
});

test('a close replaces a provisional reading of the same time', () => {
  expect(seriesOf([at(DAY, 0.1), at(DAY, 0.2, true), at(DAY, 0.3), at(2 * DAY, 0.4)])).toEqual([
    [DAY, 0.2],
    [2 * DAY, 0.4],
  ]);
});

test('a log that is read again replaces the first pass, and loses no close meanwhile', () => {
  const first = [1, 2, 3].flatMap((day) => [at(day * DAY - MINUTE, 0.1), at(day * DAY, 0.2, true)]);
  expect(seriesOf([...first, at(2 * DAY - MINUTE, 0.5), at(2 * DAY, 0.6, true)])).toEqual([
    [DAY - MINUTE, 0.1],
    [DAY, 0.2],
    [2 * DAY - MINUTE, 0.5],
    [2 * DAY, 0.6],
    [3 * DAY, 0.2],
  ]);
});

test('a restated close takes the place of its step, and is not undone by a repeat of the first', () => {
  const history = new History();
  const [first, newest] = [at(DAY, 0.1, true), at(3 * DAY, 0.3)];
  const restated = at(DAY, 0.15, true, { revision: 1 });
  for (const one of [first, at(2 * DAY, 0.2, true), newest, restated]) history.addReading(one);
  expect(history.latest().readings).toEqual([newest]);
  for (const one of [first, newest]) history.addReading(one);
  expect(history.answer(query).series[0]).toMatchObject({
    values: [0.15, 0.2, 0.3],
    final: [true, true, false],
    revisions: [1, 0, 0],
  });
});

test('the newest 10,000 closes and 2,000 minutes are kept', () => {
  const days = Array.from({ length: 12_000 }, (_, day) => (day + 1) * DAY);
  const series = seriesOf(days.flatMap((day) => [at(day - MINUTE, 0.1), at(day, 0.2, true)]));
  const closes = series.filter(([, value]) => value === 0.2).map(([time]) => time);
  expect(closes).toEqual(days.slice(-10_000));
  expect(series.length - closes.length).toBe(2_000);
});

test('a figure that the model leaves out has no points, and a zero has one', () => {
  expect(seriesOf([at(DAY, 0.1)], { figure: 'floorValue', years: 1 })).toEqual([]);
  expect(seriesOf([at(DAY, 0.1)], { figure: 'deflation', years: 7 })).toEqual([]);
  expect(seriesOf([at(DAY, 0)])).toEqual([[DAY, 0]]);
});

test('the par spread and fractional horizons are found', () => {
  const horizons = [{ years: 0.1, deflation: 0.3, below: [] }];
  const readings = [reading({ time: '1970-01-02T00:00:00Z', parSpreadBp: 131.5, horizons }).data];
  expect(seriesOf(readings, { figure: 'parSpreadBp', years: 1 })).toEqual([[DAY, 131.5]]);
  expect(seriesOf(readings, { figure: 'deflation', years: 0.1 })).toEqual([[DAY, 0.3]]);
});

test('the alert log keeps the last 500 messages once each, and a firing alert outlives it', () => {
  const history = new History();
  const old = alert({ id: 'old' }).data;
  history.addAlert(old, { live: false });
  for (let sequence = 1; sequence <= 600; sequence++) {
    history.addAlert(alert({ sequence }).data, { live: true });
    history.addAlert(alert({ sequence }).data, { live: true });
  }
  const { alerts } = history.answer(query);
  expect([alerts.length, alerts[0].sequence, alerts.at(-1).sequence]).toEqual([500, 101, 600]);
  expect(history.latest().alerts).toContainEqual(old);
});
