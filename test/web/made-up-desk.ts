import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { lines } from '../support/files.js';
import { DERIVATIVES, moved, YIELDS } from '../support/quotes.js';
import { configFile, startRun } from '../support/run.js';
import { temporaryFolder } from '../support/servers/process.js';

const folder = temporaryFolder('page');

export function file(name, ...rows) {
  writeFileSync(join(folder, name), lines(...rows));
  return join(folder, name);
}

/** The weekdays from Monday 4 August to Monday 24 November 2008. */
export const DAYS = Array.from({ length: 113 }, (_, i) => new Date(Date.UTC(2008, 7, 4 + i)))
  .filter((date) => date.getUTCDay() % 6 !== 0)
  .map((date) => date.toISOString().slice(0, 10));

/** Calm until mid-October. Then real yields leap for ten days, and stay up. */
function quotesOn(index) {
  const scare = 0.3 * Math.min(10, Math.max(0, index - 50)) + 0.03 * Math.sin(index);
  return {
    ...moved(YIELDS, scare, 'real'),
    ...moved(DERIVATIVES, 0.02 * Math.sin(index), 'inflation-swap'),
  };
}

export const FILES = {
  yields: file(
    'yields.csv',
    ['date', ...Object.keys(quotesOn(0))].join(),
    ...DAYS.map((day, index) =>
      [day, ...Object.values(quotesOn(index)).map((one) => one.toFixed(3))].join(),
    ),
  ),
  // Older than the last row of yields.
  prices: file(
    'prices.csv',
    'date,bond-price:MADEUP001,bond-price:MADEUP002,bond-price:MADEUP003,bond-price:MADEUP004',
    '2008-09-16,101.25,102.5,104.75,99.5',
  ),
  bonds: file(
    'bonds.csv',
    'cusip,type,maturity,datedDate,coupon,baseCpi',
    'MADEUP001,TIPS,2013-04-15,2008-04-15,1.75%,218.23333',
    'MADEUP002,TIPS,2016-01-15,2006-01-15,2%,204.72581',
    'MADEUP003,TIPS,2028-01-15,2008-01-15,2.375%,216.72581',
    'MADEUP004,note,2013-08-15,2008-08-15,3.625%,',
  ),
  cpi: file(
    'cpi.csv',
    'date,cpi',
    ...Array.from(
      { length: 46 },
      (_, i) => `${new Date(Date.UTC(2005, i)).toISOString().slice(0, 10)},${200 + i / 2}`,
    ),
  ),
  positions: file('positions.csv', 'cusip,face', 'MADEUP001,1250000000', 'MADEUP002,-300000000'),
};

const detailed = { market: 'us', explain: true, density: [1, 5] };
export const MONITORS = [
  { ...detailed, name: 'us-sv', model: 'afns-sv/clr-2009' },
  { ...detailed, name: 'us-weekly', model: 'fisher-garch/begin-us-2015' },
  { ...detailed, name: 'us-heston', model: 'swap-heston/fll-us-2015' },
];

export const SCARE = {
  kind: 'level',
  name: 'deflation-scare',
  monitors: ['us-sv'],
  figure: 'horizons/1y/deflation',
  above: 0.05,
  clear: 0.03,
};

/** The real `run`, once it is ready. */
export async function startDesk(sections, ...args) {
  const running = startRun([
    '--config',
    configFile({ download: { use: false }, ...sections }),
    ...args,
  ]);
  await running.ready();
  return {
    ...running,
    url: await running.url(),
    json: async (path) => (await running.get(path)).json(),
  };
}

/** One service on the made-up files, for all the tests of a file. */
export function useDesk() {
  const { yields, prices, ...reference } = FILES;
  const desk = {};
  beforeAll(async () => {
    const markets = { us: { history: [yields, prices], ...reference } };
    Object.assign(desk, await startDesk({ markets, monitors: MONITORS, alerts: [SCARE] }));
  });
  afterAll(() => desk.stop?.('SIGKILL'));
  return desk;
}
