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

/** One a millisecond. */
const TICKS_A_ROUND = 3_000;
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
  `1,000 ticks a second in rounds of ${count(TICKS_A_ROUND)}, made up between two closes of ${history.source}.\n` +
    'Timed from when a tick was due, however late it was sent, to its last reading at the client.',
);

/** Sends the relay its next round each time it is called. */
async function roundsTo(relay: Relay, race: Race): Promise<() => Promise<Round>> {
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

  return async () => {
    const from = answeredAt.length;
    const end = (await wire.endOf(relay.readings)) + TICKS_A_ROUND * relay.readingsPerTick;
    const cpuBefore = await cpuSecondsOf(relay);
    const started = performance.now();
    for (let sent = 0; sent < TICKS_A_ROUND; await sleep(1)) {
      const due = Math.min(TICKS_A_ROUND, Math.floor(performance.now() - started) + 1);
      wire.send(relay.ticks, ticks.slice(from + sent, from + (sent = due)));
    }
    await waitFor('the last reading', () => answeredAt.length === from + TICKS_A_ROUND);
    await wire.reach(relay.readings, end, relay.influxGroup);
    return {
      delays: answeredAt.slice(from).map((time, i) => time - started - i),
      cpuMicroseconds: (1e6 * ((await cpuSecondsOf(relay)) - cpuBefore)) / TICKS_A_ROUND,
    };
  };
}

const rows: (string | number)[][] = [];
const peaks = await eachRace(history, (WARM_ROUNDS + ROUNDS) * TICKS_A_ROUND, async (race) => {
  const { ours, samples, setup } = race;
  const contenders = [
    await roundsTo(ours, race),
    await roundsTo(await race.startBare(samples), race),
  ];
  const results = await interleaved(WARM_ROUNDS + ROUNDS, contenders);
  const [oursTail, bareTail] = results.map((all, i) => {
    const rounds = all.slice(WARM_ROUNDS);
    const delays = rounds.flatMap((round) => round.delays);
    const tails = rounds.map((round) => percentile(round.delays, 0.99));
    rows.push([
      i === 0 ? setup.name : '  bare relay, the same messages',
      ...[0.5, 0.9, 0.99, 1].map((share) => percentile(delays, share)),
      tails.map((tail) => tail.toFixed(1)).join(' '),
      median(rounds.map((round) => round.cpuMicroseconds)),
    ]);
    return percentile(delays, 0.99);
  });
  verdict(
    `99th percentile less the relay's, ${setup.name}`,
    oursTail - bareTail,
    'at most',
    2,
    ' ms',
  );
});
table(['', 'Median ms', '90%', '99%', 'Worst', '99% by round', 'CPU µs a tick'], rows);
verdict('peak memory at 1,000 ticks a second', Math.max(...peaks), 'at most', 200, ' MB');
