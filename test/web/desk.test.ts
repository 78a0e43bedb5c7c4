import { expect, test } from 'vitest';
import { Desk } from '../../src/web/desk.js';
import { alert, reading } from '../http/samples.js';

test('the order of markets and monitors does not depend on which ticks first', () => {
  const desk = new Desk();
  for (const monitor of ['euro-heston', 'us-sv', 'us-cv']) {
    desk.addReading(reading({ monitor, market: monitor.split('-')[0] }).data, 0);
  }
  expect(desk.markets()).toEqual(['us', 'euro']);
  expect(desk.readings('us').map(({ monitor }) => monitor)).toEqual(['us-cv', 'us-sv']);
});

test('an alert that comes by both the stream and the history is listed once, the gravest first', () => {
  const desk = new Desk();
  const critical = alert({ id: 'critical', severity: 'critical' }).data;
  const warning = alert({ time: '2008-11-22T00:00:00.000Z' }).data;
  const over = alert({ id: 'over', state: 'resolved' }).data;
  for (const one of [warning, critical, over]) desk.addAlert(one);
  desk.addToLog(structuredClone([warning, critical, over]));
  expect(desk.firing()).toEqual([critical, warning]);
  expect(desk.earlier('us')).toEqual([over]);
  expect(desk.earlier('euro')).toEqual([]);
});
