import { expect, test } from 'vitest';
import { Pacer } from '../../src/sources/pacing.js';

function virtualClock() {
  const clock = {
    time: 5_000,
    now: () => clock.time,
    sleep: async (ms) => void (clock.time += Math.max(0, ms)),
  };
  return clock;
}

test('keeps to its timetable however long the work between calls takes', async () => {
  const clock = virtualClock();
  const pacer = new Pacer(2, undefined, clock);
  const reached = [];
  for (const due of [0, 200, 400, 600]) {
    await pacer.reach(due);
    reached.push(clock.time);
    clock.time += 30;
  }
  expect(reached).toEqual([5_000, 5_100, 5_200, 5_300]);
});

test("does not race to make up for a night's sleep", async () => {
  const clock = virtualClock();
  const pacer = new Pacer(1, undefined, clock);
  await pacer.reach(0);
  const woke = (clock.time += 8 * 3_600_000);
  await pacer.reach(100);
  await pacer.reach(10_100);
  expect(clock.time - woke).toBe(9_000);
});

test('a signal ends a long wait', async () => {
  const stop = new AbortController();
  const waiting = new Pacer(1, stop.signal).reach(0, Infinity);
  stop.abort();
  expect(await waiting).toBe(false);
});
