// Times every panel over twenty years of real closes and a week of ticks, and every rule.
// Usage: DEFLATION_MONITOR_DATA=<folder> npx tsx test/dashboards/time-queries.ts
import { resolve } from 'node:path';
import { InfluxSink } from '../../src/sinks/influx/influx-sink.js';
import { influxSettingsSchema } from '../../src/sinks/influx/settings.js';
import { DAY, HOUR, readingAt } from '../monitor/alerts/readings.js';
import { configFile, startRun } from '../support/run.js';
import { startInflux } from '../support/services.js';
import { BOARDS, openBoard, panelsOf, RULES, ruleRows } from './provisioned.js';

const monitors = [
  { name: 'us-joint', market: 'us', model: 'joint/us-2026' },
  { name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' },
  { name: 'us-sv', market: 'us', model: 'afns-sv/clr-2009' },
];

/** Five nine-hour days of made-up provisional readings, one a second, up to now. */
async function storeTicks(url: string, now: number) {
  const sink = new InfluxSink(influxSettingsSchema.parse({ url }), { warn: console.error });
  const rest = { parSpreadBp: 9, fit: [{ kind: 'real', quotes: 6, rmseBp: 3 }] };
  const templates = monitors.map(({ name, model }) => readingAt(now, 0, { monitor: name, model, ...rest }));
  for (let hour = 0; hour < 45; hour++) {
    const start = now - Math.floor(hour / 9) * DAY - ((hour % 9) + 1) * HOUR;
    const outputs = Array.from({ length: 3600 }, (_, second) => {
      const time = new Date(start + 1000 * second).toISOString();
      const horizons = [1, 5].map((years) => ({ years, deflation: Math.sin(second) ** 2, below: [] }));
      return templates.map((reading) => ({ type: 'reading', data: { ...reading, time, horizons } }));
    });
    await sink.send(outputs.flat());
  }
}

async function timed(run: () => Promise<unknown>) {
  const times = [];
  for (let attempt = 0; attempt < 3; attempt++) {
    const start = performance.now();
    await run();
    times.push(Math.round(performance.now() - start));
  }
  return times.sort((a, b) => a - b)[1];
}

async function storeHistory(url: string, data: string) {
  const [history, bonds, cpi] = ['zero_yields.csv.gz', 'tips_bonds.csv', 'cpi_u_nsa.csv'].map((name) => resolve(data, 'us', name));
  const config = { monitors, markets: { us: { history, bonds, cpi } }, influx: { url } };
  const run = startRun(['--config', configFile(config)]);
  const stored = () => run.output.stderr.includes('history is stored');
  await run.until('history in InfluxDB', stored, 900_000).finally(() => run.stop());
}

const data = process.env.DEFLATION_MONITOR_DATA;
if (!data) throw new Error('set DEFLATION_MONITOR_DATA to the folder of real history');
const influx = await startInflux();
try {
  await storeHistory(influx.url, data);
  const now = Date.now();
  await storeTicks(influx.url, now);

  // 7d is Grafana's interval for twenty years on a chart a thousand pixels wide.
  const view = { from: now - 20 * 365.25 * DAY, to: now, interval: '7d', chosen: { cusip: '912828HW3' } };
  const print = (ms: number, what: string) => console.log(`${String(ms).padStart(6)} ms  ${what}`);
  for (const [name, board] of Object.entries(BOARDS)) {
    const { show } = await openBoard(influx, board, view);
    let total = await timed(() => openBoard(influx, board, view));
    for (const panel of panelsOf(board)) {
      const ms = await timed(() => show(panel));
      print(ms, `  ${panel.title} (${(await show(panel)).length} rows)`);
      total += ms;
    }
    print(total, `${name}: its variables and panels, in turn`);
  }
  for (const rule of RULES) print(await timed(() => ruleRows(influx, rule, now)), rule.uid);
} finally {
  await influx.close();
}
