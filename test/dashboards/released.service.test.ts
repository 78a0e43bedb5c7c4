import { afterAll, beforeAll, expect, it } from 'vitest';
import { restoreReleasedSeries } from '../released/samples.js';
import { startLaterInflux } from '../support/later-influx.js';
import { sharedInflux, uniqueName } from '../support/services.js';
import { BOARDS, openBoard, panelsOf, RULES, ruleRows } from './provisioned.js';

const database = uniqueName('released');
let influx, expected;

/** The rows of every menu, panel and rule, as of the last reading that the release stored. */
async function everything(server, databases) {
  const [{ time: to }] = await influx.query('SELECT last(timeMs) FROM ticks.reading', database);
  const [{ time: reported }] = await influx.query('SELECT last(records) FROM ticks.operations', database);
  const rows = {};
  for (const [name, board] of Object.entries(BOARDS)) {
    const { options, show } = await openBoard(server, board, name === 'operations' ? { from: reported - 3_600_000, to: reported } : { from: Date.parse('2008-01-01'), to }, databases);
    rows[`${name}: menus`] = options.source;
    for (const panel of panelsOf(board)) rows[`${name}: ${panel.title}`] = await show(panel);
  }
  for (const rule of RULES) rows[rule.uid] = await ruleRows(server, rule, rule.uid === 'monitor-dead' ? reported : to, databases);
  return rows;
}

beforeAll(async () => {
  influx = await sharedInflux();
  await restoreReleasedSeries(influx.url, database);
  expected = await everything(influx, database);
});
afterAll(() => influx.query(`DROP DATABASE "${database}"`));

it('shows what the first release stored', () => {
  const empty = Object.keys(expected).filter((name) => expected[name].length === 0);
  // It had no joint model, positions, named factors, restatements or conflation.
  // The sample's one report came before any record, so it has no latency or rejections.
  expect(empty).toEqual([
    'deflation-risk: TIPS liquidity premium: $monitor',
    'deflation-risk: Restated and thin closes',
    ...['live', 'close'].flatMap((moment) => [
      `tips-floors: Positions (${moment})`,
      `tips-floors: The book's change for 1 bp of each factor (${moment})`,
    ]),
    'operations: Latency',
    'operations: Conflation',
    'operations: Rejections by reason',
    ...RULES.map(({ uid }) => uid).filter((uid) => uid.startsWith('joint-')),
  ]);
});

it.each([
  [2, database],
  [3, { 'deflation-influxdb': `${database}/history`, 'deflation-influxdb-ticks': `${database}/ticks` }],
])('gets the same rows through the rules of InfluxDB %i', async (major, databases) => {
  const server = await startLaterInflux(major, influx, database);
  for (const policy of ['history', 'ticks']) await server.create(policy);
  expect(await everything(server, databases)).toEqual(expected);
});
