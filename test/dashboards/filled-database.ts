import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { simulatedMarket } from '../../src/sources/simulator/simulated-market.js';
import { cli, scratchFile } from '../support/cli.js';
import { kcat, readTopic } from '../support/kcat.js';
import { configFile, type Running, startRun } from '../support/run.js';
import type { TestServices } from '../support/services.js';

export const LAST_CLOSE = Date.parse('2008-11-21T17:00:00-05:00');

const tickOf = (time: number, instrument: string, value: number) => ({ time, market: 'us', instrument, value });

function snapshots(seed: number) {
  const found = [];
  for (const event of simulatedMarket({ seed, markets: ['us'] }).events()) {
    if (event.type !== 'snapshot') continue;
    if (event.ticks[0].time > LAST_CLOSE) break;
    found.push(event.ticks.map(({ time, instrument, value }) => tickOf(time, instrument.id, value)));
  }
  return found;
}

async function whileRunning(config: object, work: (run: Running) => Promise<unknown>) {
  const run = startRun(['--config', configFile(config)]);
  await work(run).finally(() => run.stop());
}

/**
 * Has `publish` and `run`, configured as in compose, fill InfluxDB with the simulated market up to
 * a Monday morning in November 2008. Gives what they put on Kafka, which a panel must then show.
 */
export async function fillDatabase({ kafka, influx }: TestServices) {
  const compose = parse(readFileSync('streams/compose.yaml', 'utf8'));
  const common = { influx: { ...compose.influx, url: influx.url }, http: { port: 0 } };
  const monitors = [
    { name: 'us-joint', market: 'us', model: 'joint/us-2026' },
    { name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' },
    { name: 'us-sv', market: 'us', model: 'afns-sv/clr-2009' },
  ];
  const newest = async (measurement: string, field: string, where: string) =>
    (await influx.query(`SELECT ${field} AS value FROM ${measurement} WHERE ${where}`, 'deflation'))[0]?.value;

  // Other values on the same days, from a file: a query that mixed the sources would show them.
  const lines = snapshots(2).map((ticks) => JSON.stringify(ticks));
  const history = scratchFile('ticks.jsonl', lines.join('\n'));
  await whileRunning({ ...common, monitors, markets: { us: { history } } }, (run) => run.logged(/history is stored/),
  );

  const config = { ...compose, ...common, monitors, kafka: { brokers: kafka.brokers } };
  const topic = async (name: string) => (await readTopic(kafka.brokers, name)).map(({ payload }) => payload);
  const monday = (hour: number) => Date.parse('2008-11-24T00:00:00Z') + 3_600_000 * hour;
  const quotes = snapshots(1).at(-1);
  // Breakevens jump and fall back; the first snapshot has nominal yields only, so it is partial.
  const morning = [-1.1, -1.2, 0].map((shift, at) =>
    quotes
      .filter(({ instrument }) => at > 0 || instrument.startsWith('nominal'))
      .map(({ instrument, value }) => tickOf(monday(14 + at), instrument, value + (instrument.startsWith('real') ? shift : -shift))),
  );

  const startedAt = Date.now();
  let records = 0;
  await whileRunning(config, async (run) => {
    const file = configFile(config);
    const published = await cli(['publish', '--config', file, '--speed', '1000', '--to', '2008-11-21']);
    if (published.code !== 0) throw new Error(published.stderr);
    const send = (line: string) => kcat(kafka.brokers, ['-P', '-t', 'market.ticks', '-k', 'us', '-H', 'simulated=true'], `${line}\n`);
    const reached = (time: number) =>
      run.until(`the readings of ${time}`, async () => (await newest('ticks.reading', 'count(timeMs)', `source = 'simulated' AND time = ${time}ms`)) === monitors.length, 300_000);
    await reached(LAST_CLOSE);
    await send('not a tick');
    const { instrument, value } = quotes.find((quote) => quote.instrument.startsWith('real'));
    await send(JSON.stringify({ action: 'correct', market: 'us', instrument, time: '2008-11-20', value }));
    // One at a time, so that none is conflated.
    for (const ticks of morning) {
      await send(JSON.stringify(ticks));
      await reached(ticks[0].time);
    }
    records = (await topic('market.ticks')).length;
    await run.until('a report of every record', async () => (await newest('ticks.operations', 'sum(records)', "source = 'simulated'")) >= records);
  });

  const [readings, alerts, rejections] = await Promise.all(
    ['readings', 'alerts', 'rejected'].map(async (name) => (await topic(`deflation.${name}`)).map((text) => JSON.parse(text))),
  );
  return { readings, alerts, rejections, records, startedAt, endedAt: Date.now(), lastTick: monday(16) };
}
