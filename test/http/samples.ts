import { once } from 'node:events';
import { request } from 'node:http';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../../src/http/server.js';
import { httpSettingsSchema } from '../../src/http/settings.js';

const healthy = { status: 'ok', reasons: [] };

export function reading({ deflation = 0.1, ...changes } = {}) {
  const data = {
    schema: 1,
    monitor: 'us-cv',
    market: 'us',
    model: 'afns-cv/clr-2010',
    time: '2008-11-21T19:45:03.120Z',
    step: '2008-11-21',
    final: false,
    epoch: 'e1',
    sequence: 1,
    state: [0.04, -0.03, -0.02, 0.02],
    horizons: [{ years: 1, deflation, below: [] }],
    fit: [],
    health: healthy,
    ...changes,
  };
  return { type: 'reading', data };
}

export function alert(changes = {}) {
  const data = {
    schema: 1,
    id: 'us-cv/scare',
    monitor: 'us-cv',
    market: 'us',
    epoch: 'e1',
    rule: 'scare',
    kind: 'level',
    state: 'firing',
    sequence: 1,
    severity: 'warning',
    time: '2008-11-21T19:45:03.120Z',
    since: '2008-11-21T19:45:03.120Z',
    message: 'One-year deflation is above 5%.',
    health: healthy,
    ...changes,
  };
  return { type: 'alert', data };
}

/** A server on a free port that stops with the test. */
export async function serve(settings = {}, probes = {}, controls?) {
  const server = await startServer(
    httpSettingsSchema.parse({ port: 0, ...settings }),
    {
      healthy: () => ({ ok: true, detail: 'Running.' }),
      ready: () => ({ ok: true, detail: 'Ready.' }),
      metrics: async () => 'ticks_total 3\n',
      ...probes,
    },
    controls,
  );
  onTestFinished(() => server.close());
  return server;
}

/** Rejects with "Unexpected server response: 403" and the like when refused. */
export async function connect(server, { path = '/stream', ...options } = {}) {
  const socket = new WebSocket(server.url + path, options);
  onTestFinished(() => socket.terminate());
  const messages = [];
  socket.on('message', (bytes, binary) => messages.push(binary ? bytes : JSON.parse(bytes)));
  const closed = new Promise((done) => socket.on('close', done));
  await once(socket, 'open');
  return {
    socket,
    messages,
    closed,
    async until(done) {
      while (!done(messages)) await once(socket, 'message');
      return messages;
    },
  };
}

/** Unlike fetch, this may set Host. */
export async function get(server, path, { method = 'GET', ...headers } = {}) {
  const [response] = await once(request(server.url, { path, method, headers }).end(), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}
