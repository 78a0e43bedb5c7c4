// What one WebSocket client that never reads costs 200 that do.
// Run: node --expose-gc --import tsx bench/slow-client.ts
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { type LiveServer, startServer } from '../src/http/server.js';
import { httpSettingsSchema } from '../src/http/settings.js';
import { fixed, formatTable } from '../src/cli/table.js';
import type { Reading } from '../src/monitor/reading.js';

const READERS = 200;
const GAP_MS = 10;
const MEASURED_READINGS = 1_500;
/** Enough to fill the kernel's buffers, so that the stalled client is behind from the start. */
const FILLING_READINGS = 3_000;

/** About 7 kB, as with fifty outstanding TIPS. */
const BONDS = Array.from({ length: 50 }, (_, index) => ({
  cusip: `MADEUP${100 + index}`,
  maturity: '2030-01-15',
  indexRatio: 1.03512,
  floorValue: Math.PI / (index + 1),
  floorSpreadBp: Math.E / (index + 1),
}));

function publish(server: LiveServer): void {
  const data: Reading = {
    schema: 1,
    monitor: 'us-cv',
    market: 'us',
    model: 'afns-cv/clr-2010',
    time: '2008-11-21T19:45:03.120Z',
    step: '2008-11-21',
    final: false,
    epoch: 'bench',
    sequence: 1,
    state: [Number(process.hrtime.bigint()) / 1e6],
    horizons: [],
    bonds: BONDS,
    fit: [],
    health: { status: 'ok', reasons: [] },
  };
  server.publish({ type: 'reading', data });
}

async function liveKilobytes(): Promise<number> {
  if (!globalThis.gc) throw new Error('Run this with node --expose-gc.');
  // Buffers are freed a moment after the collection that finds them dead.
  for (let pass = 0; pass < 2; pass++) {
    await setTimeout(200);
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1000;
}

async function round(withStalled: boolean): Promise<string[]> {
  const verdict = { ok: true, detail: '' };
  const server = await startServer(httpSettingsSchema.parse({ port: 0 }), {
    healthy: () => verdict,
    ready: () => verdict,
    metrics: () => Promise.resolve(''),
  });
  const url = `${server.url}/stream`;
  const stalled = withStalled ? new WebSocket(url) : undefined;
  if (stalled) await once(stalled, 'open');
  stalled?.pause();
  for (let count = 0; count < FILLING_READINGS; count++) {
    publish(server);
    await setImmediate();
  }

  const readers = fork(new URL('slow-client-readers.ts', import.meta.url), [url, String(READERS)]);
  await once(readers, 'message');
  async function stream(readings: number): Promise<string[]> {
    for (let count = 0; count < readings; count++) {
      publish(server);
      await setTimeout(GAP_MS);
    }
    await setTimeout(500);
    readers.send('delays');
    const [delays] = (await once(readers, 'message')) as [number[]];
    delays.sort((a, b) => a - b);
    return [
      `${delays.length} of ${READERS * readings}`,
      ...[0.5, 0.99].map((share) => fixed(delays[Math.floor(share * delays.length)], 1)),
    ];
  }

  await stream(100);
  const before = await liveKilobytes();
  const results = await stream(MEASURED_READINGS);
  const growth = (await liveKilobytes()) - before;
  const clients = server.clientCount;
  readers.disconnect();
  stalled?.terminate();
  await server.close();
  return [withStalled ? 'one' : 'none', String(clients), ...results, fixed(growth, 0)];
}

const rows: string[][] = [];
for (const withStalled of [false, true, false, true]) rows.push(await round(withStalled));
const head = ['Stalled', 'Clients', 'Delivered', 'Median ms', '99% ms', 'Memory growth kB'];
process.stdout.write(formatTable(head, rows));
