import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultMonitors } from '../../src/service/default-monitors.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { startServices, type TestServices, waitFor } from '../../test/support/services.js';
import { filterSteps } from './filters.js';
import { type History, loadHistory, outstanding, US, YIELDS } from './history.js';
import { latestOf, type Relay } from './relays.js';
import { agree, count } from './report.js';
import { ticksOfDay, timeOf } from './ticks.js';
import { Wire } from './wire.js';

/** Enough to open the day with every yield. */
const OPENING_TICKS = 2 * YIELDS;

export const MONITORS = defaultMonitors('kafka').map(({ name }) => name);

/** A real broker and InfluxDB, and a day of ticks to send through them. */
export interface Race {
  readonly services: TestServices;
  readonly wire: Wire;
  readonly history: History;
  /** What the monitor has to do, as a sentence. */
  readonly work: string;
  /** The day before, and the first ticks of the day itself. */
  readonly opening: readonly string[];
  /** The rest of the day. */
  readonly ticks: readonly string[];
  /** How many of `ticks` a reading of this time covers, when they are a millisecond apart. */
  covered(time: string): number;
  /** Waits until every monitor has a reading of this tick, and gives them. */
  readingsOf(ours: Relay, tick: string): ReturnType<typeof latestOf>;
  /** Once all the ticks are sent, throws unless the states and InfluxDB are right. */
  verify(ours: Relay): Promise<void>;
}

/** Servers end with this process, even if the race throws. */
export async function withRace(
  tickCount: number,
  run: (race: Race) => Promise<void>,
  ticksPerMs = 1,
): Promise<void> {
  const history = await loadHistory();
  const services = await startServices({ fullSpeed: true });
  const wire = new Wire(services.kafka.brokers);
  const days = history.closes.filter(({ day }) => day >= history.periods[0].from).slice(0, 2);
  const ticks = ticksOfDay(days[0], days[1], OPENING_TICKS + tickCount, ticksPerMs);
  const opening = [...ticksOfDay(days[0], days[0], YIELDS), ...ticks.splice(0, OPENING_TICKS)];
  const firstTime = Date.parse(timeOf(ticks[0]));
  const tips = count(outstanding(history.reference, days[1].day).length);

  const readingsOf: Race['readingsOf'] = (ours, tick) =>
    waitFor('the last readings', async () => {
      const readings = (await latestOf(ours)).filter(({ time }) => time === timeOf(tick));
      return readings.length === MONITORS.length ? readings : undefined;
    }).then((readings) => readings ?? []);

  async function verify(ours: Relay): Promise<void> {
    const last = (await readingsOf(ours, ticks[tickCount - 1])).filter(({ model }) =>
      model.startsWith('afns'),
    );
    agree(
      'The last AFNS states against the filter on closes alone',
      last.flatMap(({ state }) => state),
      last.flatMap(({ model }) => filterSteps(loadModel(model), US, days)[1].state),
      1e-9,
    );
    const query = `SELECT count(deflation) FROM ticks.horizon WHERE horizon = '1y' AND time > ${firstTime}ms`;
    const seconds = Math.floor(tickCount / (1_000 * ticksPerMs) - 1) * MONITORS.length;
    await waitFor('InfluxDB to hold a reading for each second', async () => {
      const rows = await services.influx.query(query, ours.name);
      return Number(rows.at(0)?.count) >= seconds;
    });
    assert.equal(await wire.endOf(`${ours.name}.rejected`), 0);
  }

  await run({
    ...{ services, wire, history, opening, ticks, readingsOf, verify },
    work: `The default monitors (${MONITORS.join(', ')}) value ${tips} TIPS, with InfluxDB on. Single ticks are made up between two closes of ${history.source}.`,
    covered: (time) => Date.parse(time) - firstTime + 1,
  });
  await wire.close();
  await services.close();
}

/** Sends ticks on a fixed schedule, catching up if it is late. The first is due at once. */
export async function sendAtRate(
  wire: Wire,
  topic: string,
  ticks: readonly string[],
  rate: number,
): Promise<void> {
  const started = performance.now();
  for (let sent = 0; sent < ticks.length; await sleep(1)) {
    const due = Math.floor(((performance.now() - started) * rate) / 1000) + 1;
    wire.send(topic, ticks.slice(sent, (sent = due)));
  }
  await wire.flush();
}
