// npm run build && npx tsx bench/soak.ts [--millions 10]
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { WebSocket } from 'ws';
import { configFile, startRun } from '../test/support/run.js';
import { startServices } from '../test/support/services.js';
import { madeUpDays } from '../test/support/ticks.js';
import { createTopics } from '../test/support/topics.js';

const TICKS_PER_DAY = 10_000;
const DAYS_PER_MILLION = 1_000_000 / TICKS_PER_DAY;
const DAYS_AHEAD = 5;
const MB = 2 ** 20;
/** How far the last million may exceed the second in memory, or the whole the first in CPU time. */
const TOLERANCE = 1.25;

const { values } = parseArgs({ options: { millions: { type: 'string', default: '10' } } });
const millions = Number(values.millions);

const services = await startServices({
  fullSpeed: true,
  // The readings would fill more than ten gigabytes.
  properties: {
    'log.retention.bytes': 1_000 * MB,
    'log.segment.bytes': 100 * MB,
    'log.retention.check.interval.ms': 5_000,
    'log.segment.delete.delay.ms': 1_000,
  },
});
const topics = await createTopics(services.kafka.brokers, 'soak');
const config = configFile({
  monitors: [{ name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1, 5] }],
  kafka: { ...topics.section, sessionTimeoutSeconds: 30 },
  influx: { url: services.influx.url },
});
const run = startRun(['--config', config]);

async function measure(): Promise<{ records: number; cpu: number; rss: number; heap: number }> {
  const text = await (await run.get('/metrics')).text();
  const figure = (name: string): number => Number(new RegExp(`^${name} (.*)`, 'm').exec(text)?.[1]);
  return {
    records: figure('deflation_monitor_latency_seconds_count'),
    cpu: figure('process_cpu_seconds_total'),
    rss: figure('process_resident_memory_bytes') / MB,
    heap: figure('nodejs_heap_size_used_bytes') / MB,
  };
}

try {
  await run.ready();
  const client = new WebSocket(`${(await run.url()).replace('http', 'ws')}/stream?intervalMs=250`);
  client.on('error', () => undefined);
  const days = madeUpDays({ ticksPerDay: TICKS_PER_DAY, faults: 0.0001 });
  const start = await measure();
  const rows = [];
  let sent = 0;
  for (let million = 1; million <= millions; million++) {
    const samples = [];
    for (let day = 1; day <= DAYS_PER_MILLION; day++) {
      const lines = days.next().value;
      await topics.send(lines);
      sent += lines.length;
      const allowed = day === DAYS_PER_MILLION ? 0 : DAYS_AHEAD * TICKS_PER_DAY;
      while (samples[samples.push(await measure()) - 1].records < sent - allowed) await sleep(250);
    }
    const row = {
      million,
      cpuSeconds: Math.round(samples[samples.length - 1].cpu - start.cpu),
      peakResidentMb: Math.round(Math.max(...samples.map(({ rss }) => rss))),
      // The heap just after a collection, near enough.
      leastHeapMb: Math.round(Math.min(...samples.map(({ heap }) => heap))),
    };
    rows.push(row);
    console.error(JSON.stringify(row));
  }
  console.table(rows);

  const [first, second = first] = rows;
  const last = rows[rows.length - 1];
  const proportion = last.cpuSeconds / (millions * first.cpuSeconds);
  console.log(`CPU time per tick, over all against the first million: ${proportion.toFixed(2)}`);
  assert(proportion < TOLERANCE, 'time grew faster than the ticks');
  assert(last.peakResidentMb < TOLERANCE * second.peakResidentMb, 'resident memory grew');
  assert(last.leastHeapMb < TOLERANCE * second.leastHeapMb, 'the heap grew');
  assert.equal(await run.stop(), 0);
} finally {
  await run.stop('SIGKILL');
  await topics.close();
  await services.close();
}
