import { expect, test } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { withoutRepeats } from '../support/topics.js';
import { createWorld, NOON, useVirtualClock } from './harness.js';
import { MONITORS } from './plans.js';

useVirtualClock();

const MORNING = NOON - 2 * 3_600_000;
const CURVE = { 'nominal-zero:1y': 3, 'nominal-zero:5y': 3.6, 'real-zero:5y': 1.5 };
const NARROW = {
  monitors: [{ ...MONITORS[0], horizons: [5] }],
  alerts: [{ kind: 'level', name: 'narrow', figure: 'horizons/5y/breakevenPct', below: 1.7 }],
};
const tick = (time, instrument, value) => ({ time, market: 'us', instrument, value });

/** A curve, a real yield every 10 ms, and the close. The yield is a point higher while `isHigh`. */
function denseDay(length, isHigh = () => false) {
  const curve = Object.entries(CURVE).map((quote) => tick(MORNING, ...quote));
  const ticks = Array.from({ length }, (_, index) => {
    const ms = 10 * (index + 1);
    return tick(MORNING + ms, 'real-zero:5y', 1.5 + Number(isHigh(ms)) + (index % 7) / 1000);
  });
  const lines = [curve, ...ticks, { market: 'us', close: '2026-03-23' }];
  // The day before, so that its close is not in the future.
  const shift = (_, value) => (value > 1e12 ? value - 86_400_000 : value);
  return lines.map((line) => JSON.stringify(line, shift));
}

async function run(lines, sections, options) {
  const world = createWorld();
  world.send(lines);
  await (await world.start(sections, options)).stop();
  return world;
}

const ticksCovered = (readings) =>
  readings.reduce((sum, { conflated = 0 }) => sum + 1 + conflated, 0);

test('while it keeps up every tick has a reading; once behind, fewer do, and they say so', async () => {
  const lines = denseDay(600);
  const every = (await run(lines)).readings();
  expect(every).toHaveLength(602);
  expect(every.some(({ conflated }) => conflated)).toBe(false);

  const some = (await run(lines, {}, { readingMs: 60 })).readings();
  expect(some.length).toBeLessThan(100);
  expect(ticksCovered(some)).toBe(602);
  for (const { conflated, ...reading } of some) {
    expect(reading, `after ${conflated}`).toEqual(every[reading.sequence - 1]);
  }
  expect(some.at(-1)).toEqual(every.at(-1));
});

test.each([2_010, 2_500, 2_990])(
  'a threshold that is crossed for a second from %d ms alerts, however far behind',
  async (from) => {
    const lines = denseDay(500, (ms) => ms >= from && ms < from + 1_000);
    const world = await run(lines, NARROW, { readingMs: 1_000 });
    expect(world.readings().length).toBeLessThan(100);
    expect(world.alerts().map(({ state }) => state)).toEqual(['firing', 'resolved']);
  },
);

test('alerts stay paired when a crash is followed by a run that conflates otherwise', async () => {
  // Blips of 30 ms, which a run that is behind mostly misses.
  const lines = denseDay(600, (ms) => ms % 500 > 200 && ms % 500 < 240);
  const [world, random] = [createWorld(), new Random(1)];
  for (let sent = 0; sent < lines.length; sent += 71) {
    world.send(lines.slice(sent, sent + 71));
    const readingMs = random.uniform() < 0.5 ? 0 : 200;
    const crashAfter = Math.floor(100 * random.uniform());
    await (await world.start(NARROW, { readingMs, crashAfter })).kill();
  }
  await (await world.start(NARROW, { readingMs: 200 })).stop();
  const states = withoutRepeats(world.alerts()).map(({ state }) => state);
  expect(states.length).toBeGreaterThan(2);
  expect(states.join()).toMatch(/^(firing,resolved,?)+$/);
});

test('a least interval thins provisional readings, but not finals or alerts', async () => {
  const [world, lines] = [createWorld(), denseDay(100, (ms) => ms === 550)];
  const service = await world.start({ ...NARROW, readings: { minIntervalMs: 250 } });
  const sequences = () => world.readings().map(({ sequence }) => sequence);
  for (const line of lines.slice(0, 53)) {
    world.send([line]);
    await service.idle();
    await service.wait(10);
  }
  expect(sequences()).toEqual([1, 25, 50]);
  await service.wait(1_000);
  expect(sequences()).toEqual([1, 25, 50, 53]);

  world.send(lines.slice(53));
  await service.idle();
  expect(sequences().slice(4)).toEqual([54, 56, 57, 102]);
  expect(world.alerts().map(({ sequence }) => sequence)).toEqual([56, 57]);
  expect(ticksCovered(world.readings())).toBe(102);
});
