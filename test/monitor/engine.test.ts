import { expect, test } from 'vitest';
import { decodeRecord } from '../../src/market/decode.js';
import { Engine } from '../../src/monitor/engine.js';
import { eventsOf, MONITORS, planOf } from '../service/plans.js';
import { markets, snapshot } from '../support/monitors.js';
import { moved, YIELDS } from '../support/quotes.js';
import { madeUpDays, takeDays } from '../support/ticks.js';

const events = eventsOf(takeDays(madeUpDays(), 15));
const dataOf = (kind, outputs) =>
  outputs.filter(({ type }) => type === kind).map(({ data }) => data);

test('a silent feed fires once, and resolves in the engine that takes over', async () => {
  const plan = await planOf({ alerts: [{ kind: 'silent', name: 'quiet', for: '5m' }] });
  let time = Date.parse('2026-03-24T15:00Z');
  function after(minutes, engine) {
    time += 60_000 * minutes;
    if (!engine.alerts.wantsClock(time)) return [];
    return dataOf(
      'alert',
      engine.accept({ type: 'command', command: 'clock', market: 'us', time }),
    );
  }
  const first = new Engine(plan);
  first.alerts.goLive();
  first.accept(events[0]);
  expect([...after(0, first), ...after(4, first)]).toEqual([]);
  expect(after(1, first)).toMatchObject([{ rule: 'quiet', state: 'firing' }]);

  const second = new Engine(plan);
  second.restore(first.save());
  expect(second.alerts.goLive()).toEqual([]);
  expect(after(10, second)).toEqual([]);
  second.accept(events[1]);
  expect(after(0, second)).toMatchObject([{ rule: 'quiet', state: 'resolved' }]);
});

test('an alert raised under old parameters resolves under new ones', async () => {
  const old = new Engine(await planOf({ monitors: [MONITORS[0]] }));
  old.alerts.goLive();
  for (const event of events) old.accept(event);

  const monitors = [{ ...MONITORS[0], model: 'afns-cv/clr-2009' }];
  const fresh = new Engine(await planOf({ monitors }));
  expect(() => fresh.restore(old.save())).toThrow(/other parameters/);
  fresh.alerts.restore(old.save());
  const calm = eventsOf(takeDays(madeUpDays({ firstDay: 8_000 }), 1));
  const outputs = calm.flatMap((event) => fresh.accept(event));
  expect(dataOf('alert', outputs)).toContainEqual(
    expect.objectContaining({ rule: 'deflation-scare', state: 'resolved' }),
  );
});

test('deferred ticks give one reading, the one that the last of them would have had', async () => {
  const plan = await planOf({ monitors: [MONITORS[0]] });
  const [each, deferring] = [new Engine(plan), new Engine(plan)];
  const expected = dataOf(
    'reading',
    events.slice(0, 9).flatMap((event) => each.accept(event)),
  );
  deferring.accept(events[0]);
  expect(events.slice(1, 9).flatMap((event) => deferring.defer(event))).toEqual([]);
  expect(dataOf('reading', deferring.priceDeferred())).toEqual([{ ...expected[8], conflated: 7 }]);
  expect(deferring.priceDeferred()).toEqual([]);
});

test('a final that is restated among deferred ticks is not counted as one of them', async () => {
  const engine = new Engine(await planOf({ monitors: [MONITORS[0]] }));
  const [first, second] = takeDays(madeUpDays(), 2)
    .join('\n')
    .split(/(?<="close".*)\n/);
  const [closed, open] = [first.split('\n'), second.split('\n')];
  for (const event of eventsOf([...closed, open[0]])) engine.accept(event);
  const correction = JSON.stringify({ ...JSON.parse(closed[15]), value: 2, action: 'correct' });
  const deferred = eventsOf([open[1], correction, open[2]]).flatMap((one) => engine.defer(one));
  expect(dataOf('reading', deferred)).toMatchObject([{ revision: 1 }]);
  expect(dataOf('reading', engine.priceDeferred())).toMatchObject([{ conflated: 2 }]);
});

test('an alert on a conflated reading still says which quotes moved its figure', async () => {
  const rule = { kind: 'level', name: 'low', figure: 'horizons/5y/breakevenPct', below: 1.5 };
  const engine = new Engine(
    await planOf({ monitors: [{ ...MONITORS[0], horizons: [5] }], alerts: [rule] }),
  );
  const records = [0, 0.1, 0.9].map((rise, i) => ({
    type: 'record',
    place: 'feed',
    text: JSON.stringify(
      snapshot(i === 0 ? '2008-06-02' : `2008-06-03T1${i}:00:00Z`, moved(YIELDS, rise, 'real')),
    ),
  }));
  const [close, ...later] = records.flatMap((record) => decodeRecord(record, markets));
  expect(
    dataOf('alert', [...engine.accept(close), ...later.flatMap((one) => engine.defer(one))]),
  ).toEqual([]);
  const outputs = engine.priceDeferred();
  expect(dataOf('reading', outputs)).toMatchObject([{ conflated: 1 }]);
  const [{ explanation }] = dataOf('alert', outputs);
  expect(explanation.quotes[0].instrument).toMatch(/^real-zero/);
});
