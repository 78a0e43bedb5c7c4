import assert from 'node:assert/strict';
import { loadModel } from '../../src/sources/parameter-files.js';
import type { Reading } from '../../src/monitor/reading.js';
import { startServices, type TestServices } from '../../test/support/services.js';
import { filterSteps } from './filters.js';
import { type History, US, YIELDS } from './history.js';
import { latestOf, type Relay, startBare, startOurs } from './relays.js';
import { agree } from './report.js';
import { type Setup, setupsFor } from './setups.js';
import { ticksOfDay, timeOf } from './ticks.js';
import { Wire } from './wire.js';

/** Enough to open the day with every yield. */
const OPENING_TICKS = 2 * YIELDS;

/** Our service, and what it takes to set bare relays beside it on the same ticks. */
export interface Race {
  readonly setup: Setup;
  readonly wire: Wire;
  readonly ours: Relay;
  /** Our readings of one tick. */
  readonly samples: readonly Reading[];
  /** Of one day, a millisecond apart. Every one must be sent to `ours`, in order. */
  readonly ticks: readonly string[];
  startBare(readings: readonly Reading[]): Promise<Relay>;
}

/** Runs a race for each setup on a real broker and InfluxDB. Gives our peak memory in each, in MB. */
export async function eachRace(
  history: History,
  tickCount: number,
  run: (race: Race) => Promise<void>,
): Promise<number[]> {
  const services = await startServices({ fullSpeed: true });
  const wire = new Wire(services.kafka.brokers);
  try {
    const peaks: number[] = [];
    for (const setup of setupsFor(history.periods[0])) {
      peaks.push(await oneRace(services, wire, setup, history, tickCount, run));
    }
    return peaks;
  } finally {
    await wire.close();
    await services.close();
  }
}

async function oneRace(
  services: TestServices,
  wire: Wire,
  setup: Setup,
  history: History,
  tickCount: number,
  run: (race: Race) => Promise<void>,
): Promise<number> {
  const days = history.closes.filter(({ day }) => day >= history.periods[0].from).slice(0, 2);
  const ticks = ticksOfDay(days[0], days[1], OPENING_TICKS + tickCount);
  const opening = [...ticksOfDay(days[0], days[0], YIELDS), ...ticks.splice(0, OPENING_TICKS)];
  const ours = await startOurs(services, wire, setup, history);
  wire.send(ours.ticks, opening);
  // One reading for each tick, and the first day's final one.
  await wire.reach(ours.readings, ours.readingsPerTick * (opening.length + 1), ours.influxGroup);

  const bares: Relay[] = [];
  async function addBare(readings: readonly Reading[]): Promise<Relay> {
    bares.push(await startBare(services, wire, readings));
    return bares[bares.length - 1];
  }
  await run({ setup, wire, ours, samples: await latestOf(ours), ticks, startBare: addBare });

  const last = await latestOf(ours);
  agree(
    `With ${setup.name}, the last states against the filter on closes alone`,
    last.flatMap(({ state }) => state),
    last.flatMap(({ model }) => filterSteps(loadModel(model), US, days)[1].state),
    1e-9,
  );
  await Promise.all(bares.map(({ program }) => program.stop()));
  const { peakMegabytes } = await ours.program.stop();
  const stored = await services.influx.query(
    `SELECT count(deflation) FROM ticks.horizon WHERE horizon = '1y' AND time > '${timeOf(ticks[0])}'`,
    ours.ticks.split('.')[0],
  );
  const seconds = Math.floor(tickCount / 1_000) * ours.readingsPerTick;
  assert.ok(Number(stored[0]?.count) >= seconds, 'InfluxDB must hold a reading for each second');
  return peakMegabytes;
}
