import { expect, test } from 'vitest';
import { Timeline } from '../../src/web/data/timeline.js';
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

const settled = () => new Promise((done) => setImmediate(done));

function timelineWithFetches() {
  const fetches = [];
  const timeline = new Timeline(
    () => undefined,
    () => new Promise((resolve) => fetches.push(resolve)),
  );
  const values = () => timeline.pointsOf('us-cv').map(({ value }) => value);
  return { timeline: timeline.follow(query), fetches, values };
}

test('readings that arrive during a fetch are neither lost nor doubled', async () => {
  const { timeline, fetches, values } = timelineWithFetches();
  for (const one of [at(1, 0.1), at(2, 0.2), at(3, 0.3)]) timeline.add(one);
  fetches[0](answer(0.1, 0.2));
  await settled();
  expect(values()).toEqual([0.1, 0.2, 0.3]);
});

test("live readings of the query's market are thinned to one a minute", async () => {
  const { timeline, fetches } = timelineWithFetches();
  fetches[0](answer(0.1));
  await settled();
  timeline.add(at(1.2, 0.2));
  timeline.add(at(1.7, 0.3, { health: { status: 'degraded' } }));
  timeline.add(at(5, 0.9, { market: 'euro' }));
  expect(timeline.pointsOf('us-cv')).toMatchObject([
    { value: 0.1, healthy: true },
    { value: 0.3, healthy: false },
  ]);
});

test('a slow answer to an earlier choice is not drawn under the new one', async () => {
  const { timeline, fetches, values } = timelineWithFetches();
  timeline.follow({ ...query, years: 5 });
  fetches[1](answer(0.5));
  fetches[0](answer(0.1));
  await settled();
  expect(values()).toEqual([0.5]);
});

test('a late reading changes nothing and asks for nothing, and a restated close replaces its point', async () => {
  const { timeline, fetches, values } = timelineWithFetches();
  fetches[0](answer(0.1, 0.2, 0.3));
  await settled();
  timeline.add(at(1.5, 0.9));
  timeline.add(at(2, 0.25, { final: true, revision: 1 }));
  timeline.add(at(2, 0.2, { final: true }));
  timeline.follow(query);
  expect(values()).toEqual([0.1, 0.25, 0.3]);
  expect(fetches).toHaveLength(1);
});
