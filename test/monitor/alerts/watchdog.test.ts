import { expect, it } from 'vitest';
import { BUILT_IN_MARKETS, Market } from '../../../src/market/market.js';
import { alertSchema } from '../../../src/monitor/alerts/alert.js';
import { alertRulesSchema } from '../../../src/monitor/alerts/rules.js';
import { Watchdog } from '../../../src/monitor/alerts/watchdog.js';
import { readingAt } from './readings.js';

const us = new Market('us', BUILT_IN_MARKETS.us);
const monitors = ['us-cv', 'us-sv'].map((monitor) => ({
  monitor,
  market: 'us',
  model: 'afns-cv/x',
}));

/** Times are New York's in October 2008, where the 10th is a Friday. */
const newYork = (when: string) => Date.parse(`2008-10-${when.replace(' ', 'T')}:00-04:00`);

function watching(start: string, rule = {}, firing = []) {
  let now = newYork(start);
  const rules = alertRulesSchema.parse([{ kind: 'silent', name: 'quiet', for: '10m', ...rule }]);
  const watchdog = new Watchdog(rules, monitors, () => now);
  watchdog.watch(us, firing);
  return {
    watchdog,
    /** Checks every minute up to a time, and gives what was raised. */
    until(end: string) {
      const alerts = [];
      while (now < newYork(end)) {
        now += 60_000;
        alerts.push(...watchdog.check().map((alert) => alertSchema.parse(alert)));
      }
      return alerts;
    },
    tick: (rest = {}) => watchdog.heard(readingAt(now, 0, rest)),
  };
}
const times = (alerts: { time: string }[]) => alerts.map(({ time }) => Date.parse(time));

it('fires once for a market, and resolves on the next tick', () => {
  const feed = watching('06 10:00');
  expect(feed.until('06 10:09')).toEqual([]);
  feed.tick();
  const fired = feed.until('07 12:00');
  expect(times(fired)).toEqual([newYork('06 10:19')]);
  expect(fired[0]).toMatchObject({ id: 'us/quiet', kind: 'silent', value: 600, threshold: 600 });
  expect(feed.tick({ monitor: 'us-sv' })).toMatchObject([
    { id: 'us/quiet', monitor: 'us-cv', state: 'resolved', since: fired[0].time },
  ]);
  expect(feed.tick()).toEqual([]);
});

it('counts no night, weekend or holiday', () => {
  const feed = watching('10 16:56', { holidays: ['2008-10-13'] });
  expect(times(feed.until('15 00:00'))).toEqual([newYork('14 08:06')]);
});

it('keeps to the hours it is given', () => {
  const feed = watching('06 05:00', { hours: { from: '09:30', to: '12:00' } });
  expect(times(feed.until('07 00:00'))).toEqual([newYork('06 09:40')]);
});

it('takes neither a close nor another monitor for a sign of life', () => {
  const feed = watching('06 10:00', { monitors: ['us-sv'] });
  feed.until('06 10:05');
  feed.tick({ monitor: 'us-sv', final: true });
  feed.tick({ monitor: 'us-cv' });
  expect(times(feed.until('06 11:00'))).toEqual([newYork('06 10:10')]);
});

it('takes over a firing alert without raising it again', () => {
  const first = watching('06 10:00');
  first.until('06 11:00');
  const second = watching('06 11:00', {}, first.watchdog.firing());
  expect(second.until('06 12:00')).toEqual([]);
  expect(second.tick()).toMatchObject([{ state: 'resolved' }]);
});

it('says nothing of a market that it has released', () => {
  const feed = watching('06 10:00');
  feed.watchdog.release('us');
  expect(feed.until('06 12:00')).toEqual([]);
});
