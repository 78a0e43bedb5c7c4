import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { formatMonth, parseDay } from '../../src/market/dates.js';
import { scratchFile, scratchFolder } from '../support/cli.js';
import { CPI } from '../support/quotes.js';
import { type Running, startReceiver, startRun } from '../support/run.js';
import { madeUpDays } from '../support/ticks.js';

export const MONITOR = { name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1] };
export const [OLD_TIPS, NEW_TIPS] = ['99999AAA1', '99999BBB2'];

export const scareAbove = (above: number, rest = {}) => ({
  kind: 'level',
  name: 'scare',
  figure: 'horizons/1y/deflation',
  above,
  ...rest,
});

/** The scare in these builds for fifteen days, and is over after thirty. */
export const daysOf2008 = () => madeUpDays({ firstDay: parseDay('2008-07-07') });

/** A desk's folder, whose files a test edits as a user would. */
export function deskFiles(sections: object, market: object = {}) {
  const folder = scratchFolder();
  const write = (name: string, ...lines: string[]) =>
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  const files = { bonds: 'tips.csv', cpi: 'cpi.csv', positions: 'book.csv' };
  const desk = {
    write,
    configure(changes = {}) {
      const config = { markets: { us: { ...files, ...market } }, monitors: [MONITOR] };
      write('desk.yaml', stringify({ version: 1, ...config, ...sections, ...changes }));
    },
    /** Lists these TIPS, and holds ten million of each. */
    hold(...cusips: string[]) {
      const terms = cusips.map(
        (cusip, i) => `${cusip},201${3 - i}-04-15,2008-04-15,0.01,218.23333`,
      );
      write('tips.csv', 'cusip,maturity,datedDate,coupon,baseCpi', ...terms);
      write('book.csv', 'cusip,face', ...cusips.map((cusip) => `${cusip},10000000`));
    },
    start() {
      const run = startRun(['--config', join(folder, 'desk.yaml')]);
      onTestFinished(async () => void (await run.stop('SIGKILL')));
      return run;
    },
  };
  write(
    'cpi.csv',
    'month,index',
    ...CPI.map(({ month, value }) => `${formatMonth(month)},${value}`),
  );
  desk.hold(OLD_TIPS);
  desk.configure();
  return desk;
}

export async function post(run: Running, path: string, body = {}) {
  const headers = { 'content-type': 'application/json' };
  const request = { method: 'POST', headers, body: JSON.stringify(body) };
  const response = await fetch(`${await run.url()}${path}`, request);
  return { status: response.status, text: (await response.text()).trim() };
}

/** Reloads, expecting success, and gives the answer. */
export async function reload(run: Running) {
  const { status, text } = await post(run, '/api/reload');
  expect(status, text).toBe(200);
  return JSON.parse(text);
}

/** A webhook's receiver, which lasts as long as the test. */
export async function receive() {
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  return receiver;
}

/** A market's section that warms it up on these lines of ticks. */
export const historyOf = (lines: string[]) => ({
  history: scratchFile('history.jsonl', lines.join('\n')),
});

export const boardOf = async (run: Running) =>
  (await (await run.get('/api/alerts')).json()).markets[0];

export const heldIn = ({ book }) => book.positions.map(({ cusip }) => cusip);

/** Waits for the final reading of the last day among some lines of ticks. */
export function untilClosed(run: Running, lines: string[]) {
  const { close } = JSON.parse(lines.at(-1));
  return run.until(`the close of ${close}`, async () =>
    (await run.latest()).readings.find(({ final, step }) => final && step === close),
  );
}
