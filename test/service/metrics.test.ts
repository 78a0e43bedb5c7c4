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
