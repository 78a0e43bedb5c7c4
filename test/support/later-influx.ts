// Stand-ins for the v1 API of InfluxDB 2 and 3, which our test machines cannot install. Each
// answers as that version's documentation and source say, and keeps its points in a real 1.x.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { influxClient } from './influx.js';

type Reply = [status: number, body?: object, headers?: Record<string, string>];

export const TOKEN = 'apiv3_made-up';

const failed = (error: string): Reply => [200, { results: [{ statement_id: 0, error }] }];
const listed = (columns: string[], values: unknown[][]): Reply => [
  200,
  { results: [{ statement_id: 0, series: [{ columns, values }] }] },
];

/** It serves one `database`, which has the same name on the real server behind it. */
export async function startLaterInflux(major: 2 | 3, real: { url: string }, database: string) {
  /** What the user has created, and on version 2 whether each is the default. */
  const policies = new Map<string, boolean>();
  const statements: string[] = [];

  async function forward(path: string, parameters: object, body?: string): Promise<Reply> {
    const search = new URLSearchParams({ ...parameters, db: database });
    const answer = await fetch(`${real.url}/${path}?${search}`, { method: 'POST', body });
    return [answer.status, answer.status === 204 ? undefined : await answer.json()];
  }

  function queryOn2(q: string, db: string): Reply | Promise<Reply> {
    const unimplemented = /^((CREATE|ALTER) (DATABASE|RETENTION POLICY)|SHOW USERS)/.exec(q);
    if (unimplemented) return failed(`not implemented: ${unimplemented[0]}`);
    if (q === 'SHOW DATABASES') return listed(['name'], policies.size > 0 ? [[database]] : []);
    if (q.startsWith('SHOW RETENTION POLICIES')) {
      const rows = [...policies].map(([name, isDefault]) => [name, '0s', '168h0m0s', 1, isDefault]);
      return listed(['name', 'duration', 'shardGroupDuration', 'replicaN', 'default'], rows);
    }
    if (db !== database || policies.size === 0) return failed(`database not found: ${db}`);
    if (/^(DELETE|SHOW TAG VALUES)/.test(q) && ![...policies.values()].includes(true)) {
      return failed(`default retention policy not set for: ${db}`);
    }
    return forward('query', { q, epoch: 'ms' });
  }

  /** The database database/policy is read, whatever policy the statement names. */
  function queryOn3(q: string, db: string): Reply | Promise<Reply> {
    const names = [...policies.keys()].map((policy) => `${database}/${policy}`);
    if (q === 'SHOW DATABASES')
      return listed(['name'], [['_internal'], ...names.map((name) => [name])]);
    if (!/^(SELECT|SHOW TAG VALUES)/.test(q)) return failed('This feature is not implemented');
    const POLICY = /"(history|ticks)"\./g;
    if (new Set(q.match(POLICY)).size > 1)
      return failed('can only perform queries on a single database');
    if (!names.includes(db)) return failed(`database not found: ${db}`);
    const lastDay = q.startsWith('SHOW') && !/\btime\b/.test(q);
    if (lastDay) return listed(['key', 'value'], []);
    return forward('query', { q: q.replace(POLICY, `"${db.split('/')[1]}".`), epoch: 'ms' });
  }

  function write({ rp, precision }: Record<string, string>, body: string): Reply | Promise<Reply> {
    if (!policies.has(rp)) {
      if (major === 2) return [404, { code: 'not found', message: 'no dbrp mapping found' }];
      policies.set(rp, false);
    }
    // One line that does not parse, as with a time past 2262, loses the whole request.
    if (body.split('\n').some((line) => Number(line.split(' ').at(-1)) > 9.2e12)) {
      const message = 'parsing failed: time outside range';
      return [400, major === 2 ? { code: 'invalid', message } : { error: message }];
    }
    return forward('write', { rp, precision }, body);
  }

  function reply(
    { pathname, searchParams }: URL,
    authorization = '',
    body: string,
  ): Reply | Promise<Reply> {
    const parameters = Object.fromEntries([
      ...searchParams,
      ...(pathname === '/query' ? new URLSearchParams(body) : []),
    ]);
    if (major === 2 && pathname === '/ping')
      return [204, undefined, { 'x-influxdb-version': 'v2.7.12' }];
    if (authorization !== `Token ${TOKEN}`) {
      return [
        401,
        major === 2
          ? { code: 'unauthorized', message: 'Unauthorized' }
          : { error: 'the request was not authenticated' },
      ];
    }
    if (pathname === '/ping') return [200, { version: '3.8.0' }, { 'x-influxdb-version': '3.8.0' }];
    if (pathname === '/write') return write(parameters, body);
    statements.push(parameters.q);
    return (major === 2 ? queryOn2 : queryOn3)(parameters.q, parameters.db);
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? '', 'http://127.0.0.1');
    const [status, body, headers] = await reply(
      url,
      request.headers.authorization,
      await text(request),
    );
    response.writeHead(status, headers).end(body && JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;

  return {
    ...influxClient(port, { authorization: `Token ${TOKEN}` }),
    statements,
    /** As the user would with that version's own command. */
    async create(policy: string, isDefault = policy === 'history') {
      policies.set(policy, isDefault);
      await forward('query', { q: `CREATE DATABASE "${database}"` });
      await forward('query', {
        q: `CREATE RETENTION POLICY "${policy}" ON "${database}" DURATION INF REPLICATION 1`,
      });
    },
  };
}
