import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { waitFor } from '../../test/support/services.js';
import { MONITORS, type Race, sendAtRate, withRace } from '../support/race.js';
import { cpuSecondsOf, type Relay, startBare, startOurs } from '../support/relays.js';
import { count, heading, table, verdict } from '../support/report.js';
import { interleaved, median, percentile } from '../support/timing.js';
import { headOf } from '../support/wire.js';

const ROUND_SECONDS = 3;
/** Ticks a second: the target's, and one at which no machine should be short of CPU. */
const [TARGET_RATE, EASY_RATE] = [1_000, 100];
const WARM_ROUNDS = 2;
const ROUNDS = 5;
/** For Kafka and InfluxDB to finish with one round before the next begins. */
const REST_MS = 1_000;

interface Round {
  readonly delays: number[];
  /** The share of ticks that got a reading of their own. */
  readonly priced: number;
  readonly cpuMicroseconds: number;
}

/** Sends the relay its next round each time it is called. */
async function roundsTo(relay: Relay, race: Race): Promise<(rate: number) => Promise<Round>> {
  const answeredAt: number[] = [];
  const socket = new WebSocket(`${relay.url}/stream`, { skipUTF8Validation: true });
  socket.on('message', (bytes: Buffer) => {
    const now = performance.now();
    const { monitor, time } = headOf(bytes);
    // A tick that was conflated is answered by the next reading.
    const answered = monitor === MONITORS.at(-1) ? race.covered(time) : 0;
    while (answeredAt.length < answered) answeredAt.push(now);
  });
  await once(socket, 'open');

  return async (rate) => {
    const [from, total] = [answeredAt.length, ROUND_SECONDS * rate];
    const cpuBefore = await cpuSecondsOf(relay);
    const started = performance.now();
    await sendAtRate(race.wire, relay.ticks, race.ticks.slice(from, from + total), rate);
    await waitFor('the last reading', () => answeredAt.length === from + total);
    await sleep(REST_MS);
    const times = answeredAt.slice(from);
    return {
      delays: times.map((time, i) => time - started - (1000 * i) / rate),
      priced: new Set(times).size / total,
      cpuMicroseconds: (1e6 * ((await cpuSecondsOf(relay)) - cpuBefore)) / total,
    };
  };
}

const rows: (string | number)[][] = [];

/** Adds a row for these rounds, and gives their 99th percentile. */
function tabulate(name: string, rate: number, rounds: readonly Round[]): number {
  const delays = rounds.flatMap((round) => round.delays);
  rows.push([
    name,
    count(rate),
    ...[0.5, 0.99, 1].map((share) => percentile(delays, share)),
    rounds.map((round) => percentile(round.delays, 0.99).toFixed(0)).join(' '),
    median(rounds.map((round) => 100 * round.priced)),
    median(rounds.map((round) => round.cpuMicroseconds)),
  ]);
  return percentile(delays, 0.99);
}

const tickCount = ROUND_SECONDS * ((WARM_ROUNDS + ROUNDS) * TARGET_RATE + ROUNDS * EASY_RATE);
await withRace(tickCount, async (race) => {
  heading(
    'Tick to WebSocket client',
    `Ticks on a fixed schedule, in rounds of ${ROUND_SECONDS} seconds. ${race.work}\n` +
      'Timed from when a tick was due, however late it was sent, to the last reading that covers it.',
  );
  const ours = await startOurs(race);
  race.wire.send(ours.ticks, race.opening);
  const samples = await race.readingsOf(ours, race.opening[race.opening.length - 1]);
  const bare = await startBare(race, samples);
  const relays = [await roundsTo(ours, race), await roundsTo(bare, race)];
  const run = (rounds: number, rate: number): Promise<Round[][]> =>
    interleaved(
      rounds,
      relays.map((nextRound) => () => nextRound(rate)),
    );

  await run(WARM_ROUNDS, TARGET_RATE);
  for (const rate of [TARGET_RATE, EASY_RATE]) {
    const [own, peer] = await run(ROUNDS, rate);
    const ratio = tabulate('the monitor', rate, own) / tabulate('bare relay', rate, peer);
    if (rate === TARGET_RATE) verdict("99th percentile over the relay's", ratio, 'at most', 2);
  }
  await race.verify(ours);
  await Promise.all([ours.program.stop(), bare.program.stop()]);
});
table(
  ['', 'A second', 'Median ms', '99%', 'Worst', '99% by round', '% priced', 'CPU µs a tick'],
  rows,
);
