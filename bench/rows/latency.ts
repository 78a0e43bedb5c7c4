import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { waitFor } from '../../test/support/services.js';
import { loadHistory } from '../support/history.js';
import { eachRace, type Race } from '../support/race.js';
import { cpuSecondsOf, type Relay } from '../support/relays.js';
import { count, heading, table, verdict } from '../support/report.js';
import { timeOf } from '../support/ticks.js';
import { interleaved, median, percentile } from '../support/timing.js';

const ROUND_SECONDS = 3;
/** Ticks a second: the target's, and one at which no machine should be short of CPU. */
const [TARGET_RATE, EASY_RATE] = [1_000, 100];
const WARM_ROUNDS = 3;
const ROUNDS = 5;
const HEAD_BYTES = 200;
const HEAD = /^\{"type":"reading".*?"monitor":"([^"]+)".*?"time":"([^"]+)"/;

interface Round {
  readonly delays: number[];
  readonly cpuMicroseconds: number;
}

const history = await loadHistory();
heading(
  'Tick to WebSocket client',
  `Ticks on a fixed schedule in rounds of ${ROUND_SECONDS} seconds, made up between two closes of ${history.source}.\n` +
    'Timed from when a tick was due, however late it was sent, to its last reading at the client.',
);

/** Sends the relay its next round each time it is called. */
async function roundsTo(relay: Relay, race: Race): Promise<(rate: number) => Promise<Round>> {
  const { wire, ticks, setup } = race;
  const lastMonitor = setup.monitors[setup.monitors.length - 1].name;
  const firstTime = Date.parse(timeOf(ticks[0]));
  const answeredAt: number[] = [];
  const socket = new WebSocket(`${relay.url}/stream`, { skipUTF8Validation: true });
  socket.on('message', (bytes: Buffer) => {
    const now = performance.now();
    const [, monitor, time] = HEAD.exec(bytes.toString('latin1', 0, HEAD_BYTES)) ?? [];
    // A reading that was skipped is answered by the next.
    const answered = monitor === lastMonitor ? Date.parse(time) - firstTime + 1 : 0;
    while (answeredAt.length < answered) answeredAt.push(now);
  });
  await once(socket, 'open');

  return async (rate) => {
    const [total, gapMs] = [ROUND_SECONDS * rate, 1000 / rate];
    const from = answeredAt.length;
    const end = (await wire.endOf(relay.readings)) + total * relay.readingsPerTick;
    const cpuBefore = await cpuSecondsOf(relay);
    const started = performance.now();
    for (let sent = 0; sent < total; await sleep(1)) {
      const due = Math.min(total, Math.floor((performance.now() - started) / gapMs) + 1);
      wire.send(relay.ticks, ticks.slice(from + sent, from + (sent = due)));
    }
    await waitFor('the last reading', () => answeredAt.length === from + total);
    await wire.reach(relay.readings, end, relay.influxGroup);
    return {
      delays: answeredAt.slice(from).map((time, i) => time - started - i * gapMs),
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
    ...[0.5, 0.9, 0.99, 1].map((share) => percentile(delays, share)),
    rounds.map((round) => percentile(round.delays, 0.99).toFixed(1)).join(' '),
    median(rounds.map((round) => round.cpuMicroseconds)),
  ]);
  return percentile(delays, 0.99);
}

const tickCount = ROUND_SECONDS * ((WARM_ROUNDS + ROUNDS) * TARGET_RATE + ROUNDS * EASY_RATE);
const peaks = await eachRace(history, tickCount, async (race) => {
  const { ours, samples, setup } = race;
  const relays = [await roundsTo(ours, race), await roundsTo(await race.startBare(samples), race)];
  const run = (rounds: number, rate: number): Promise<Round[][]> =>
    interleaved(
      rounds,
      relays.map((nextRound) => () => nextRound(rate)),
    );

  await run(WARM_ROUNDS, TARGET_RATE);
  for (const rate of [TARGET_RATE, EASY_RATE]) {
    const [own, bare] = await run(ROUNDS, rate);
    const excess =
      tabulate(setup.name, rate, own) - tabulate('  bare relay, the same messages', rate, bare);
    if (rate !== TARGET_RATE) continue;
    verdict(`99th percentile less the relay's, ${setup.name}`, excess, 'at most', 2, ' ms');
  }
});
table(['', 'A second', 'Median ms', '90%', '99%', 'Worst', '99% by round', 'CPU µs a tick'], rows);
verdict('peak memory at 1,000 ticks a second', Math.max(...peaks), 'at most', 200, ' MB');
