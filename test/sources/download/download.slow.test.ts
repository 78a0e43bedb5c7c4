import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { download, downloadedFiles } from '../../../src/sources/download/download.js';
import { parseDay } from '../../../src/market/dates.js';
import { scratchFolder } from '../../support/cli.js';
import { readAll, treasuryFeed } from '../../support/files.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { startPublishers } from '../../support/publishers.js';

let publishers;
let folder;
beforeEach(async () => {
  publishers = await startPublishers(new Date('2026-03-12'));
  folder = scratchFolder();
});
afterEach(() => publishers.close());

const run = (options = {}) =>
  download({
    mirror: publishers.url,
    folder,
    since: 2025,
    today: parseDay('2026-03-12'),
    patience: { attempts: 2, backoffMs: 1, timeoutMs: 2_000 },
    ...options,
  });
const cached = () =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
const asked = (name) => publishers.requests.filter((request) => request === name).length;

test('it pages through each service, and the cache reads back', async () => {
  expect(downloadedFiles(folder)).toEqual([]);
  const progress = [];
  const { failures } = await run({
    since: 2012,
    onProgress: (done, total) => progress.push(done / total),
  });
  expect(failures).toEqual([]);
  expect(publishers.requests.slice(-4)).toEqual([
    'cpi 2017-2026',
    'cpi 2010-2016',
    'tips 1',
    'tips 2',
  ]);
  expect(progress).toEqual(progress.toSorted());
  expect(progress.at(-1)).toBe(1);

  const { snapshots, quotes, cpi, bonds, notes } = await readAll(downloadedFiles(folder));
  expect([snapshots.length, cpi.length, bonds.length, notes]).toEqual([
    14 * 3 + 2,
    17 * 12,
    130,
    '',
  ]);
  expect(quotes.at(-1)).toBe('2026-03-11T21:00 real-par:10y 1.9');
  expect(bonds.slice(0, 2).map(({ coupon }) => coupon)).toEqual([undefined, 0.00125]);
});

test('a second run asks only for the newest, and keeps the CPI as first published', async () => {
  await run({ since: 2012 });
  const before = cached();
  publishers.requests.length = 0;
  publishers.content.cpi = () => [[2026, 12, 345]];
  publishers.content.curve = (isReal) =>
    treasuryFeed([['2026-03-12', isReal ? { TC_5YEAR: 1.6 } : { BC_5YEAR: 3.9 }]]);
  const { files, failures } = await run({ since: 2012 });
  expect(publishers.requests).toEqual([
    'nominal 2026',
    'real 2026',
    'cpi 2017-2026',
    'tips 1',
    'tips 2',
  ]);
  expect([failures, files.map(({ added }) => added)]).toEqual([[], [1, 1, 0, 0]]);
  expect(cached()['cpi.csv']).toBe(before['cpi.csv']);
  expect(downloadedFiles(folder)).toHaveLength(4);
  expect((await readAll(downloadedFiles(folder))).snapshots).toHaveLength(14 * 3 + 3);
});

const FAULTS = {
  'answers 503': [(response) => response.writeHead(503).end(), 'HTTP 503'],
  'hangs up': [(response) => response.destroy(), 'no connection'],
  'never answers': [() => true, 'sent nothing for 2 s'],
  'stalls half way': [
    (response, whole) => response.write(whole.slice(0, 200)),
    'sent nothing for 2 s',
  ],
  'breaks off half way': [
    (response, whole) =>
      response
        .writeHead(200, { 'content-length': whole.length })
        .write(whole.slice(0, 200), () => response.destroy()),
    'cut short',
  ],
  'sends half as if it were all': [
    (response, whole) => response.end(whole.slice(0, whole.length / 2)),
    'cut short',
  ],
  'sends a page of apology': [
    (response) => response.end('<!DOCTYPE html><html>Sorry</html>'),
    'a web page',
  ],
  'sends nothing': [(response) => response.end(), 'the answer'],
  'sends the other curve': [
    (response) => response.end(treasuryFeed([['2026-03-12', { TC_5YEAR: 1 }]])),
    'none of what was asked',
  ],
  'sends an older copy': [
    (response) => response.end(treasuryFeed([['2026-01-02', { BC_5YEAR: 9 }]])),
    'already runs to 2026-03-11',
  ],
  'sends nonsense for figures': [
    (response, whole) => response.end(whole.replaceAll('>3.', '>x.')),
    'is not a number',
  ],
};

describe.each(Object.entries(FAULTS))('a service that %s', (_, [fault, cause]) => {
  test('is named with the cause, leaves the good files alone, and is asked again', async () => {
    await run();
    const good = cached();
    let faultsLeft = 3;
    publishers.meddle = (name, response, whole) =>
      name === 'nominal 2026' && faultsLeft-- > 0 && (fault(response, whole), true);
    const { failures } = await run();
    expect(failures).toEqual([
      expect.stringMatching(`^Nominal par yields 2026: .*${cause}.*tried 2 times`),
    ]);
    expect(cached()).toEqual(good);
    expect((await run()).failures).toEqual([]);
    expect(asked('nominal 2026')).toBe(1 + 2 + 2);
  });
});

test.each([
  ['HTTP 403', (response) => response.writeHead(403).end()],
  ['wait 60 minutes', (response) => response.writeHead(429, { 'retry-after': '3600' }).end()],
  [
    'daily threshold',
    (response) => response.end('{"status":"REQUEST_NOT_PROCESSED","message":["daily threshold"]}'),
  ],
  ['more than 32 MB', (response) => response.end(Buffer.alloc(40e6, 32))],
])('a refusal is not asked again, and the other files still come: %s', async (cause, refuse) => {
  publishers.meddle = (name, response) => name.startsWith('cpi') && refuse(response);
  const { failures, files } = await run();
  expect([failures, files.length, asked('cpi 2023-2026')]).toEqual([
    [expect.stringContaining(cause)],
    3,
    1,
  ]);
});

test('it waits as long as a busy service asks', async () => {
  const times = [];
  publishers.meddle = (name, response) =>
    name === 'tips 2' &&
    times.push(Date.now()) === 1 &&
    response.writeHead(429, { 'retry-after': '1' }).end();
  expect((await run()).failures).toEqual([]);
  expect(times[1] - times[0]).toBeGreaterThan(950);
});

test('a service that is down is given up, and the next run fills the gap', async () => {
  publishers.meddle = (name, response) =>
    /^real 202[0-4]/.test(name) && response.writeHead(500).end();
  expect((await run({ since: 2020 })).failures.at(-1)).toBe(
    'Real par yields 2022 and earlier: not tried',
  );
  publishers.meddle = () => false;
  const { failures, files } = await run({ since: 2020 });
  expect([failures, files[1].added, asked('real 2025')]).toEqual([[], 5 * 3, 1]);
});

test('pages that do not add up are not kept', async () => {
  publishers.meddle = (name, response, whole) =>
    name === 'tips 2' && response.end(JSON.stringify({ ...JSON.parse(whole), data: [] }));
  expect((await run()).failures).toEqual(['TIPS terms: the pages hold 100 bonds of 130']);
  expect(cached()).not.toHaveProperty(['tips.csv']);
});

test('a TIPS that is listed twice keeps its terms, though Fiscal Data can add rows up', async () => {
  const bond = publishers.content.tips[1];
  publishers.meddle = (name, response) => {
    const data = response.req.url.includes('fields=')
      ? [{ ...bond, interest_rate: '0.250000', ref_cpi_on_dated_date: '329.00000' }]
      : ['1999-07-15', '1999-10-15'].map((additional_issue_date) => ({
          ...bond,
          additional_issue_date,
        }));
    const meta = { 'total-count': data.length, 'total-pages': 1 };
    return name === 'tips 1' && response.end(JSON.stringify({ data, meta }));
  };
  expect((await run()).failures).toEqual([]);
  expect((await readAll(downloadedFiles(folder))).bonds).toMatchObject([
    { baseCpi: 164.5, coupon: 0.00125 },
  ]);
});

test('a damaged cache is fetched afresh', async () => {
  await run();
  const good = cached();
  writeFileSync(join(folder, 'real-par.csv'), good['real-par.csv'].slice(0, -7));
  expect((await run()).notes).toEqual([expect.stringContaining('real-par.csv is damaged')]);
  expect(cached()).toEqual(good);
});

test("a new year's empty feed is no failure", async () => {
  publishers.meddle = (name, response) => /l 2026/.test(name) && response.end(treasuryFeed([]));
  const { failures, files } = await run({ today: parseDay('2026-01-01') });
  expect([failures, files[0].span[1]]).toEqual([[], '2025-12-31']);
});

test('it stops when told to', async () => {
  const stop = new AbortController();
  publishers.meddle = () => (stop.abort(new Error('shutting down')), true);
  await expect(run({ signal: stop.signal })).rejects.toThrow('shutting down');
});

describeWithHistory("with the publishers' real files", () => {
  const path = (name) => historyFile(`us/formats/${name}`);
  const copy = (name) => readFileSync(path(name), 'utf8');

  test('the cache equals the copies, though each first comes cut short', async () => {
    const served = {
      'nominal 2022': 'treasury_par_nominal_2022.xml',
      'nominal 2019': 'treasury_par_nominal_2019_old_feed.xml',
      'real 2026': 'treasury_par_real_2026_oct.xml',
      'cpi 2017-2026': 'bls_api_cpi_2026.json',
      feds200628: 'feds200628_head.csv',
      feds200805: 'feds200805_head.csv',
    };
    publishers.content.tips = readFileSync(historyFile('us/tips_bonds.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => {
        const [cusip, maturity_date, dated_date, coupon, ref_cpi_on_dated_date] = line.split(',');
        const interest_rate = coupon === 'NaN' ? 'null' : (100 * coupon).toFixed(6);
        return { cusip, interest_rate, maturity_date, dated_date, ref_cpi_on_dated_date };
      });
    publishers.meddle = (name, response) => {
      const whole = served[name] && copy(served[name]);
      return whole && response.end(asked(name) === 1 ? whole.slice(0, 0.7 * whole.length) : whole);
    };
    const { failures, files } = await run({ since: 2019, fitted: true });
    expect(failures).toEqual([]);
    expect(Object.keys(served).map(asked)).toEqual([2, 2, 2, 2, 2, 2]);

    const got = await readAll(files.map((file) => file.path));
    const copies = await readAll([
      ...Object.values(served).map(path),
      historyFile('us/tips_bonds.csv'),
    ]);
    const quotes = new Set(got.quotes);
    expect(copies.quotes.length).toBeGreaterThan(3_000);
    expect(copies.quotes.filter((quote) => !quotes.has(quote))).toEqual([]);
    expect(got.cpi).toEqual(copies.cpi);
    expect(got.bonds).toEqual(copies.bonds.toSorted((a, b) => (a.cusip < b.cusip ? -1 : 1)));
  });
});
