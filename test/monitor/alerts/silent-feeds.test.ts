import { expect, it } from 'vitest';
import { alertSchema } from '../../../src/monitor/alerts/alert.js';
import { alertsOf, MINUTE, quiet, readingAt, restarted } from './readings.js';

const MONITORS = ['us-cv', 'us-sv'];

/** Times are New York's in October 2008, where the 10th is a Friday. */
const newYork = (when: string) => Date.parse(`2008-10-${when.replace(' ', 'T')}:00-04:00`);

/** Gives clock inputs as the service does: only when they are wanted. */
function watching(start: string, rule = {}, earlier?) {
  let now = newYork(start);
  const rules = [{ ...quiet, ...rule }];
  const alerts = earlier ? restarted(earlier, rules, MONITORS) : alertsOf(rules, MONITORS);
  alerts.goLive();
  const feed = {
    alerts,
    clockInputs: 0,
    poll() {
      if (!alerts.wantsClock(now)) return [];
      feed.clockInputs++;
      return alerts.clock(now).map((alert) => alertSchema.parse(alert));
    },
    until(end: string) {
      const raised = [];
      while (now < newYork(end)) {
        now += MINUTE;
        raised.push(...feed.poll());
      }
      return raised;
    },
    tick(rest = {}, fromTick = true) {
      alerts.evaluate(readingAt(now, 0, rest), fromTick);
      return feed.poll();
    },
  };
  feed.poll();
  return feed;
}
const times = (alerts: { time: string }[]) => alerts.map(({ time }) => Date.parse(time));

it('fires once for a market, and resolves on the next tick', () => {
  const feed = watching('06 10:00');
  expect(feed.until('06 10:09')).toEqual([]);
  feed.tick();
  const fired = feed.until('07 12:00');
  expect(times(fired)).toEqual([newYork('06 10:19')]);
  expect(fired[0]).toMatchObject({ id: 'us/quiet', kind: 'silent', value: 600, threshold: 600 });
  expect(feed.clockInputs).toBe(3);
  expect(feed.tick({ monitor: 'us-sv' })).toMatchObject([
    { id: 'us/quiet', monitor: 'us-cv', state: 'resolved', since: fired[0].time },
  ]);
  expect(feed.tick()).toEqual([]);
});

it('counts no night, weekend or holiday', () => {
  // The 13th is Columbus Day in the market's own calendar.
  const feed = watching('10 16:56', { holidays: ['2008-10-14'] });
  expect(times(feed.until('16 00:00'))).toEqual([newYork('15 08:06')]);
});

it('stops counting at an early close', () => {
  const alerts = alertsOf([quiet]);
  alerts.goLive();
  const at = (when: string) => alerts.clock(Date.parse(`2025-12-${when}:00-05:00`));
  expect([at('24T13:56'), at('24T16:00'), at('25T12:00'), at('26T08:05')].flat()).toEqual([]);
  expect(at('26T08:06')).toHaveLength(1);
});

it('keeps to the hours it is given', () => {
  const feed = watching('06 05:00', { hours: { from: '09:30', to: '12:00' } });
  expect(times(feed.until('07 00:00'))).toEqual([newYork('06 09:40')]);
});

it('takes no close, reload or other monitor for a sign of life', () => {
  const feed = watching('06 10:00', { monitors: ['us-sv'] });
  feed.until('06 10:05');
  feed.tick({ monitor: 'us-sv', final: true });
  feed.tick({ monitor: 'us-sv' }, false);
  feed.tick({ monitor: 'us-cv' });
  expect(times(feed.until('06 11:00'))).toEqual([newYork('06 10:10')]);
});

it('takes over a firing alert without raising it again', () => {
  const first = watching('06 10:00');
  first.until('06 11:00');
  const second = watching('06 11:00', {}, first.alerts);
  expect(second.until('06 12:00')).toEqual([]);
  expect(second.tick()).toMatchObject([{ state: 'resolved' }]);
});

it('gives the feed time to connect after a restart', () => {
  const second = watching('06 11:00', {}, watching('06 10:00').alerts);
  expect(times(second.until('06 12:00'))).toEqual([newYork('06 11:10')]);
});
