import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { SinkQueue } from '../../../src/sinks/delivery/sink-queue.js';
import { alertOf, readingAt, START } from '../../monitor/alerts/readings.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const tick = (sequence: number) => ({
  type: 'reading',
  data: readingAt(START + sequence, 0, { sequence }),
});
const final = (sequence: number) => ({
  type: 'reading',
  data: { ...tick(sequence).data, final: true },
});
const alert = (sequence: number) => ({ type: 'alert', data: alertOf({ sequence }) });

function setUp(options = {}, more = {}) {
  const state = { down: false, attempts: 0, sent: [] as number[], warnings: [] as string[] };
  const sink = {
    wants: () => true,
    close: () => undefined,
    async send(outputs) {
      state.attempts++;
      if (state.down) throw new Error('refused');
      state.sent.push(...outputs.map(({ data }) => data.sequence));
    },
    ...more,
  };
  const warn = (text: string) => state.warnings.push(text);
  return { state, queue: new SinkQueue(sink, { warn, ...options }) };
}

it('sends an alert at once, and gathers readings into batches', async () => {
  const { state, queue } = setUp();
  queue.push(alert(1));
  await vi.advanceTimersByTimeAsync(1);
  queue.push(tick(2));
  queue.push(tick(3));
  await vi.advanceTimersByTimeAsync(100);
  expect(state.sent).toEqual([1]);
  await vi.advanceTimersByTimeAsync(200);
  expect(state).toMatchObject({ sent: [1, 2, 3], attempts: 2 });
});

it('keeps only the last provisional reading of a slot', async () => {
  const { state, queue } = setUp({}, { slotOf: (time: number) => Math.floor(time / 10) });
  for (let at = 0; at < 25; at++) queue.push(tick(at));
  await vi.runAllTimersAsync();
  expect([state.sent, queue.dropped]).toEqual([[9, 19, 24], 0]);
});

it('backs off through an outage, loses nothing, and warns of it once', async () => {
  const { state, queue } = setUp();
  state.down = true;
  for (let at = 0; at < 600; at++) {
    queue.push(alert(at));
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect(state.attempts).toBeLessThan(50);
  state.down = false;
  await vi.advanceTimersByTimeAsync(15_000);
  expect(state.sent).toEqual([...Array(600).keys()]);
  expect(state.warnings).toEqual(['refused; will retry', 'sending again']);
});

it('drops the oldest provisional readings first, then finals, and counts them', async () => {
  const { state, queue } = setUp({ capacity: 4 });
  for (const output of [alert(1), final(2), tick(3), tick(4), tick(5)]) queue.push(output);
  expect([queue.depth, queue.dropped]).toEqual([4, 1]);
  for (const output of [final(6), final(7), alert(8)]) queue.push(output);
  await vi.runAllTimersAsync();
  expect([state.sent, queue.dropped]).toEqual([[1, 8, 6, 7], 4]);
});

it('settles when all is sent, or as soon as the sink fails', async () => {
  const { state, queue } = setUp();
  for (let at = 0; at < 450; at++) queue.push(final(at));
  await Promise.all([queue.settled(), vi.advanceTimersByTimeAsync(1)]);
  expect(state.sent).toHaveLength(450);
  state.down = true;
  queue.push(final(450));
  await Promise.all([queue.settled(), vi.advanceTimersByTimeAsync(1)]);
  expect([queue.depth, queue.failing]).toEqual([1, true]);
});

it('drains on closing', async () => {
  const { state, queue } = setUp();
  queue.push(tick(1));
  await Promise.all([queue.close(), vi.advanceTimersByTimeAsync(1)]);
  expect([state.sent, queue.dropped, vi.getTimerCount()]).toEqual([[1], 0, 0]);
});

it('gives up on a sink that hangs, and says what was lost', async () => {
  const { state, queue } = setUp({}, { send: () => new Promise(() => undefined) });
  queue.push(alert(1));
  await Promise.all([queue.close(), vi.advanceTimersByTimeAsync(5000)]);
  expect([queue.dropped, state.warnings]).toEqual([1, ['1 readings or alerts were never sent']]);
});
