import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startServer } from '../../../src/http/server.js';
import { httpSettingsSchema } from '../../../src/http/settings.js';
import { formatMonth } from '../../../src/market/dates.js';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { expectNear } from '../../support/near.js';
import { CPI, moved, YIELDS } from '../../support/quotes.js';
import { expectValid } from '../../support/schemas.js';

const SV = ['--model', 'afns-sv/clr-2009'];
const STATE = '--state=0.048,-0.04,-0.05,0.04';

async function priced(args, options?) {
  const { code, stdout, stderr } = await cli(['price', ...args, '--json'], options);
  expect(code, stderr).toBe(0);
  const [document, ...rest] = jsonLines(stdout);
  expect(rest).toEqual([]);
  return document;
}

async function expectRefused(args, message, code = 2) {
  const result = await cli(['price', ...args], { env: { MONITOR_TOKEN: '' } });
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  return result.stderr;
}

const csv = (name, rows) => scratchFile(name, rows.map((row) => row.join()).join('\n'));
const yields = csv('yields.csv', [
  ['date', ...Object.keys(YIELDS)],
  ...[17, 18, 19, 20, 21].map((date, i) => [
    `2008-11-${date}`,
    ...Object.values(moved(YIELDS, 1.5 + i / 10, 'real')),
  ]),
]);
const cpi = csv('cpi.csv', [
  ['month', 'cpi'],
  ...CPI.map((one) => [formatMonth(one.month), one.value]),
]);
const bonds = csv('tips.csv', [
  ['cusip', 'maturity', 'datedDate', 'coupon', 'baseCpi'],
  ['912828HW3', '2013-04-15', '2008-04-15', '0.625%', 218.2],
]);
const POSITIONS = [
  '--positions',
  csv('book.csv', [
    ['cusip', 'face'],
    ['912828HW3', 1e7],
  ]),
];
const REFERENCE = ['--bonds', bonds, '--cpi', cpi, ...POSITIONS];
const replayed = async () =>
  jsonLines((await cli(['replay', yields, ...SV, ...REFERENCE, '--json'])).stdout);

describe('price of a given state', () => {
  it('prints one whole reading, with the figures of a separate implementation', async () => {
    const reading = await priced([
      ...['--model', 'afns-cv/clr-2010', '--state=0.055,-0.05,-0.04,0.045', '--horizons', '2'],
      ...['--below=2', '--index-ratio', '1.01', '--above=3', '--quantiles=0.5', '--density=2'],
      ...['--strikes=0', '--par-yields'],
    ]);
    expectValid('reading', reading);
    expect(reading.health).toEqual({ status: 'ok', reasons: [] });
    const [horizon] = reading.horizons;
    expectNear(horizon.deflation, 0.0034917987768, 1e-8);
    expectNear(horizon.below[0].probability, 0.99983885336, 1e-8);
    expectNear(horizon.floorValue, 1.1730042048, 1e-6);
    for (const key of ['above', 'quantiles', 'density', 'options', 'realParPct']) {
      expect(horizon).toHaveProperty(key);
    }
  });

  it('prints a table for people', async () => {
    const args = ['--model', 'afns-cv/clr-2010', '--state=0.055,-0.05,-0.04,0.045'];
    const { stdout } = await cli(['price', ...args, '--horizons', '1,5']);
    expect(stdout).toContain('State: nominal level 0.055, slope -0.05,');
    expect(stdout).toMatch(/^deflation +7\.15% +0\.07%\n {2}as priced +98\.81% +62\.99%$/m);
  });

  it('values bonds and a book on the day given, and says what it leaves out', async () => {
    const last = (await replayed()).at(-1);
    const args = [...SV, `--state=${last.state}`, ...REFERENCE];
    const reading = await priced([...args, '--as-of', '2008-11-21']);
    expectNear(reading.book.floorValue, last.book.floorValue, 0.01);
    expect((await priced([...args, '--as-of', '2014-01-02'])).health).toMatchObject({
      status: 'ok',
      reasons: [{ code: 'book-incomplete', message: expect.stringContaining('912828HW3') }],
    });
  });

  it.each([
    [[...SV, '--state=0.04,0'], /has 2 numbers, but .* needs 4: nominal level, slope,/],
    [[...SV, '--state=0.04,0,0,-0.01'], /the real level is -0.01, but .* cannot be below 0/],
    [[...SV, '--state=4.8,-4,-5,4'], /nominal level is 4.8, which is 480% a year/],
    [[...SV, '--state=0.04,,0,0'], /is not a number/],
    [[STATE], /--state needs --model/],
    [SV, /give --state, --history or --url/],
    [[...SV, STATE, '--history', yields], /cannot be used with/],
    [[...SV, STATE, '--index-ratio', '103'], /between 0.1 and 10/],
    [[...SV, STATE, ...POSITIONS], /--positions needs --bonds and --cpi/],
    [['--history', yields, '--as-of', '2001-01-01'], /no step by 2001-01-01/],
  ])('refuses %j', (args, message) => expectRefused(args, message));

  it('warns of yearly rates given to the weekly model', async () => {
    const args = ['--model', 'fisher-garch/begin-us-2015', '--state=0,0.008,9e-7', '--horizons=1'];
    expect((await cli(['price', ...args])).stderr).toMatch(/42% a year; .* decimals per week/);
  });
});

describe('price of a history', () => {
  it("gives replay's final reading of the last step, or of the one asked for", async () => {
    const readings = await replayed();
    const args = [...SV, '--history', yields, ...REFERENCE];
    expect(await priced(args)).toEqual(readings[4]);
    expect(await priced([...args, '--as-of', '2008-11-19'])).toEqual(readings[2]);
  });

  it('finds a last step that a close record has ended', async () => {
    const tick = { time: '2008-11-21', market: 'us', instrument: 'real-zero:5y', value: 2 };
    const lines = [tick, { market: 'us', close: '2008-11-21' }].map((one) => JSON.stringify(one));
    const reading = await priced(['--history', scratchFile('ticks.jsonl', lines.join('\n'))]);
    expect(reading.step).toBe('2008-11-21');
  });

  it('values TIPS on a CPI that came as ticks', async () => {
    const ticks = CPI.map(({ month, value }) =>
      JSON.stringify({
        time: '2008-11-17',
        market: 'us',
        instrument: `cpi:${formatMonth(month)}`,
        value,
      }),
    );
    const history = [yields, scratchFile('cpi.jsonl', ticks.join('\n'))];
    const reading = await priced([...SV, '--history', ...history, '--bonds', bonds]);
    expect(reading.bonds).toEqual((await replayed()).at(-1).bonds);
  });

  it('shows before and after a shock, and how well the model followed it', async () => {
    const args = [...SV, '--history', yields, ...REFERENCE, '--shock-breakeven=-50'];
    const result = await priced([...args, '--shock-cpi=-1']);
    expectValid('what-if', result);
    expect(result.after.book.floorValue).toBeGreaterThan(1.2 * result.before.book.floorValue);

    const { stdout } = await cli(['price', ...args]);
    expect(stdout).toMatch(/^real yields +\+50\.0( +\+(4[789]|5[01])\.\d){6}$/m);
    expect(stdout).toMatch(/missed the shock by up to \d\.\d bp/);
    expect(stdout).toMatch(/^1y deflation +[\d.]+% +[\d.]+% +\+[\d.]+ pts$/m);
    expect(stdout).toMatch(/^912828HW3 2013-04-15 floor( +\+?[\d.]+){3}$/m);
    expect(stdout).toMatch(/^The book's floors( +\+?[\d,]+){3}$/m);
  });
});

describe('price of lists of shocks', () => {
  const start = ['price', ...SV, STATE, '--as-of', '2008-11-21'];
  const lists = ['--shock-breakeven=-50,0', '--shock-volatility=-10,0,10'];

  it('gives each combination what that shock alone gives, as JSON, CSV or a table', async () => {
    const grid = await priced([...start.slice(1), ...REFERENCE, ...lists]);
    expectValid('grid', grid);
    const one = await priced([
      ...start.slice(1),
      ...REFERENCE,
      '--shock-breakeven=-50',
      '--shock-volatility=10',
    ]);
    expectValid('what-if', one);
    expect(grid.scenarios[2].floorValue).toBe(one.after.book.floorValue);

    const [head, ...rows] = (await cli([...start, ...REFERENCE, ...lists, '--csv'])).stdout
      .trim()
      .split('\n');
    expect(head).toContain('breakevenBp,volatilityBp,floorValue,change');
    expect(rows.map((row) => Number(row.split(',')[6]))).toEqual(
      grid.scenarios.map(({ floorValue }) => floorValue),
    );

    const { stdout } = await cli([...start, ...REFERENCE, ...lists]);
    const shown = grid.scenarios
      .slice(0, 3)
      .map(({ floorValue }) => Math.round(floorValue).toLocaleString('en-US'));
    expect(stdout).toMatch(
      new RegExp(`^breakeven bp +-10 +0 +\\+10\n +-50 +${shown.join(' +')}$`, 'm'),
    );
  });

  it('needs a book, and shocks within their limits', async () => {
    await expectRefused([...start.slice(1), ...lists], /give --positions/);
    await expectRefused([...start.slice(1), '--shock-volatility=0,501'], /between -500 and 500/);
  });
});

describe('price of a running monitor', () => {
  const token = 'a-token-for-this-test';
  const env = { MONITOR_TOKEN: token };
  let server, finals, last;
  beforeAll(async () => {
    const fine = () => ({ ok: true, detail: '' });
    const probes = { healthy: fine, ready: fine, metrics: async () => '' };
    server = await startServer(httpSettingsSchema.parse({ port: 0, token }), probes);
    finals = await replayed();
    last = finals.at(-1);
    for (const data of finals) server.remember({ type: 'reading', data });
    server.publish({ type: 'reading', data: last });
    server.publish({ type: 'reading', data: { ...last, monitor: 'own', model: 'afns-sv/own' } });
  });
  afterAll(() => server.close());

  it('shocks its bonds and book as their own files would', async () => {
    const shock = ['--shock-real=40', '--shock-cpi=0.3'];
    const live = await priced(['--url', server.url, ...POSITIONS, ...shock], { env });
    const fromFiles = await priced([...SV, '--history', yields, ...REFERENCE, ...shock]);
    expect(live.before.bonds).toEqual(last.bonds);
    expectNear(live.after.book.floorValue, fromFiles.after.book.floorValue, 0.01);
  });

  it('takes the token from the address, and the positions from the reading', async () => {
    const args = ['price', '--url', `${server.url}/?token=${token}`, '--shock-real=40'];
    const { code, stdout, stderr } = await cli(args);
    expect(code).toBe(0);
    expect(stderr).toContain('--monitor chooses own (afns-sv/own)');
    expect(stdout).toMatch(/^The book's floors( +\+?[\d,]+){3}$/m);
  });

  it('takes a past close, or says which is the first', async () => {
    const args = ['--url', server.url, '--token', token, '--monitor', 'us-sv', '--as-of'];
    expect(await priced([...args, '2008-11-19'])).toEqual(finals[2]);
    await expectRefused([...args, '2008-11-01'], /its first is of 2008-11-17/);
  });

  it('says that a reading is partial', async () => {
    server.publish({
      type: 'reading',
      data: { ...last, monitor: 'early', final: false, partial: true },
    });
    const { stdout } = await cli(['price', '--url', server.url, '--monitor', 'early'], { env });
    expect(stdout).toContain('a usual kind of quote is yet to come');
  });

  it('refuses a missing or wrong token without repeating it', async () => {
    await expectRefused(['--url', server.url], /needs its token/);
    const stderr = await expectRefused(['--url', `${server.url}/?token=wrong-one`], /refused/);
    expect(stderr).not.toContain('wrong-one');
  });

  it('needs the very parameters that the monitor runs', async () => {
    const args = ['--url', server.url, '--token', token, '--monitor'];
    await expectRefused([...args, 'nobody'], /it has us-sv \(afns-sv\/clr-2009\), own/);
    await expectRefused([...args, 'own'], /give its parameter file with --model/);
    await expectRefused([...args, 'us-sv', '--model', 'afns-cv/clr-2010'], /other parameters/);
    const file = scratchFile('own.json', readFileSync('streams/parameters/afns-sv/clr-2009.json'));
    expect((await priced([...args, 'own', '--model', file])).monitor).toBe('own');
  });

  it('names a server that is something else, or is gone', async () => {
    const other = createServer((_, response) => response.end('<html>')).listen(0, '127.0.0.1');
    await once(other, 'listening');
    const url = `http://127.0.0.1:${other.address().port}`;
    await expectRefused(['--url', url], /is it a deflation-monitor\?/);
    await once(other.close(), 'close');
    await expectRefused(['--url', url], /cannot reach .*ECONNREFUSED/, 1);
  });
});
