import { expect, test } from 'vitest';
import { Desk } from '../../src/service/desk.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { eventsOf, MONITORS, planOf } from './plans.js';

const events = eventsOf(takeDays(madeUpDays(), 15));
const alertsIn = (outputs) =>
  outputs.filter(({ type }) => type === 'alert').map(({ data }) => data);

test('a silent feed fires once, and resolves in the process that takes over', async () => {
  const plan = await planOf({ alerts: [{ kind: 'silent', name: 'quiet', for: '5m' }] });
  let now = Date.parse('2026-03-24T15:00Z');
  const first = new Desk(plan, () => now);
  first.goLive();
  first.feed(events[0]);
  now += 4 * 60_000;
  expect(first.checkSilence()).toEqual([]);
  now += 60_000;
  expect(alertsIn(first.checkSilence())).toMatchObject([{ rule: 'quiet', state: 'firing' }]);

  const second = new Desk(plan, () => now);
  second.restore(first.save());
  second.goLive();
  now += 10 * 60_000;
  expect(second.checkSilence()).toEqual([]);
  expect(alertsIn(second.feed(events[1]))).toMatchObject([{ rule: 'quiet', state: 'resolved' }]);
});

test('an alert raised under old parameters resolves under new ones', async () => {
  const old = new Desk(await planOf({ monitors: [MONITORS[0]] }));
  old.goLive();
  for (const event of events) old.feed(event);

  const fresh = new Desk(
    await planOf({ monitors: [{ ...MONITORS[0], model: 'afns-cv/clr-2009' }] }),
  );
  expect(() => fresh.restore(old.save())).toThrow(/other parameters/);
  fresh.recall(old.save());
  const calm = eventsOf(takeDays(madeUpDays({ firstDay: 8_000 }), 1));
  expect(alertsIn(calm.flatMap((event) => fresh.feed(event)))).toContainEqual(
    expect.objectContaining({ rule: 'deflation-scare', state: 'resolved' }),
  );
});
