import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

/** Written by Confluent's Python serialisers: see make-messages.py beside the file. */
const { messages, answers } = JSON.parse(
  readFileSync('test/sources/feeds/fixtures/messages.json', 'utf8'),
);

/** The same four made-up quotes in each format. */
export const FRAMED: Record<string, Buffer> = Object.fromEntries(
  Object.entries(messages).map(([format, hex]) => [format, Buffer.from(hex as string, 'hex')]),
);

/** The feed that reads them. */
export const FRAMED_FEED = {
  market: 'us',
  where: { kind: 'QUOTES', 'tags.venue': 'made-up' },
  each: 'quotes',
  fields: { symbol: 'sym', time: 'ts', value: 'px', bid: 'exact', ask: 'exact', month: 'month' },
};

/** A local stand-in for a schema registry's read API. Set `status` to make it fail. */
export async function startRegistry() {
  const login = { username: 'desk', password: 'registry-secret' };
  const server = createServer(({ url, headers }, response) => {
    const path = url.split('?')[0];
    registry.requests.push(path);
    const isKnown =
      headers.authorization === `Basic ${btoa(`${login.username}:${login.password}`)}`;
    const status = !isKnown ? 401 : path in registry.answers ? registry.status : 404;
    const failure = {
      error_code: /^\/(schemas|subjects)/.test(path) && status === 404 ? 40403 : status,
    };
    response
      .writeHead(status)
      .end(JSON.stringify(status === 200 ? registry.answers[path] : failure));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const registry = {
    settings: { url: `http://127.0.0.1:${server.address().port}`, ...login },
    answers: { ...answers },
    requests: [] as string[],
    status: 200,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return registry;
}
