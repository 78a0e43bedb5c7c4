import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { ALERT_LOG_ENTRIES } from '../../src/http/alert-log.js';
import { BODY_BYTES, COMMAND_ROUTES } from '../../src/http/commands.js';
import { InputError } from '../../src/market/input-error.js';
import { alertsOf, readingAt, scare, START } from '../monitor/alerts/readings.js';
import { expectValid } from '../support/schemas.js';
import { alert, connect, get, serve } from './samples.js';

const TOKEN = 'a-token-of-some-length';
const JSON_TYPE = { 'content-type': 'application/json' };

/** A server in front of real alerts, with one of them firing. */
async function setUp(settings = {}, reload = async () => ['us: bonds']) {
  const alerts = alertsOf([scare]);
  alerts.goLive();
  const [audited, changes] = [[], []];
  const server = await serve(
    settings,
    {},
    {
      boards: () => [alerts.board()],
      async act(choose) {
        const actions = choose([alerts.board()]);
        changes.push(...actions);
        for (const output of actions.flatMap((action) => alerts.act(action)))
          server.publish(output);
        return actions;
      },
      reload: () => (changes.push('reload'), reload()),
      audit: (record) => audited.push(record),
    },
  );
  const [fired] = alerts.evaluate(readingAt(START, 0.1));
  server.publish({ type: 'alert', data: fired });

  async function post(path: string, body?, headers: object = JSON_TYPE) {
    const text = typeof body === 'object' ? JSON.stringify(body) : body;
    const sent = request(server.url + path, { method: 'POST', headers }).end(text);
    const [response] = await once(sent, 'response');
    const answer = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, text: answer };
  }
  return { server, alerts, fired, post, audited, changes };
}
const read = async (server, path: string) => JSON.parse((await get(server, path)).text);

describe.each([...COMMAND_ROUTES.keys()])('%s', (path) => {
  it('refuses, logs, and changes nothing', async () => {
    const allowedOrigins = ['https://desk.example'];
    const { server, post, audited, changes } = await setUp({ token: TOKEN, allowedOrigins });
    const signed = { ...JSON_TYPE, authorization: `Bearer ${TOKEN}` };
    const refused = [
      [401, {}, JSON_TYPE],
      [401, {}, { ...signed, authorization: 'Bearer another-token-altogether' }],
      [403, {}, { ...signed, origin: 'https://elsewhere.example' }],
      [403, {}, { ...signed, origin: 'null' }],
      [403, {}, { ...signed, origin: allowedOrigins[0] }],
      [403, {}, { ...signed, 'sec-fetch-site': 'same-site' }],
      [403, {}, { ...signed, host: 'elsewhere.example' }],
      [415, 'a=1', { ...signed, 'content-type': 'application/x-www-form-urlencoded' }],
      [415, {}, { ...signed, 'content-type': 'text/plain' }],
      [415, {}, { authorization: signed.authorization }],
      [413, ' '.repeat(BODY_BYTES + 1), signed],
      [413, ' '.repeat(BODY_BYTES + 1), { ...signed, 'transfer-encoding': 'chunked' }],
      [400, '{', signed],
      [400, { unknown: 1 }, signed],
    ];
    for (const [, body, headers] of refused) await post(path, body, headers);
    await post(`${path}?token=${TOKEN}&now=1`, {});
    const { headers } = await get(server, `${path}?token=${TOKEN}`);

    expect(audited.map(({ status }) => status)).toEqual([
      ...refused.map(([code]) => code),
      400,
      405,
    ]);
    expect(audited[0]).toMatchObject({ route: path, from: '127.0.0.1' });
    expect(JSON.stringify(audited)).not.toContain(TOKEN);
    expect([headers.allow, changes]).toEqual(['POST', []]);
  });
});

describe('a reload', () => {
  it('may come from a script, our own page, or our page behind a proxy', async () => {
    const { server, post } = await setUp({ allowedOrigins: ['https://desk.example'] });
    const answers = [
      await post('/api/reload', undefined, {}),
      await post('/api/reload', '{}'.padEnd(BODY_BYTES), { ...JSON_TYPE, origin: server.url }),
      await post('/api/reload', undefined, {
        origin: 'https://desk.example',
        'sec-fetch-site': 'same-origin',
      }),
    ];
    expect(answers).toEqual(
      Array(3).fill({ status: 200, text: '{"schema":1,"changed":["us: bonds"]}' }),
    );
    expectValid('reload', JSON.parse(answers[0].text));
  });

  it('gives the cause of a refusal', async () => {
    const { post } = await setUp({}, () => Promise.reject(new InputError('book.csv:3: no face')));
    expect(await post('/api/reload')).toEqual({ status: 400, text: 'book.csv:3: no face\n' });
  });
});

describe('an operator', () => {
  it('acknowledges, silences and lifts, and only a client that asks hears of it', async () => {
    const { server, fired, post, audited } = await setUp();
    const page = await connect(server, { path: '/stream?board=true' });
    const released = await connect(server);
    const signed = { note: '<img src=x> "ours"\n=1+1', by: 'Desk' };
    const bodies = {
      acknowledge: { id: fired.id, since: fired.since, ...signed },
      silence: { rule: 'scare', for: '2h', ...signed },
    };
    for (const [name, body] of Object.entries(bodies)) {
      const { status, text } = await post(`/api/alerts/${name}`, body);
      expect(status).toBe(202);
      expectValid(name, body);
      expectValid('actions', JSON.parse(text));
    }

    const boards = await read(server, '/api/alerts');
    expectValid('alerts', boards);
    const [{ acknowledgement, silence }] = boards.markets[0].firing;
    expect([acknowledgement, silence]).toMatchObject([signed, signed]);
    expect(Date.parse(silence.until) - Date.parse(silence.time)).toBe(7_200_000);
    await page.until((messages) => messages.at(-1)?.data.silences?.length === 1);
    expectValid('stream', ...page.messages);

    expect((await post('/api/alerts/unsilence', { rule: 'scare' })).status).toBe(202);
    const log = await read(server, '/api/alerts/log');
    expectValid('alert-log', log);
    const actions = ['unsilence', 'silence', 'acknowledge'];
    expect(log.entries.map(({ data }) => data.action ?? data.state)).toEqual([
      ...actions,
      'firing',
    ]);
    expect(page.messages.filter(({ type }) => type === 'action').length).toBeGreaterThan(1);
    expect(released.messages.map(({ type }) => type)).toEqual(['alert']);
    expect(audited[0].outcome).toContain('"by":"Desk"');
  });

  it.each([
    ['acknowledge', { id: 'us-cv/other' }, 404],
    ['acknowledge', { id: 'us-cv/scare', since: '2001-01-01T00:00:00Z' }, 404],
    ['acknowledge', { id: 'us-cv/scare', note: 'é'.repeat(500), by: 'x'.repeat(80) }, 202],
    ['acknowledge', { id: 'us-cv/scare', note: 'x'.repeat(501) }, 400],
    ['acknowledge', { id: 'us-cv/scare', by: 'x'.repeat(81) }, 400],
    ['silence', { rule: 'other', for: '1h' }, 404],
    ['silence', { rule: 'scare', market: 'euro', for: '1h' }, 404],
    ['silence', { rule: 'scare', for: '30d' }, 202],
    ['silence', { rule: 'scare', for: '721h' }, 400],
    ['silence', { rule: 'scare', for: '0s' }, 400],
    ['silence', { rule: 'scare' }, 400],
    ['unsilence', { rule: 'scare' }, 404],
  ])('is answered as the limits say: %s, case %#', async (name, body, status) => {
    const { post, changes } = await setUp();
    expect((await post(`/api/alerts/${name}`, body)).status).toBe(status);
    expect(changes).toHaveLength(status === 202 ? 1 : 0);
  });
});

describe('the alert log', () => {
  const onDay = (day: number, rest = {}) => {
    const step = `2008-11-${10 + day}`;
    return alert({ step, time: `${step}T20:00:00.000Z`, ...rest });
  };

  it('pages through everything once, while more comes', async () => {
    const server = await serve();
    for (let sequence = 0; sequence < 25; sequence++)
      server.remember(onDay(sequence % 5, { sequence }));
    server.remember(onDay(0, { sequence: 0 }));
    const seen = [];
    for (let before = ''; before !== undefined;) {
      const { entries, next } = await read(server, `/api/alerts/log?limit=4${before}`);
      seen.push(...entries.map(({ data }) => data.sequence));
      before = next && `&before=${next}`;
      server.publish(onDay(9, { sequence: 100 + seen.length }));
    }
    expect(seen).toEqual([4, 3, 2, 1, 0].flatMap((day) => [20, 15, 10, 5, 0].map((n) => n + day)));
    expect((await read(server, '/api/alerts/log?from=2008-11-11&to=2008-11-12')).total).toBe(10);
    expect((await read(server, '/api/alerts/log?market=euro')).total).toBe(0);
  });

  it('says how many entries it no longer holds', async () => {
    const server = await serve();
    for (let sequence = 0; sequence < ALERT_LOG_ENTRIES + 3; sequence++) {
      server.remember(alert({ sequence }));
    }
    const { entries, ...counts } = await read(server, '/api/alerts/log?limit=1000');
    expect([entries.length, counts]).toMatchObject([1000, { total: 20_000, dropped: 3 }]);
  });

  it.each(['/log?limit=1001', '/log?before=x', '/log?page=2', '?market=us'])(
    'refuses %s',
    async (query) => {
      expect((await get(await serve(), `/api/alerts${query}`)).status).toBe(400);
    },
  );
});
