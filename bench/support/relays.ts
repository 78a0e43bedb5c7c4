import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Reading } from '../../src/monitor/reading.js';
import { temporaryFolder } from '../../test/support/servers/process.js';
import { freePort, type TestServices, waitFor } from '../../test/support/services.js';
import type { RelayOrders } from '../peers/bare-relay.js';
import type { History } from './history.js';
import { BINARY, compiled } from './paths.js';
import { type Program, startNode } from './programs.js';
import type { Setup } from './setups.js';
import type { Wire } from './wire.js';

/** A process between a topic of ticks and one of readings: ours, or the bare one. */
export interface Relay {
  readonly ticks: string;
  readonly readings: string;
  /** The consumer group that takes the readings on to InfluxDB. */
  readonly influxGroup?: string;
  readonly readingsPerTick: number;
  readonly url: string;
  readonly program: Program;
}

const folder = temporaryFolder('bench');

export async function cpuSecondsOf({ url }: Relay): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^process_cpu_seconds_total (.+)$/m.exec(metrics)?.[1]);
}

export async function latestOf({ url }: Relay): Promise<Reading[]> {
  return ((await (await fetch(`${url}/api/latest`)).json()) as { readings: Reading[] }).readings;
}

/** `run` on Kafka with InfluxDB, the default alert rules and all the TIPS. */
export async function startOurs(
  { kafka, influx }: TestServices,
  wire: Wire,
  { monitors }: Setup,
  { files }: History,
): Promise<Relay> {
  const { name, topics } = await wire.createTopics();
  const config = {
    version: 1,
    kafka: { brokers: kafka.brokers, group: name, topics },
    // The ticks are dated long ago, and must be stored as live ones would.
    influx: { url: influx.url, database: name, tickRetention: '36500d' },
    markets: { us: { bonds: files.bonds, cpi: files.cpi } },
    monitors,
  };
  const port = await freePort();
  const path = join(folder, `${name}.yaml`);
  writeFileSync(path, JSON.stringify(config));
  const started = await whenReady([BINARY, 'run', '--config', path, '--port', `${port}`], port);
  return { ...topics, ...started, influxGroup: `${name}.influx`, readingsPerTick: monitors.length };
}

/** Answers each tick with copies of these readings or, given none, with the tick itself. */
export async function startBare(
  { kafka }: TestServices,
  wire: Wire,
  readings: readonly Reading[],
): Promise<Relay> {
  const { name, topics } = await wire.createTopics();
  const templates = readings.map((one) => JSON.stringify({ ...one, time: '@' }).split('@'));
  const port = await freePort();
  const orders: RelayOrders = { brokers: kafka.brokers, ...topics, port, templates };
  const path = join(folder, `${name}.json`);
  writeFileSync(path, JSON.stringify(orders));
  const started = await whenReady([compiled('peers/bare-relay'), path], port);
  return { ...topics, ...started, readingsPerTick: Math.max(1, readings.length) };
}

async function whenReady(args: string[], port: number): Promise<Pick<Relay, 'url' | 'program'>> {
  const url = `http://127.0.0.1:${port}`;
  const program = startNode(args);
  const ready = waitFor(`${args[0]} to be ready`, async () => (await fetch(`${url}/readyz`)).ok);
  await Promise.race([ready, program.ended]);
  return { url, program };
}
