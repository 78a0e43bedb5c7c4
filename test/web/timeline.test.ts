import { expect, test } from 'vitest';
import { Timeline } from '../../src/web/timeline.js';
import { reading } from '../http/samples.js';

const MINUTE = 60_000;
const query = { market: 'us', figure: 'deflation', years: 1 };
const at = (minutes, deflation, changes = {}) =>
  reading({ time: new Date(minutes * MINUTE).toISOString(), deflation, ...changes }).data;
const answer = (...values) => ({
  series: [
    {
      monitor: 'us-cv',
      times: values.map((_, index) => (index + 1) * MINUTE),
      values,
      healthy: values.map(() => true),
    },
  ],
  alerts: [],
});

function timelineWithFetches() {
  const fetches = [];
  const timeline = new Timeline(
    () => new Promise((resolve, reject) => fetches.push({ resolve, reject })),
  );
  return { timeline, fetches, values: () => timeline.seriesOf('us-cv')?.values };
}

test('readings that arrive during a fetch are neither lost nor doubled', async () => {
  const { timeline, fetches, values } = timelineWithFetches();
  const loading = timeline.follow(query);
  for (const one of [at(1, 0.1), at(2, 0.2), at(3, 0.3)]) timeline.add(one);
  fetches[0].resolve(answer(0.1, 0.2));
  await loading;
  expect(values()).toEqual([0.1, 0.2, 0.3]);
  expect(timeline.isOutdated).toBe(false);
});

test("live readings of the query's market are thinned to one a minute", async () => {
  const timeline = new Timeline(async () => answer(0.1));
  await timeline.follow(query);
  for (const one of [
    at(1.2, 0.2),
    at(1.7, 0.3, { health: { status: 'degraded' } }),
    at(5, 0.9, { market: 'euro' }),
  ])
    timeline.add(one);
  expect(timeline.seriesOf('us-cv')).toMatchObject({ values: [0.1, 0.3], healthy: [true, false] });
});

test('a slow answer to an earlier choice is not drawn under the new one', async () => {
  const { timeline, fetches, values } = timelineWithFetches();
  const loading = [timeline.follow(query), timeline.follow({ ...query, years: 5 })];
  fetches[1].resolve(answer(0.5));
  fetches[0].resolve(answer(0.1));
  await Promise.all(loading);
  expect(values()).toEqual([0.5]);
});

test('history is fetched again after a failure or when time runs back, and not otherwise', async () => {
  const { timeline, fetches } = timelineWithFetches();
  const failing = timeline.follow(query);
  fetches[0].reject(new Error('offline'));
  await failing;
  const retry = timeline.follow(query);
  fetches[1].resolve(answer(0.1, 0.2));
  await retry;
  await timeline.follow(query);
  expect(fetches).toHaveLength(2);
  timeline.add(at(1, 0.3));
  void timeline.follow(query);
  expect(fetches).toHaveLength(3);
});
