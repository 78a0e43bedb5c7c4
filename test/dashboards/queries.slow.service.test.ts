import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { InfluxSink } from '../../src/sinks/influx/influx-sink.js';
import { influxSettingsSchema } from '../../src/sinks/influx/settings.js';
import { bond, degraded, readingAt } from '../monitor/alerts/readings.js';
import { startServices, type TestServices } from '../support/services.js';
import { at, CHOSEN, DAY, expectedPanels, recent, timeOf } from './expected-panels.js';
import { fillDatabase, LAST_CLOSE } from './filled-database.js';
import { BOARDS, DEMO, openBoard, panelsOf, RULES, ruleRows } from './provisioned.js';

let services: TestServices;
let sent: Awaited<ReturnType<typeof fillDatabase>>;
beforeAll(async () => {
  services = await startServices();
  sent = await fillDatabase(services);
});
afterAll(() => services?.close());

const FROM = Date.parse('2008-01-01');
const open = (name: string, view = {}, database?: string) =>
  openBoard(services.influx, BOARDS[name], { from: FROM, to: sent.lastTick, chosen: CHOSEN, ...view }, database);

/** The same rows in any order, in the columns that the expected ones have. */
function expectRows(rows, expected) {
  expect(expected.length).toBeGreaterThan(0);
  const columns = Object.keys(expected[0]);
  const sorted = (all) =>
    all
      .map((row) => columns.map((column) => (row[column] === 0 ? 0 : row[column])))
      .sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
  expect(sorted(rows)).toEqual(sorted(expected));
}

function viewOf(name: string, title: string) {
  if (title.endsWith('tick by tick')) return { interval: '1m' };
  if (name !== 'operations') return {};
  // One bucket for the whole run.
  return { from: sent.startedAt, to: sent.endedAt, interval: '10000w' };
}

describe.each(Object.keys(BOARDS))('%s', (name) => {
  it.for(panelsOf(BOARDS[name]).map((panel) => [panel.title, panel]))('shows %s', async ([title, panel]) => {
    const rows = await (await open(name, viewOf(name, title))).show(panel);
    expectRows(rows, expectedPanels(sent)[name][title]);

    // A legend or a table may name only tags and columns that the query gives.
    const tags = [...(panel.targets[0].alias ?? '').matchAll(/\$tag_(\w+)/g)].map(([, tag]) => tag);
    const shown = Object.keys(panel.transformations?.[0].options.indexByName ?? {});
    expect(['Time', ...Object.keys(rows[0])]).toEqual(expect.arrayContaining([...tags, ...shown]));
  });
});

it('offers the values that are stored, and real data first', async () => {
  const { values, options } = await open('deflation-risk', { chosen: {} });
  expect(options).toMatchObject({ source: ['real', 'simulated'], horizon: ['1y', '2y', '3y', '5y', '10y'] });
  expect(values).toMatchObject({ source: 'real', market: 'us', horizon: '1y', monitor: 'us-joint' });
  expect((await open('tips-floors')).values).toMatchObject({ lastClose: String(LAST_CLOSE) });
});

it("opens the demo's home page with figures in every panel", async () => {
  const [from, to] = [DEMO.time.from, DEMO.time.to].map(Date.parse);
  const { values, show } = await openBoard(services.influx, DEMO, { from, to, chosen: { source: 'simulated' } });
  expect(values.monitor).toBe('us-joint');
  for (const panel of panelsOf(DEMO)) expect(await show(panel), panel.title).not.toEqual([]);
});

it('marks each alert on the charts', async () => {
  const { run } = await open('deflation-risk');
  for (const [index, state] of ['firing', 'resolved'].entries()) {
    expectRows(
      await run(BOARDS['deflation-risk'].annotations.list[index].target.query),
      sent.alerts.filter((a) => a.state === state).map((a) => ({ time: timeOf(a), title: a.rule, text: a.message, tags: a.severity })),
    );
  }
});

it('runs every query on an empty database', async () => {
  await services.influx.query('CREATE DATABASE empty WITH NAME history');
  await services.influx.query('CREATE RETENTION POLICY ticks ON empty DURATION 1d REPLICATION 1');
  for (const [name, board] of Object.entries(BOARDS)) {
    const { show } = await open(name, {}, 'empty');
    for (const panel of panelsOf(board)) expect(await show(panel)).toEqual([]);
  }
});

it('leaves out of the latest a degraded model, a retired one and a matured bond', async () => {
  const sink = new InfluxSink(influxSettingsSchema.parse({ url: services.influx.url, database: 'made-up' }), { warn: expect.fail });
  const close = (monitor: string, daysAgo: number, deflation: number, rest = {}) => ({
    type: 'reading',
    data: readingAt(LAST_CLOSE - daysAgo * DAY, deflation, { monitor, final: true, ...rest }),
  });
  await sink.send([
    close('retired', 30, 0.01),
    close('weekly', 2, 0.2),
    close('daily', 1, 0.9, { bonds: [bond('AAAAAAAA1', 1), bond('BBBBBBBB2', 2)] }),
    close('daily', 0, 0.4, { bonds: [bond('BBBBBBBB2', 3)] }),
    close('sick', 1, 0.7),
    close('sick', 0, 0.8, degraded),
  ]);
  const risk = await open('deflation-risk', {}, 'made-up');
  expectRows(await risk.panel('Range across healthy models (close)'), [{ lowest: 0.2, highest: 0.4 }]);
  expect((await risk.panel('Range across healthy models, weekly')).at(-1)).toMatchObject({ lowest: 0.4, highest: 0.4 });
  const floors = await open('tips-floors', {}, 'made-up');
  expectRows(await floors.panel('Bonds: $monitor (close)'), [{ cusip: 'BBBBBBBB2', 'floor value': 3 }]);
});

describe("Grafana's rules", () => {
  const rule = (uid: string) => RULES.find((one) => one.uid === uid);
  const simulated = async (uid: string, now: number) =>
    (await ruleRows(services.influx, rule(uid), now)).filter(({ source }) => source === 'simulated');
  const usable = (monitor: string, now: number) =>
    recent(sent.readings).filter((r) => r.monitor === monitor && !r.partial && r.stamp <= now);
  const oneYear = (reading) => at(reading, 1).deflation;

  it('are all tested here', () => {
    expect(RULES.map(({ uid }) => uid)).toEqual(['joint-deflation-scare', 'joint-deflation-critical', 'joint-deflation-spike', 'joint-breakeven-fall', 'deflation-scare', 'deflation-critical', 'deflation-spike', 'par-spread', 'monitor-dead']);
  });

  it.each([
    ['joint-deflation-scare', 'us-joint', oneYear],
    ['joint-deflation-critical', 'us-joint', oneYear],
    ['deflation-scare', 'us-cv', oneYear],
    ['deflation-critical', 'us-cv', oneYear],
    ['par-spread', 'us-sv', (reading) => reading.parSpreadBp],
  ])('%s sees the newest reading of %s that is not partial', async (uid, monitor, figure) => {
    const partial = sent.readings.findLast((reading) => reading.partial);
    for (const now of [Date.parse('2008-10-12'), timeOf(partial), sent.lastTick]) {
      expectRows(await simulated(uid, now), [{ monitor, value: figure(usable(monitor, now).at(-1)) }]);
    }
  });

  it('deflation-spike sees the rise from the low of the last day', async () => {
    const [low, last] = usable('us-cv', sent.lastTick).slice(-2).map(oneYear);
    expect(last - low).toBeGreaterThan(0.01);
    expectRows(await simulated('deflation-spike', sent.lastTick), [{ monitor: 'us-cv', change: last - low }]);
  });

  it.each([
    ['joint-deflation-spike', oneYear],
    ['joint-breakeven-fall', (reading) => -at(reading, 5).breakevenPct],
  ])('%s counts from the figure that stood a week ago', async (uid, figure) => {
    const changes = [];
    // Sundays, whose windows open after a Friday's close.
    for (let now = Date.parse('2008-09-07'); now < LAST_CLOSE; now += 7 * DAY) {
      const readings = usable('us-joint', now);
      const week = readings.slice(readings.findLastIndex(({ stamp }) => stamp <= now - 7 * DAY)).map(figure);
      changes.push(week.at(-1) - Math.min(...week));
      expectRows(await simulated(uid, now), [{ monitor: 'us-joint', change: changes.at(-1) }]);
    }
    expect(Math.max(...changes)).toBeGreaterThan(0.05);
  });

  it('monitor-dead has heartbeats while a monitor runs, and no data after', async () => {
    const [{ heartbeats }] = await ruleRows(services.influx, rule('monitor-dead'), sent.endedAt);
    expect(heartbeats).toBeGreaterThanOrEqual(1);
    expect(await ruleRows(services.influx, rule('monitor-dead'), sent.endedAt + 61_000)).toEqual([]);
    expect(rule('monitor-dead').noDataState).toBe('Alerting');
  });
});
