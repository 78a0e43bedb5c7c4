import fc from 'fast-check';
import { from } from 'rxjs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { mergeByEventTime } from '../../src/pipeline/merge-by-event-time.js';
import { booked, feedWithRestart } from '../support/closes.js';
import { feed, markets, snapshot, watchOf } from '../support/monitors.js';
import { moved, YIELDS } from '../support/quotes.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const us = markets.get('us');
const make = () => watchOf('afns-cv/clr-2010', { settings: { horizons: [1] } });
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Three days, each quoted in the morning, at the bell, just after it and in the evening. */
const TICKS = ['2008-06-02', '2008-06-03', '2008-06-04']
  .flatMap((date) =>
    ['10:00:00', '16:59:59', '17:00:01', '17:05:00'].map((time) => `${date}T${time}-04:00`),
  )
  .flatMap((time, i) => snapshot(time, moved(YIELDS, i / 20)));

/** Each read takes `lagMs`. Until `writtenAt`, it looks empty. */
function partitionOf(ticks, { peers, start = 0, lagMs = 0, batch = 100, writtenAt = 0, id = 0 }) {
  const items = ticks.map((tick, offset) => {
    const time = Date.parse(tick.time);
    return { offset, id, tick, event: { time, market: 'us', openDay: us.openDayAt(time) } };
  });
  const visibleFrom = Date.now() + writtenAt;
  return {
    peers,
    signal: new AbortController().signal,
    from: start,
    hasMore: (offset) => Date.now() >= visibleFrom && offset < items.length,
    async read(offset) {
      await sleep(Math.max(0, visibleFrom - Date.now()) + lagMs);
      return offset < items.length ? items.slice(offset, offset + batch) : new Promise(() => {});
    },
  };
}

/** What the merge has given once it has given `count`, or has had `mostMs`. */
async function merged(partitions, count, mostMs = Infinity) {
  const given = [];
  const running = from(partitions)
    .pipe(mergeByEventTime())
    .subscribe((item) => given.push(item));
  for (const end = Date.now() + Math.min(mostMs, 1e7); given.length < count && Date.now() < end;) {
    await vi.advanceTimersToNextTimerAsync();
  }
  running.unsubscribe();
  return given.slice(0, count);
}

it('gives the finals of time order for any partitioning, any lag and any restart', async () => {
  const expected = booked(feed(make(), TICKS).finals);
  const lane = fc.record({
    lagMs: fc.constantFrom(0, 30, 900, 8_000),
    batch: fc.integer({ min: 3, max: 60 }),
    writtenAt: fc.constantFrom(0, 2_000),
    uncommitted: fc.nat(12),
  });
  const world = fc.record({
    lanes: fc.array(lane, { minLength: 1, maxLength: 6 }),
    keys: fc.array(fc.nat(5), { minLength: TICKS.length, maxLength: TICKS.length }),
    bySymbol: fc.boolean(),
    relayDiesAt: fc.nat(TICKS.length),
    monitorDiesAt: fc.nat(TICKS.length),
  });
  await fc.assert(
    fc.asyncProperty(world, async ({ lanes, keys, bySymbol, relayDiesAt, monitorDiesAt }) => {
      const laneOf = (i) => keys[bySymbol ? i % Object.keys(YIELDS).length : i] % lanes.length;
      const open = (starts) =>
        lanes.map((options, id) =>
          partitionOf(
            TICKS.filter((_, i) => laneOf(i) === id),
            { ...options, id, peers: lanes.length, start: starts[id] },
          ),
        );
      const before = await merged(open([]), relayDiesAt);
      // The next relay starts from the committed offsets, and so repeats some records.
      const starts = lanes.map(({ uncommitted }, id) =>
        Math.max(0, before.filter((item) => item.id === id).length - uncommitted),
      );
      const after = await merged(open(starts), TICKS.length - starts.reduce((a, b) => a + b));
      const log = [...before, ...after].map(({ tick }) => tick);
      expect(booked(feedWithRestart(make, log, monitorDiesAt).finals)).toEqual(expected);
    }),
    { seed: 15, numRuns: 40 },
  );
});

it('would not give them if one partition simply followed the other', () => {
  const unmerged = [0, 1].flatMap((id) => TICKS.filter((_, i) => i % 2 === id));
  expect(booked(feed(make(), unmerged).finals)).not.toEqual(booked(feed(make(), TICKS).finals));
});

it('waits for an idle partition only briefly, and only to end a day', async () => {
  const busy = partitionOf(TICKS, { peers: 2, batch: 8 });
  const began = Date.now();
  const given = await merged([busy, partitionOf([], { peers: 2 })], TICKS.length);
  expect(given).toHaveLength(TICKS.length);
  // The first day, and each of three closes, linger for under three seconds.
  expect(Date.now() - began).toBeLessThan(4 * 3_000);
});

it('waits until it has every partition', async () => {
  expect(await merged([partitionOf(TICKS, { peers: 2 })], 1, 100_000)).toEqual([]);
});

it('gives up after a minute on a partition that has more but sends nothing', async () => {
  const pair = () => [
    partitionOf(TICKS, { peers: 2 }),
    partitionOf(TICKS, { peers: 2, lagMs: 1e6 }),
  ];
  expect(await merged(pair(), 1, 59_000)).toEqual([]);
  expect(await merged(pair(), 1, 61_000)).toHaveLength(1);
});
