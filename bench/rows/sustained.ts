import assert from 'node:assert/strict';
import { simulatedMarket } from '../../src/sources/simulator/simulated-market.js';
import { encodeEvent } from '../../src/market/decode.js';
import { parseDay } from '../../src/market/dates.js';
import { defaultMonitors } from '../../src/service/default-monitors.js';
import { tickPath } from '../support/tick-path.js';
import { count, heading, table } from '../support/report.js';
import { cpuSeconds, interleaved, median } from '../support/timing.js';

const ROUNDS = 6;
const TICKS_A_ROUND = 1_500;

const simulation = simulatedMarket({ seed: 1, markets: ['us'], after: parseDay('2008-11-10') });
const reference = simulation.reference.get('us') ?? { bonds: [], cpi: [] };
const ticks: string[] = [];
for (const event of simulation.events()) {
  if (event.type !== 'snapshot') continue;
  ticks.push(...event.ticks.map((tick) => encodeEvent({ ...event, ticks: [tick] })));
  if (ticks.length >= ROUNDS * TICKS_A_ROUND) break;
}
heading(
  'Ticks that one core sustains',
  `${count(ROUNDS * TICKS_A_ROUND)} single ticks of SIMULATED yields, swaps, caps and floors, from JSON in to JSON out, ` +
    'with densities, explained moves and the default alert rules.',
);

const monitors = defaultMonitors('simulator').filter(({ market }) => market === 'us');
const setups = [monitors, ...monitors.map((one) => [one])];
const readings = setups.map(() => 0);
const times = await interleaved(
  ROUNDS,
  setups.map((settings, i) => {
    const take = tickPath(settings, reference);
    let sent = 0;
    return () =>
      cpuSeconds(() => {
        for (const tick of ticks.slice(sent, (sent += TICKS_A_ROUND))) readings[i] += take(tick);
      });
  }),
);
const [together, ...alone] = readings;
assert.ok(alone.every((some) => some > 0));
assert.equal(
  together,
  alone.reduce((sum, some) => sum + some),
);

table(
  ['Monitors', 'Readings a tick', 'CPU µs a reading', 'Ticks a CPU second'],
  setups.map((settings, i) => {
    const perTick = median(times[i]) / TICKS_A_ROUND;
    const readingsPerTick = readings[i] / (ROUNDS * TICKS_A_ROUND);
    const name = i === 0 ? 'all together' : settings[0].model;
    return [name, readingsPerTick, (1e6 * perTick) / readingsPerTick, 1 / perTick];
  }),
);
