import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/market/input-error.js';
import { alert, connect, get, reading, serve } from './samples.js';

describe('routes', () => {
  test('the page and its files are served under a policy that allows nothing foreign or inline', async () => {
    const server = await serve();
    for (const [path, type] of [
      ['/', 'text/html'],
      ['/main.js', 'text/javascript'],
      ['/style.css', 'text/css'],
    ]) {
      const { status, headers } = await get(server, path);
      expect([status, headers['content-type']]).toEqual([200, `${type}; charset=utf-8`]);
      expect(headers['content-security-policy']).toContain("default-src 'none'");
      expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http/);
    }
  });

  test('the probes follow the service', async () => {
    let verdict = { ok: false, detail: 'Warming up.' };
    const server = await serve({}, { ready: () => verdict });
    expect(await get(server, '/readyz')).toMatchObject({
      status: 503,
      text: '{"ok":false,"detail":"Warming up."}',
    });
    expect((await get(server, '/healthz')).status).toBe(200);
    verdict = { ok: true, detail: 'Ready.' };
    expect((await get(server, '/readyz')).status).toBe(200);
    expect((await get(server, '/metrics')).text).toBe('ticks_total 3\n');
  });

  test('/api/latest has the last word on each monitor, alert and annuity book', async () => {
    const server = await serve();
    const last = [reading({ sequence: 2 }), reading({ monitor: 'us-sv' })];
    const resolved = alert({ state: 'resolved', sequence: 2 });
    for (const output of [reading(), alert(), ...last, resolved]) server.publish(output);
    for (const step of ['2008-11-20', '2008-11-21'])
      server.rememberAnnuity({ name: 'pensions', step });
    expect(JSON.parse((await get(server, '/api/latest')).text)).toEqual({
      schema: 1,
      readings: last.map(({ data }) => data),
      alerts: [resolved.data],
      annuities: [{ name: 'pensions', step: '2008-11-21' }],
    });
  });

  test('/api/history gives the figure, horizon and market asked for', async () => {
    const server = await serve();
    const horizons = [
      { years: 1, floorValue: 1.5, below: [] },
      { years: 5, floorValue: 6.25, below: [] },
    ];
    const health = { status: 'degraded', reasons: [] };
    server.remember(reading({ horizons, health, final: true, time: '2008-11-20T22:00:00.000Z' }));
    server.publish(reading({ monitor: 'euro', market: 'euro', horizons }));
    server.publish(alert({ market: 'euro' }));
    const { text } = await get(server, '/api/history?market=us&figure=floorValue&years=5');
    expect(JSON.parse(text)).toEqual({
      schema: 1,
      series: [
        {
          monitor: 'us-cv',
          times: [Date.UTC(2008, 10, 20, 22)],
          values: [6.25],
          healthy: [false],
          final: [true],
          revisions: [0],
        },
      ],
      alerts: [],
    });
  });

  test.each([
    ['/api/history?figure=mood', 400, 'figure'],
    ['/api/history?years=soon', 400, 'years'],
    ['/stream', 426, 'WebSocket'],
    ['/nowhere', 404, '/api/latest'],
    ['/../package.json', 404, '/api/latest'],
    ['*', 400, 'path'],
  ])('%s is refused with %i and a hint', async (path, status, hint) => {
    expect(await get(await serve(), path)).toMatchObject({
      status,
      text: expect.stringContaining(hint),
    });
  });

  test('nothing can be written', async () => {
    const { status, headers } = await get(await serve(), '/api/latest', { method: 'POST' });
    expect([status, headers.allow]).toEqual([405, 'GET, HEAD']);
  });

  test("a failing probe is a 500 that keeps the error's text to itself", async () => {
    const server = await serve({}, { metrics: () => Promise.reject(new Error('password=abc')) });
    const { status, text } = await get(server, '/metrics');
    expect(status).toBe(500);
    expect(text).not.toContain('abc');
  });
});

test('a port that is taken is named, with the way out', async () => {
  const { port } = new URL((await serve()).url);
  const second = serve({ port: Number(port) });
  await expect(second).rejects.toThrow(InputError);
  await expect(second).rejects.toThrow(new RegExp(`port ${port} .* already in use.*--port`));
});

test('closing delivers what was published, says goodbye and frees the port', async () => {
  const server = await serve();
  const [client, stalled] = [await connect(server), await connect(server)];
  stalled.socket.pause();
  server.publish(alert());
  await server.close();
  expect(await client.closed).toBe(1001);
  expect(client.messages).toEqual([alert()]);
  expect((await serve({ port: Number(new URL(server.url).port) })).url).toBe(server.url);
});
