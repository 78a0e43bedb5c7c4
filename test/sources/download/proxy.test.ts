import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../../support/cli.js';
import { startPublishers } from '../../support/publishers.js';
import { makeCertificate } from '../../support/servers/certificates.js';

const sockets = [];
function splice(socket, port) {
  const onward = connect(port, '127.0.0.1');
  for (const end of [socket, onward]) sockets.push(end.on('error', () => end.destroy()));
  socket.pipe(onward).pipe(socket);
}
const listening = async (server) => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
};

const publishers = await startPublishers();
const { certFile, keyFile } = await makeCertificate('mirror');
const mirror = createTlsServer(
  { cert: readFileSync(certFile), key: readFileSync(keyFile) },
  (socket) => splice(socket, Number(new URL(publishers.url).port)),
);
const mirrorPort = await listening(mirror);

let tunnels = [];
const proxy = createServer().on('connect', ({ url, headers }, socket) => {
  tunnels.push(url);
  if (headers['proxy-authorization'] !== `Basic ${btoa('desk:p@ss')}`) {
    return socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
  }
  socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
  splice(socket, mirrorPort);
});
const proxyHost = `127.0.0.1:${await listening(proxy)}`;

beforeEach(() => void (tunnels = []));
afterAll(() => {
  for (const socket of sockets) socket.destroy();
  for (const server of [proxy, mirror, publishers]) server.close();
});

const download = (HTTPS_PROXY, NO_PROXY = '') =>
  cli(
    [
      'download',
      '--mirror',
      `https://127.0.0.1:${mirrorPort}`,
      '--json',
      '--since',
      String(new Date().getUTCFullYear()),
    ],
    {
      env: {
        XDG_CACHE_HOME: scratchFolder(),
        NODE_EXTRA_CA_CERTS: certFile,
        HTTPS_PROXY,
        https_proxy: '',
        NO_PROXY,
        no_proxy: NO_PROXY,
      },
    },
  );

test('download goes through HTTPS_PROXY, with its login', async () => {
  const { code, stdout } = await download(`desk:p%40ss@${proxyHost}`);
  expect([code, jsonLines(stdout).length]).toEqual([0, 4]);
  expect(new Set(tunnels)).toEqual(new Set([`127.0.0.1:${mirrorPort}`]));
});

test('and past it for a host in NO_PROXY', async () => {
  expect((await download(`http://${proxyHost}`, '127.0.0.1')).code).toBe(0);
  expect(tunnels).toEqual([]);
});

test("a proxy's refusal is named, is not tried again, and does not show the password", async () => {
  const { code, stderr } = await download(`http://desk:wrong-word@${proxyHost}`);
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining(`the proxy ${proxyHost} answered HTTP 407`),
  ]);
  expect(stderr).not.toMatch(/wrong-word|tried/);
});
