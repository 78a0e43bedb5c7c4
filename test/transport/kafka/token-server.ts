import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

const encoded = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');

/** An OAuth token endpoint. Its tokens are unsigned, as the test broker expects, and last an hour. */
export async function startTokenServer() {
  const server = createServer(async (request, response) => {
    const form = new URLSearchParams(await text(request));
    const known =
      request.headers.authorization === `Basic ${btoa('monitor:s%C3%A9cret%3A1')}` &&
      form.get('grant_type') === 'client_credentials';
    if (!known) return response.writeHead(401).end('{"error":"invalid_client"}');
    if (tokens.status !== 200) return response.writeHead(tokens.status).end();
    tokens.granted++;
    const claims = {
      sub: 'monitor',
      scope: [form.get('scope')],
      exp: Math.floor(Date.now() / 1000) + 3_600,
    };
    const token = `${encoded({ alg: 'none' })}.${encoded(claims)}.`;
    response.end(JSON.stringify({ access_token: token, token_type: 'Bearer', expires_in: 3_600 }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const tokenUrl = `http://127.0.0.1:${server.address().port}/token`;
  const sasl = {
    mechanism: 'oauthbearer',
    tokenUrl,
    clientId: 'monitor',
    clientSecret: 'sécret:1',
    scope: 'kafka',
    extensions: { logicalCluster: 'lkc-1' },
  };
  const tokens = { status: 200, granted: 0, sasl };
  return tokens;
}
