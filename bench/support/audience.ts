import { fork } from 'node:child_process';
import { once } from 'node:events';
import { startServer } from '../../src/http/server.js';
import { httpSettingsSchema } from '../../src/http/settings.js';
import type { Reading } from '../../src/monitor/reading.js';
import { compiled } from './paths.js';

export interface Audience {
  /** The server's CPU seconds for each reading, when every client gets every one. */
  broadcast(reading: Reading, times: number): Promise<number>;
  close(): Promise<void>;
}

/** Few enough that no client falls behind and is skipped. */
const READINGS_AT_ONCE = 10;

/** Our server with some WebSocket clients. */
export async function gatherAudience(clients: number): Promise<Audience> {
  const fine = { ok: true, detail: '' };
  const server = await startServer(httpSettingsSchema.parse({ port: 0 }), {
    healthy: () => fine,
    ready: () => fine,
    metrics: () => Promise.resolve(''),
  });
  const listeners = fork(compiled('peers/listeners'), [`${server.url}/stream`, String(clients)]);
  await once(listeners, 'message');
  let sequence = 0;
  return {
    async broadcast(reading, times) {
      const before = process.cpuUsage();
      for (let sent = 1; sent <= times; sent++) {
        server.publish({ type: 'reading', data: { ...reading, sequence: ++sequence } });
        // Each goes out in a turn of its own, as live readings do.
        await new Promise(setImmediate);
        if (sent % READINGS_AT_ONCE !== 0) continue;
        listeners.send(sequence);
        await once(listeners, 'message', { signal: AbortSignal.timeout(60_000) });
      }
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1e6 / times;
    },
    close: () => (listeners.disconnect(), server.close()),
  };
}
