// One broker and one InfluxDB serve a whole run. A small HTTP server starts each when a test first
// asks for it, and tells the test where it is.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { influxClient, startInflux, type TestInflux } from './influx.js';
import { startKafka, type TestKafka } from './kafka.js';

export const SERVERS_VARIABLE = 'DEFLATION_MONITOR_TEST_SERVERS';

/** A name for a topic, group or database that no other test or earlier run has used. */
export const uniqueName = (prefix: string) => `${prefix}-${randomBytes(4).toString('hex')}`;

export async function offerServers() {
  let kafka: Promise<TestKafka> | undefined;
  let influx: Promise<TestInflux> | undefined;
  const server = createServer((request, response) => {
    const wanted =
      request.url === '/kafka'
        ? (kafka ??= startKafka({ secure: true }))
        : (influx ??= startInflux());
    wanted.then(
      (started) => response.end(JSON.stringify(started)),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.closeAllConnections();
      server.close();
      await Promise.allSettled([kafka, influx].map(async (one) => (await one)?.close()));
    },
  };
}

async function ask(name: 'kafka' | 'influx') {
  const url = process.env[SERVERS_VARIABLE];
  const response = await fetch(`${url}/${name}`).catch((cause) => {
    const advice = 'Unset it, or start them with "npm run test:servers".';
    throw new Error(`No servers answer at ${SERVERS_VARIABLE}=${url}. ${advice}`, { cause });
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** The shared broker, with plain, TLS and SASL listeners. Name topics with `uniqueName`. */
export const sharedKafka = () => ask('kafka') as Promise<Pick<TestKafka, 'brokers' | 'secure'>>;

/** The shared InfluxDB. Name databases with `uniqueName`. */
export const sharedInflux = async () => influxClient(((await ask('influx')) as TestInflux).port);

export async function sharedServices() {
  const [kafka, influx] = await Promise.all([sharedKafka(), sharedInflux()]);
  return { kafka, influx };
}
