import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { deliver } from '../../../src/sinks/delivery/deliver.js';
import { sinksOn } from '../../../src/sinks/sinks.js';
import { webhookSettingsSchema } from '../../../src/sinks/webhooks/settings.js';
import { MemoryLog } from '../../../src/transport/memory/memory-log.js';
import { alertOf } from '../../monitor/alerts/readings.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

function setUp(options = {}) {
  const state = { down: false, attempts: 0, sent: [], warnings: [] };
  const warn = (text) => state.warnings.push(text);
  const log = new MemoryLog({ warn, ...options });
  const sink = {
    refused: 0,
    close: () => undefined,
    async send(numbers) {
      state.attempts++;
      if (state.down) throw new Error('refused');
      state.sent.push(...numbers);
    },
  };
  const select = (records) => records.map(({ value }) => Number(value));
  const open = async () => ({ sink, select });
  const plan = { name: 'store', topics: ['readings', 'alerts'], lingerMs: 250, open };
  const delivery = deliver(plan, log, { warn: (_, text) => warn(text) });
  const start = () => delivery.running.subscribe();
  const add = (topic, number, transient = false) =>
    log.append(topic, { key: 'us', value: String(number), transient });
  return { state, delivery, subscription: start(), start, add };
}

it('sends an alert at once, and gathers readings into batches', async () => {
  const { state, add } = setUp();
  add('readings', 0);
  await vi.advanceTimersByTimeAsync(1);
  add('readings', 2);
  add('readings', 3);
  add('alerts', 1);
  await vi.advanceTimersByTimeAsync(100);
  expect(state.sent).toEqual([0, 1]);
  await vi.advanceTimersByTimeAsync(200);
  expect(state).toMatchObject({ sent: [0, 1, 2, 3], attempts: 3 });
});

it('backs off through an outage, loses nothing, and warns of it once', async () => {
  const { state, delivery, add } = setUp();
  state.down = true;
  for (let at = 0; at < 600; at++) {
    add('alerts', at);
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect(state.attempts).toBeLessThan(50);
  expect(delivery.status()).toEqual({ depth: 600, dropped: 0, failing: true });
  state.down = false;
  await vi.advanceTimersByTimeAsync(15_000);
  expect(state.sent).toEqual([...Array(600).keys()]);
  expect(state.warnings).toEqual([
    'store is out; what it misses waits in the log',
    'store is back',
  ]);
  expect(delivery.status()).toEqual({ depth: 0, dropped: 0, failing: false });
});

it('in a full memory log, loses the oldest provisional readings first, then finals, and counts them', async () => {
  const { state, delivery, add } = setUp({ capacity: { records: 3, characters: Infinity } });
  add('alerts', 1);
  add('readings', 2);
  for (const number of [3, 4, 5]) add('readings', number, true);
  await Promise.resolve();
  for (const number of [6, 7, 8]) add('readings', number);
  await vi.advanceTimersByTimeAsync(1000);
  expect([state.sent.sort(), delivery.status().dropped]).toEqual([[1, 6, 7, 8], 4]);
  expect(state.warnings).toEqual(['the queue of readings is full: dropping its oldest entries']);
});

it('goes on from its own offset when it is started again', async () => {
  const { state, subscription, start, add } = setUp({ durable: true });
  add('readings', 1);
  await vi.advanceTimersByTimeAsync(1);
  subscription.unsubscribe();
  add('readings', 2);
  start();
  await vi.advanceTimersByTimeAsync(1);
  expect(state.sent).toEqual([1, 2]);
});

async function stopWithOneAlert(fetch) {
  vi.stubGlobal('fetch', fetch);
  const warnings = [];
  const log = new MemoryLog({ warn: () => undefined });
  const sinks = sinksOn(log, { warn: (_, text) => warnings.push(text) });
  const webhook = webhookSettingsSchema.parse({ name: 'desk', url: 'http://127.0.0.1/' });
  sinks.update({ monitors: [], webhooks: [webhook], books: [] });
  log.append('alerts', { key: 'us', value: JSON.stringify(alertOf({})) });
  await Promise.all([sinks.stop(), vi.advanceTimersByTimeAsync(5000)]);
  return warnings;
}

it('drains on stopping', async () => {
  const fetch = vi.fn(async () => new Response());
  expect(await stopWithOneAlert(fetch)).toEqual([]);
  expect([fetch.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
});

it('gives up on a sink that hangs, and says what was lost', async () => {
  expect(await stopWithOneAlert(() => new Promise(() => undefined))).toEqual([
    'webhook.desk: 1 readings or alerts were never sent',
  ]);
});
