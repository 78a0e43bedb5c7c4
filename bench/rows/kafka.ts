import { loadHistory } from '../support/history.js';
import { eachRace, type Race } from '../support/race.js';
import { cpuSecondsOf, type Relay } from '../support/relays.js';
import { count, heading, table, verdict } from '../support/report.js';
import { interleaved, median } from '../support/timing.js';

const BURST = 10_000;
const WARM_ROUNDS = 1;
const ROUNDS = 3;

interface Burst {
  readonly ticksPerSecond: number;
  readonly cpuMicroseconds: number;
}

const history = await loadHistory();
heading(
  'Kafka in to Kafka out',
  `Bursts of ${count(BURST)} single ticks, made up between two closes of ${history.source}.\n` +
    'Timed until Kafka has every reading and, for us, InfluxDB has been fed from them.',
);

/** Sends the relay its next burst each time it is called. */
function burstsTo(relay: Relay, { wire, ticks }: Race): () => Promise<Burst> {
  let sent = 0;
  return async () => {
    const end = (await wire.endOf(relay.readings)) + BURST * relay.readingsPerTick;
    const cpuBefore = await cpuSecondsOf(relay);
    const started = performance.now();
    wire.send(relay.ticks, ticks.slice(sent, (sent += BURST)));
    await wire.reach(relay.readings, end, relay.influxGroup);
    const ticksPerSecond = (1000 * BURST) / (performance.now() - started);
    const cpuMicroseconds = (1e6 * ((await cpuSecondsOf(relay)) - cpuBefore)) / BURST;
    return { ticksPerSecond, cpuMicroseconds };
  };
}

const rows: (string | number)[][] = [];
const peaks = await eachRace(history, (WARM_ROUNDS + ROUNDS) * BURST, async (race) => {
  const { ours, samples, setup } = race;
  const relays = [ours, await race.startBare(samples), await race.startBare([])];
  const bursts = await interleaved(
    WARM_ROUNDS + ROUNDS,
    relays.map((relay) => burstsTo(relay, race)),
  );
  const typical = (key: keyof Burst): number[] =>
    bursts.map((rounds) => median(rounds.slice(WARM_ROUNDS).map((burst) => burst[key])));
  const [rates, cpu] = [typical('ticksPerSecond'), typical('cpuMicroseconds')];
  const bytes = samples.reduce((sum, reading) => sum + JSON.stringify(reading).length, 0);
  const names = [
    `${setup.name} (${count(bytes)} bytes out a tick)`,
    '  bare relay, the same messages',
    '  bare relay, only the ticks',
  ];
  rows.push(...names.map((name, i) => [name, rates[i], cpu[i], rates[0] / rates[i]]));
  verdict(`throughput over the relay's, ${setup.name}`, rates[0] / rates[1], 'at least', 0.5);
});
table(['', 'Ticks a second', 'CPU µs a tick', 'Ours over it'], rows);
verdict('peak memory, flat out', Math.max(...peaks), 'at most', 200, ' MB');
