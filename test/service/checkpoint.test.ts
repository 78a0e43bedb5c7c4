import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/market/input-error.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/monitor/checkpoint.js';
import { Engine } from '../../src/monitor/engine.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { eventsOf, planOf } from './plans.js';

// Written by the first release, part-way through the 15th of these days. Never write it again.
const SAMPLE = readFileSync('test/service/checkpoint-v1.txt', 'utf8');
const events = eventsOf(takeDays(madeUpDays(), 28));

test('the stored sample of version 1 opens, and goes on as an engine that never stopped', async () => {
  const plan = await planOf();
  const { offset, state } = decodeCheckpoint(SAMPLE, 'us');
  const [restored, unbroken] = [new Engine(plan), new Engine(plan)];
  restored.restore(state);
  restored.alerts.goLive();
  expect(restored.alerts.firing().map(({ rule }) => rule)).toContain('deflation-scare');

  for (const event of events.slice(0, offset)) unbroken.accept(event);
  const [found, expected] = [restored, unbroken].map((engine) =>
    events.slice(offset).flatMap((event) => engine.accept(event).map(({ data }) => data)),
  );
  const close = (x) => expect.closeTo(x, 10);
  expect(found).toMatchObject(
    expected.map(({ monitor, sequence, rule, state }) => ({
      monitor,
      sequence,
      ...(rule ? { rule, state } : { state: state.map(close) }),
    })),
  );
  expect(found.some(({ state }) => state === 'resolved')).toBe(true);
  expect(found[0].epoch).toBe(state.readings[0].epoch);
});

test('an engine that is saved and restored before every event gives exactly the same', async () => {
  const plan = await planOf();
  const unbroken = new Engine(plan);
  let text = encodeCheckpoint({ market: 'us', state: unbroken.save() });
  for (const event of eventsOf(takeDays(madeUpDays({ faults: 0.05, ticksPerDay: 8 }), 28))) {
    if (event.type === 'unreadable') continue;
    const engine = new Engine(plan);
    engine.restore(decodeCheckpoint(text, 'us').state);
    expect(JSON.stringify(engine.accept(event))).toBe(JSON.stringify(unbroken.accept(event)));
    text = encodeCheckpoint({ market: 'us', state: engine.save() });
  }
});

test.each([
  ['cut short', SAMPLE.slice(0, -20), /damaged: not JSON/],
  ['with a changed digit', SAMPLE.replace('"x":[0.0', '"x":[0.1'), /digest does not match/],
  ['of a later release', SAMPLE.replace('"version":1', '"version":2'), /version is 2/],
  ['that is something else', '[1]', /damaged/],
])('a checkpoint %s is refused', (_, text, message) => {
  expect(() => decodeCheckpoint(text, 'us')).toThrow(InputError);
  expect(() => decodeCheckpoint(text, 'us')).toThrow(message);
});

test("another market's checkpoint is refused", () => {
  expect(() => decodeCheckpoint(SAMPLE, 'euro')).toThrow(/of market "us"/);
});
