import { expect, onTestFinished, test } from 'vitest';
import { formatMonth } from '../../src/market/dates.js';
import { cli, jsonLines, scratchFile } from '../support/cli.js';
import { day, snapshot, tick } from '../support/monitors.js';
import { CPI, moved, YIELDS } from '../support/quotes.js';
import { configFile, startRun } from '../support/run.js';
import { sharedKafka, uniqueName } from '../support/services.js';
import { createTopics } from '../support/topics.js';

const MODELS = { 'us-joint': 'joint/us-2026', 'us-sv': 'afns-sv/clr-2009' };
const HISTORY = ['10-27', '10-28', '10-29', '10-30', '10-31'].map((date) => `2008-${date}`);
const LIVE = ['11-03', '11-04', '11-05'].map((date) => `2008-${date}`);
const CORRECTED = { date: '2008-10-30', instrument: 'real-zero:5y', value: 2.8 };

const csv = (name, rows) => scratchFile(name, rows.map((row) => row.join()).join('\n'));
const quotesOn = (date) => moved(YIELDS, 1 + (day(date) - day(HISTORY[0])) / 20, 'real');
const yieldsFile = (dates, quotes = quotesOn) =>
  csv('yields.csv', [
    ['date', ...Object.keys(YIELDS)],
    ...dates.map((date) => [date, ...Object.values(quotes(date))]),
  ]);
const files = {
  cpi: csv('cpi.csv', [['month', 'cpi'], ...CPI.map((one) => [formatMonth(one.month), one.value])]),
  bonds: csv('tips.csv', [
    ['cusip', 'maturity', 'datedDate', 'coupon', 'baseCpi'],
    ['912828HW3', '2013-04-15', '2008-04-15', '0.625%', 218.2],
  ]),
  positions: csv('book.csv', [
    ['cusip', 'face'],
    ['912828HW3', 1e7],
  ]),
};

/** What `replay` makes of a file that never had the wrong quote. */
async function replayed(model) {
  const clean = yieldsFile([...HISTORY, ...LIVE], (date) => ({
    ...quotesOn(date),
    ...(date === CORRECTED.date && { [CORRECTED.instrument]: CORRECTED.value }),
  }));
  const flags = Object.entries(files).flatMap(([name, path]) => [`--${name}`, path]);
  const figures = ['--density', '5', '--explain', '--json'];
  return jsonLines((await cli(['replay', clean, '--model', model, ...flags, ...figures])).stdout);
}

const figuresOf = (reading) => ({ ...reading, monitor: '', epoch: '', sequence: 0, revision: 0 });

test("past closes equal replay's and show a restatement, before a kill and after it", async () => {
  const topics = await createTopics((await sharedKafka()).brokers, uniqueName('past'));
  onTestFinished(() => topics.close());
  const config = configFile({
    markets: { us: { ...files, history: [yieldsFile(HISTORY)] } },
    monitors: Object.entries(MODELS).map(([name, model]) => {
      return { name, market: 'us', model, density: [5], explain: true };
    }),
    kafka: topics.section,
  });
  const expected = {};
  for (const [name, model] of Object.entries(MODELS)) expected[name] = await replayed(model);

  const { date, instrument, value } = CORRECTED;
  const correction = { ...tick(date, instrument, value), action: 'correct' };
  const live = LIVE.flatMap((close) => [snapshot(close, quotesOn(close)), { market: 'us', close }]);
  for (const records of [[...live, correction], []]) {
    const run = startRun(['--config', config]);
    onTestFinished(() => run.stop('SIGKILL'));
    const ask = async (path) => (await run.get(`/api/${path}`)).json();
    await run.ready();
    await topics.send(records.map((record) => JSON.stringify(record)));
    await run.until('the restatement', async () => {
      return (await ask(`readings?monitor=us-sv&asOf=${LIVE.at(-1)}`)).revision === 1;
    });

    for (const [monitor, finals] of Object.entries(expected)) {
      expect(finals).toHaveLength(8);
      for (const final of finals) {
        const answer = await ask(`readings?monitor=${monitor}&asOf=${final.step}`);
        expect(figuresOf(answer)).toEqual(figuresOf(final));
      }
      expect((await ask(`history?monitor=${monitor}&book=true`)).series[0]).toMatchObject({
        values: finals.map(({ book }) => book.floorValue),
        revisions: [0, 0, 0, 1, 1, 1, 1, 1],
      });
    }

    const shocks = [
      '--model=joint/us-2026',
      '--shock-breakeven=-50,50',
      '--shock-volatility=0,25',
      '--json',
    ];
    const priced = await cli(['price', '--url', await run.url(), '--as-of', date, ...shocks]);
    expect(JSON.parse(priced.stdout).scenarios).toEqual(
      (await ask(`grid?asOf=${date}&breakevenBp=-50,50&volatilityBp=0,25`)).scenarios,
    );
    await run.stop('SIGKILL');
  }
}, 300_000);
