import { expect, test } from 'vitest';
import { Metrics } from '../../src/service/metrics.js';

test('a failing webhook that a reload removes is no longer reported', async () => {
  const metrics = new Metrics();
  const influx = { depth: 2, dropped: 0, failing: false };
  const old = { depth: 7, dropped: 1, failing: true };

  const before = await metrics.text({ sinks: { influx, 'webhook.old': old } }, 0);
  expect(before).toContain('deflation_monitor_sink_failing{sink="webhook.old"} 1');

  const after = await metrics.text({ sinks: { influx } }, 0);
  expect(after).not.toContain('webhook.old');
  expect(after).toContain('deflation_monitor_sink_queue_depth{sink="influx"} 2');
});

test('a market that has moved to another process leaves its counts, and no gauge', async () => {
  const metrics = new Metrics();
  for (const market of ['us', 'euro']) {
    const health = { status: 'degraded' };
    metrics.countReading({ monitor: market, market, time: '2026-03-24T15:00Z', health });
    metrics.checkpointTime.set({ market }, 1);
  }
  const linesOf = async (market, elsewhere) =>
    (await metrics.text({ sinks: {}, elsewhere }, 0))
      .split('\n')
      .filter((line) => line.includes(`="${market}"`));
  expect(await linesOf('us', [])).toHaveLength(4);
  const counts = ['deflation_monitor_readings_total{monitor="us"} 1'];
  expect(await linesOf('us', ['us'])).toEqual(counts);
  // During an outage no market is known to be elsewhere.
  expect(await linesOf('us', [])).toEqual(counts);
  expect(await linesOf('euro', ['us'])).toHaveLength(4);
});
