import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { InfluxSink } from '../../../src/sinks/influx/influx-sink.js';
import { influxSettingsSchema } from '../../../src/sinks/influx/settings.js';
import {
  alertOf,
  bond,
  DAY,
  degraded,
  everyFigure,
  readingAt,
  START,
} from '../../monitor/alerts/readings.js';
import { startInflux, type TestInflux } from '../../support/services.js';

let influx: TestInflux;
beforeAll(async () => void (influx = await startInflux()));
afterAll(() => influx?.close());

const recently = Math.floor(Date.now() / 1000) * 1000 - 60_000;
const reading = (time: number, deflation: number, rest = {}) => ({
  type: 'reading',
  data: readingAt(time, deflation, rest),
});

let databases = 0;
function setUp(settings = {}) {
  const all = influxSettingsSchema.parse({
    url: influx.url,
    database: `case-${++databases}`,
    ...settings,
  });
  const warnings: string[] = [];
  const sink = new InfluxSink(all, { warn: (text) => warnings.push(text) });
  onTestFinished(() => sink.close());
  return {
    sink,
    warnings,
    database: all.database,
    query: (text: string) => influx.query(text, all.database),
  };
}

function numbersIn(value: unknown): number[] {
  if (typeof value === 'string' && /^(\[|-?\d+(\.\d+)?$)/.test(value))
    return numbersIn(JSON.parse(value));
  if (typeof value === 'number') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(numbersIn) : [];
}

it('stores every figure of a reading, exactly', async () => {
  const { sink, warnings, query } = setUp();
  await sink.send([reading(START, 0, { ...everyFigure, ...degraded, final: true })]);
  const rows = await query('SELECT * FROM history./.*/');
  expect(numbersIn(rows)).toEqual(expect.arrayContaining(numbersIn(everyFigure)));
  expect(warnings).toEqual([]);
  for (const row of rows) {
    expect(row).toMatchObject({
      time: START,
      schema: '1',
      source: 'real',
      family: 'afns-cv',
      healthy: false,
    });
  }
  expect(
    await query(
      `SELECT probabilityPriced FROM history.threshold WHERE horizon = '5y' AND side = 'below' AND pct = '-0.5'`,
    ),
  ).toEqual([{ time: START, probabilityPriced: 0.106 }]);
  expect(await query('SELECT health, reasons FROM history.reading')).toMatchObject([
    { health: 'degraded', reasons: 'No real yields for 6 steps' },
  ]);
});

it("stores each interval's last tick, however the sends are cut or repeated", async () => {
  const ticks = [0, 300, 999, 1000, 2500, 2600].map((after, at) =>
    reading(recently + after, at / 10),
  );
  for (const batches of [
    [ticks],
    ticks.map((tick) => [tick]),
    [ticks.slice(0, 5), ticks.slice(1)],
  ]) {
    const { sink, query } = setUp();
    for (const batch of batches) await sink.send(batch);
    expect(await query('SELECT deflation FROM ticks.horizon')).toEqual([
      { time: recently, deflation: 0.2 },
      { time: recently + 1000, deflation: 0.3 },
      { time: recently + 2000, deflation: 0.5 },
    ]);
  }
});

it("keeps a recent final when the next step's first tick falls in its interval", async () => {
  const { sink, query } = setUp({ tickInterval: '15m' });
  const close = Math.floor(recently / DAY) * DAY - 3 * 3_600_000;
  const step = new Date(close + DAY).toISOString().slice(0, 10);
  await sink.send([reading(close, 0.1, { final: true })]);
  await sink.send([reading(close + 300_000, 0.2, { step })]);
  expect(await query('SELECT deflation FROM ticks.horizon')).toEqual([
    { time: close, deflation: 0.1 },
    { time: close + 1, deflation: 0.2 },
  ]);
});

it('stores the marks of a close, positions, named factors and the market figures', async () => {
  const { sink, query } = setUp();
  const horizon = {
    years: 1,
    below: [],
    liquidityBp: 41,
    marketDeflationPriced: 0.42,
    marketVolatilityPct: 4.3,
  };
  const marks = {
    floorProbabilityPriced: 0.44,
    floorPerBpBreakeven: -0.0045,
    floorVega: 0.0046,
    indicative: 'beyond-fit',
  };
  const book = {
    floorValue: 470,
    perBpFactor: [48, -49],
    factors: ['level', 'TIPS liquidity'],
    unpriced: ['BBBBBBBB2'],
    bookable: false,
    positions: [
      { cusip: 'AAAAAAAA1', face: 1e6, floorValue: 470, vega: 5 },
      { cusip: 'BBBBBBBB2', face: -2e6 },
    ],
  };
  const bonds = [{ ...bond('AAAAAAAA1', 1), ...marks }];
  await sink.send([
    reading(recently, 0, {
      final: true,
      revision: 2,
      thin: true,
      horizons: [horizon],
      bonds,
      book,
    }),
    reading(recently + 1000, 0, { conflated: 7 }),
  ]);
  const stored = (measurement: string) => query(`SELECT * FROM history.${measurement}`);
  expect(await stored('horizon')).toMatchObject([
    { liquidityBp: 41, marketDeflationPriced: 0.42, marketVolatilityPct: 4.3 },
  ]);
  expect(await stored('bond')).toMatchObject([marks]);
  expect(await stored('book')).toMatchObject([{ bookable: false }]);
  expect(await query('SELECT index, perBp FROM history.factor GROUP BY factor')).toMatchObject([
    { factor: 'TIPS liquidity', index: 1, perBp: -49 },
    { factor: 'level', index: 0, perBp: 48 },
  ]);
  expect(await query('SELECT * FROM history.position GROUP BY cusip')).toMatchObject([
    { cusip: 'AAAAAAAA1', face: 1e6, floorValue: 470, vega: 5, priced: true },
    { cusip: 'BBBBBBBB2', face: -2e6, floorValue: null, priced: false },
  ]);
  expect(await query('SELECT final, revision, thin, conflated FROM ticks.reading')).toEqual([
    { time: recently, final: true, revision: 2, thin: true, conflated: 0 },
    { time: recently + 1000, final: false, revision: 0, thin: false, conflated: 7 },
  ]);
});

it('keeps finals and alerts for ever, and ticks for as long as it is told', async () => {
  const { sink, warnings, database, query } = setUp();
  await sink.send([reading(recently - 8 * DAY, 0.1), reading(recently - 6 * DAY, 0.2)]);
  expect(await query('SELECT deflation FROM ticks.horizon')).toMatchObject([{ deflation: 0.2 }]);
  expect(warnings).toEqual([]);
  const durations = async () =>
    Object.fromEntries((await query('SHOW RETENTION POLICIES')).map((p) => [p.name, p.duration]));
  expect(await durations()).toMatchObject({ history: '0s', ticks: '168h0m0s' });
  await setUp({ database, tickRetention: '90m' }).sink.send([reading(recently, 0)]);
  expect(await durations()).toMatchObject({ history: '0s', ticks: '1h30m0s' });
});

it('keeps twenty years of closes in a few shards, since a query opens each', async () => {
  const { sink, database } = setUp();
  await sink.send(
    Array.from({ length: 240 }, (_, month) =>
      reading(START + 30 * DAY * month, 0, { final: true }),
    ),
  );
  const shards = (await influx.query('SHOW SHARDS')).filter(
    (shard) => shard.database === database && shard.retention_policy === 'history',
  );
  expect(shards).toHaveLength(3);
});

it('never lets a simulated reading overwrite a real one', async () => {
  const { sink, query } = setUp();
  await sink.send([
    reading(START, 0.1, { final: true }),
    reading(START, 0.9, { final: true, simulated: true }),
  ]);
  expect(await query('SELECT deflation FROM history.horizon GROUP BY source')).toMatchObject([
    { source: 'real', deflation: 0.1 },
    { source: 'simulated', deflation: 0.9 },
  ]);
});

it('keeps awkward names and messages as text, and leaves out NaN', async () => {
  const { sink, warnings, query } = setUp();
  const { data } = reading(START, 0.1, { final: true, model: 'my model, v=2\nhorizon x=1\\' });
  await sink.send([
    { type: 'reading', data: { ...data, parSpreadBp: NaN } },
    { type: 'alert', data: alertOf({ message: 'Say "é", a\\b\nalert x=1 \\' }) },
  ]);
  expect(warnings).toEqual([]);
  expect(await query('SELECT model, step, parSpreadBp FROM history.reading')).toMatchObject([
    { model: 'my model, v=2_horizon x=1_', parSpreadBp: null },
  ]);
  expect(await query('SELECT * FROM history.alert')).toMatchObject([
    { rule: 'scare', state: 'firing', value: 0.123, message: 'Say "é", a\\b alert x=1 \\' },
  ]);
});

it('reports points that InfluxDB refuses, and does not ask for a retry', async () => {
  const { sink, warnings, query } = setUp();
  await sink.send([
    reading(Date.parse('1600-01-01'), 0.5, { final: true }),
    reading(START, 0.1, { final: true }),
  ]);
  expect([sink.refused, warnings]).toEqual([1, [expect.stringContaining('refused some points')]]);
  expect(await query('SELECT deflation FROM history.horizon')).toMatchObject([{ deflation: 0.1 }]);
});

it('gets past a limit on the size of a request, but for a point that is over it alone', async () => {
  const proxy = createServer(async (request, response) => {
    const body = (await text(request)) || undefined;
    if (body?.length > 2_000) return response.writeHead(413).end();
    const headers = { 'content-type': request.headers['content-type'] ?? 'text/plain' };
    const answer = await fetch(influx.url + request.url, { method: request.method, headers, body });
    response.writeHead(answer.status).end(await answer.text());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  const { sink, warnings, query } = setUp({ url: `http://127.0.0.1:${proxy.address().port}` });
  await sink.send([
    { type: 'alert', data: alertOf({ message: 'x'.repeat(3_000) }) },
    ...Array.from({ length: 30 }, (_, day) => reading(START + day * DAY, 0.1, { final: true })),
  ]);
  expect(await query('SELECT deflation FROM history.horizon')).toHaveLength(30);
  expect(warnings).toEqual([expect.stringContaining('HTTP 413 for one point')]);
});

it('asks for a retry during an outage, and remakes a lost database', async () => {
  const { sink, database, query } = setUp({ username: 'desk', password: 's3cret' });
  const batch = [reading(START, 0.1, { final: true })];
  await sink.send(batch);
  await query(`DROP DATABASE "${database}"`);
  await influx.stop();
  for (let attempt = 0; attempt < 2; attempt++) {
    await expect(sink.send(batch)).rejects.toThrow(/^InfluxDB at http:\/\/127.0.0.1:\d+: [A-Z_]+$/);
  }
  await influx.restart();
  await sink.send(batch);
  expect(await query('SELECT deflation FROM history.horizon')).toHaveLength(1);
});
