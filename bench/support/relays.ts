import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Reading } from '../../src/monitor/reading.js';
import { temporaryFolder } from '../../test/support/servers/process.js';
import { freePort, type TestServices, waitFor } from '../../test/support/services.js';
import type { RelayOrders } from '../peers/bare-relay.js';
import type { History } from './history.js';
import type { Wire } from './wire.js';
import { BINARY, compiled } from './paths.js';
import { type Program, startNode } from './programs.js';

/** A process between a topic of ticks and one of readings: ours, or the bare one. */
export interface Relay {
  /** Of its group and its database, and the start of its topics' names. */
  readonly name: string;
  readonly ticks: string;
  readonly readings: string;
  readonly url: string;
  readonly program: Program;
}

interface Track {
  readonly services: TestServices;
  readonly wire: Wire;
  readonly history: History;
}

const folder = temporaryFolder('bench');

async function scrape({ url }: Relay, ...names: string[]): Promise<number[]> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return names.map((name) => Number(new RegExp(`^${name} (.+)$`, 'm').exec(metrics)?.[1]));
}

export async function cpuSecondsOf(relay: Relay): Promise<number> {
  return (await scrape(relay, 'process_cpu_seconds_total'))[0];
}

/** The lag that the monitor reports, and the records that it has handled, at one instant. */
export async function progressOf(ours: Relay): Promise<{ lag: number; handled: number }> {
  const names = ['lag_records', 'latency_seconds_count'].map((name) => `deflation_monitor_${name}`);
  const [lag, handled] = await scrape(ours, ...names);
  return { lag, handled };
}

export async function latestOf({ url }: Relay): Promise<Reading[]> {
  return ((await (await fetch(`${url}/api/latest`)).json()) as { readings: Reading[] }).readings;
}

/** `run` on Kafka with InfluxDB, the default monitors and rules, and all the TIPS. */
export async function startOurs(
  { services, wire, history }: Track,
  ticks?: string,
): Promise<Relay> {
  const { kafka, influx } = services;
  const { files } = history;
  const { name, topics } = await wire.createTopics(ticks);
  const config = {
    version: 1,
    kafka: { brokers: kafka.brokers, group: name, topics },
    // The ticks are dated long ago, and must be stored as live ones would.
    influx: { url: influx.url, database: name, tickRetention: '36500d' },
    markets: { us: { bonds: files.bonds, cpi: files.cpi } },
    download: { use: false },
  };
  const port = await freePort();
  const path = join(folder, `${name}.yaml`);
  writeFileSync(path, JSON.stringify(config));
  const started = await whenReady([BINARY, 'run', '--config', path, '--port', `${port}`], port);
  return { ...topics, ...started, name };
}

/** Answers each tick with copies of these readings. */
export async function startBare(
  { services: { kafka }, wire }: Track,
  readings: readonly Reading[],
): Promise<Relay> {
  const { name, topics } = await wire.createTopics();
  const templates = readings.map((one) => JSON.stringify({ ...one, time: '@' }).split('@'));
  const port = await freePort();
  const orders: RelayOrders = { brokers: kafka.brokers, ...topics, port, templates };
  const path = join(folder, `${name}.json`);
  writeFileSync(path, JSON.stringify(orders));
  const started = await whenReady([compiled('peers/bare-relay'), path], port);
  return { ...topics, ...started, name };
}

async function whenReady(args: string[], port: number): Promise<Pick<Relay, 'url' | 'program'>> {
  const url = `http://127.0.0.1:${port}`;
  const program = startNode(args);
  const ready = waitFor(`${args[0]} to be ready`, async () => (await fetch(`${url}/readyz`)).ok);
  await Promise.race([ready, program.ended]);
  return { url, program };
}
