import assert from 'node:assert/strict';
import { loadModel } from '../../src/sources/parameter-files.js';
import { formatTenor, parseInstrument, type Rate } from '../../src/market/instrument.js';
import type { ReferenceData } from '../../src/market/reference-data.js';
import { MarketWatch } from '../../src/monitor/market-watch.js';
import { interpolate } from '../../src/numerics/statistics.js';
import { gatherAudience } from '../support/audience.js';
import { tickPath } from '../support/tick-path.js';
import { type ClosingQuotes, loadHistory, outstanding, US, YIELDS } from '../support/history.js';
import { heading, table } from '../support/report.js';
import { plainMonitor } from '../support/setups.js';
import { ticksOfDay } from '../support/ticks.js';
import { cpuSeconds, fastest } from '../support/timing.js';

const TIMES = 10;
const ROUNDS = 8;
const TICKS_A_ROUND = 300;
const CLIENTS = 10;

const { closes, periods, reference, source } = await loadHistory();
const [{ from, cv, sv }] = periods;
const days = closes.filter(({ day }) => day >= from).slice(0, 2);
const tips = outstanding(reference, days[1].day);
heading(
  'Cost at ten times the size',
  `From one monitor, ${tips.length} TIPS, ${YIELDS} quotes and ${CLIENTS} clients, on a day of ${source}.`,
);

const copies = <Item>(make: (copy: number) => Item): Item[] =>
  Array.from({ length: TIMES }, (_, copy) => make(copy));

/** Each copy matures on a day of its own, so that none shares another's work. */
const moreBonds = copies((copy) =>
  tips.map((bond) => ({
    ...bond,
    cusip: copy + bond.cusip.slice(1),
    maturity: bond.maturity + copy,
  })),
).flat();

/** Ten times the tenors on each curve, evenly spread and read off its straight lines. */
function moreQuotes({ day, quotes }: ClosingQuotes): ClosingQuotes {
  const spread = ['nominal-zero', 'real-zero'].flatMap((kind) => {
    const curve = quotes
      .filter(({ instrument }) => instrument.kind === kind)
      .map(({ instrument, value }): [number, number] => [(instrument as Rate).years, value])
      .sort(([a], [b]) => a - b);
    const [[shortest], [longest]] = [curve[0], curve[curve.length - 1]];
    return Array.from({ length: TIMES * curve.length }, (_, i) => {
      const years = shortest + ((longest - shortest) * i) / (TIMES * curve.length - 1);
      const instrument = parseInstrument(`${kind}:${formatTenor(years)}`) as Rate;
      return { ...quotes[0], instrument, value: interpolate(curve, years) };
    });
  });
  return { day, quotes: spread };
}

/** Gives CPU seconds a tick over the day's next ticks, each time it is called. */
function costOf(
  model: string,
  { monitors = 1, bonds = tips as ReferenceData['bonds'], quoted = days },
): () => number {
  const settings = Array.from({ length: monitors }, (_, i) => plainMonitor(model, `m${i}`));
  const take = tickPath(settings, { bonds, cpi: reference.cpi });
  const ticks = ticksOfDay(quoted[0], quoted[1], (ROUNDS + 1) * TICKS_A_ROUND);
  const next = (): void => {
    for (const tick of ticks.splice(0, TICKS_A_ROUND)) assert.equal(take(tick), monitors);
  };
  // Until every instrument has been quoted.
  next();
  return () => cpuSeconds(next) / TICKS_A_ROUND;
}

const rows: (string | number)[][] = [];
const add = (name: string, before: number, after: number): number =>
  rows.push([name, 1e6 * before, 1e6 * after, after / before]);
for (const model of [cv, sv]) {
  const larger = {
    bonds: costOf(model, { bonds: moreBonds }),
    quotes: costOf(model, { quoted: days.map(moreQuotes) }),
    monitors: costOf(model, { monitors: TIMES }),
  };
  const [usual, ...costs] = await fastest(ROUNDS, [costOf(model, {}), ...Object.values(larger)]);
  Object.keys(larger).forEach((what, i) => add(`${what}, ${model}`, usual, costs[i]));
}

const monitors = [{ settings: plainMonitor(cv), model: loadModel(cv) }];
const [output] = new MarketWatch({ market: US, monitors, reference }).accept({
  type: 'snapshot',
  market: US.name,
  ticks: days[1].quotes,
  place: 'bench',
});
assert.ok(output.type === 'reading');
const audiences = [await gatherAudience(CLIENTS), await gatherAudience(TIMES * CLIENTS)];
const [few, many] = await fastest(
  ROUNDS,
  audiences.map((audience) => () => audience.broadcast(output.data, TICKS_A_ROUND)),
);
await Promise.all(audiences.map((audience) => audience.close()));
add('clients (the server alone)', few, many);
table(['Ten times the', 'CPU µs a tick before', 'After', 'Growth'], rows);
