import { describe, expect, test } from 'vitest';
import { httpSettingsSchema } from '../../src/http/settings.js';
import { validated } from '../../src/market/input-error.js';
import { connect, get, serve } from './samples.js';

const token = 'made+up/token-for-tests=';
const read = (settings) => validated(httpSettingsSchema, settings, 'http');

describe('settings', () => {
  test('the default is loopback', () => {
    expect(read({})).toMatchObject({ host: '127.0.0.1', port: 8080 });
  });

  test.each(['localhost', '127.0.0.2', '::1'])('%s needs no token', (host) => {
    expect(read({ host }).host).toBe(host);
  });

  test.each(['0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example', 'desk'])(
    '%s needs a token or the opt-out',
    (host) => {
      expect(() => read({ host })).toThrow(/host: .*token, or allowAnonymous/);
      expect(read({ host, token }).host).toBe(host);
      expect(read({ host, allowAnonymous: true }).host).toBe(host);
    },
  );

  test('a short token is refused without being repeated', () => {
    expect(() => read({ token: 'tiny' })).toThrow(/^http: token: (?!.*tiny)/);
  });

  test.each([
    [{ allowedHosts: ['desk:8080'] }, 'allowedHosts[0]'],
    [{ allowedOrigins: ['https://desk.example/risk'] }, 'allowedOrigins[0]'],
    [{ allowedOrigins: ['*'] }, 'allowedOrigins[0]'],
  ])('%j is refused by its key', (settings, key) => {
    expect(() => read(settings)).toThrow(key);
  });
});

describe('Host', () => {
  test.each(['localhost:1', '127.0.0.1', '[::1]:80', 'Desk.Example:8080'])(
    '%s is served',
    async (host) => {
      const server = await serve({ allowedHosts: ['desk.example'] });
      expect((await get(server, '/api/latest', { host })).status).toBe(200);
    },
  );

  test.each(['other.example', 'localhost.other.example'])('%s is refused', async (host) => {
    const server = await serve();
    expect(await get(server, '/api/latest', { host })).toMatchObject({
      status: 403,
      text: expect.stringContaining('http.allowedHosts'),
    });
    const sameOrigin = { headers: { host }, origin: `http://${host}` };
    await expect(connect(server, sameOrigin)).rejects.toThrow('403');
  });
});

describe('Origin', () => {
  test('the own page, a listed page and a program may connect', async () => {
    const server = await serve({ allowedOrigins: ['https://desk.example'] });
    for (const origin of [server.url, 'https://desk.example', undefined]) {
      await connect(server, { origin });
    }
    expect(server.clientCount).toBe(3);
  });

  test.each(['https://other.example', 'http://127.0.0.1:1', 'null'])(
    '%s is refused',
    async (origin) => {
      await expect(connect(await serve(), { origin })).rejects.toThrow('403');
    },
  );
});

describe('token', () => {
  test.each(['/', '/main.js', '/api/latest', '/api/history', '/metrics'])(
    '%s needs it',
    async (path) => {
      const server = await serve({ token });
      const statusWith = async (headers) => (await get(server, path, headers)).status;
      expect(await statusWith({})).toBe(401);
      expect(await statusWith({ authorization: `Bearer ${token}x` })).toBe(401);
      expect(await statusWith({ authorization: `Bearer ${token}` })).toBe(200);
    },
  );

  test('the stream takes it in a header or in the query', async () => {
    const server = await serve({ token });
    await expect(connect(server)).rejects.toThrow('401');
    await expect(connect(server, { path: '/stream?token=wrong' })).rejects.toThrow('401');
    await connect(server, { headers: { authorization: `Bearer ${token}` } });
    await connect(server, { path: `/stream?token=${encodeURIComponent(token)}` });
    expect(server.clientCount).toBe(2);
  });

  test('a browser trades it for a cookie that does not hold it and fits no other token', async () => {
    const server = await serve({ token });
    const { status, headers } = await get(server, `/?token=${token}`);
    expect([status, headers.location]).toEqual([303, './']);
    expect(headers['set-cookie'][0]).toContain('HttpOnly');
    expect(headers['set-cookie'][0]).not.toContain('token-for-tests');
    const cookie = `theme=dark; ${headers['set-cookie'][0].split(';')[0]}`;
    expect((await get(server, '/', { cookie })).status).toBe(200);
    expect((await get(await serve({ token: `${token}2` }), '/', { cookie })).status).toBe(401);
  });

  test('probes answer without it, but give no detail', async () => {
    const server = await serve({ token });
    expect(await get(server, '/healthz')).toMatchObject({ status: 200, text: '{"ok":true}' });
  });
});
