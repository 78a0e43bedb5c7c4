import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { parseConfig } from '../../src/service/config/load-config.js';
import { planMarkets } from '../../src/service/market-plan.js';
import { cacheFolder } from '../../src/sources/download/cache.js';
import { HISTORY } from '../../src/sources/download/datasets.js';
import { scratchFolder } from '../support/cli.js';
import { MONITORS } from './plans.js';

afterEach(() => void vi.unstubAllEnvs());

const configOf = (sections = {}) =>
  parseConfig(
    JSON.stringify({ version: 1, monitors: [MONITORS[0]], ...sections }),
    'test',
    '.',
    {},
  );

test('a reload takes the CPI that has been downloaded since the start', async () => {
  vi.stubEnv('XDG_CACHE_HOME', scratchFolder());
  mkdirSync(cacheFolder(), { recursive: true });
  const cache = (key, text) =>
    writeFileSync(join(cacheFolder(), HISTORY.find((one) => one.key === key).file), text);
  cache('date', 'date,nominal-par:10y,real-par:10y\n2026-03-24,4.3,1.9\n');
  cache('month', 'month,index\n2026-01,325.252\n');
  const running = await planMarkets(configOf(), {}, () => 0);

  cache('month', 'month,index\n2026-01,325.252\n2026-02,326.785\n');
  const [{ reference }] = await planMarkets(configOf(), {}, () => 0, running);
  expect(reference.cpi.map(({ value }) => value)).toEqual([325.252, 326.785]);
});

test('files that the simulator or no monitor uses are named in the log', async () => {
  const markets = { us: { positions: 'book.csv' } };
  const notes = [];
  await planMarkets(configOf({ simulator: {}, markets }), {}, (note) => notes.push(note));
  // With no source of ticks the simulator runs, as it did in the first release.
  await planMarkets(configOf({ markets, download: { use: false } }), {}, (note) =>
    notes.push(note),
  );
  const unwatched = { kafka: { brokers: ['127.0.0.1:9092'] }, markets: { euro: markets.us } };
  await planMarkets(configOf({ ...unwatched, download: { use: false } }), {}, (note) =>
    notes.push(note),
  );
  expect(notes).toEqual([
    expect.stringMatching(/markets.us are not used: the simulator/),
    expect.stringMatching(/markets.us are not used: the simulator/),
    expect.stringMatching(/markets.euro are not used: no monitor/),
  ]);
});
