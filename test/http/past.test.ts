import { describe, expect, test } from 'vitest';
import { takeUp } from '../../src/analysis/what-if/from-reading.js';
import { whatIf } from '../../src/analysis/what-if/what-if.js';
import { MOST_JOBS } from '../../src/http/jobs.js';
import { referenceOf } from '../../src/http/reference-format.js';
import { monitorSettingsSchema } from '../../src/monitor/settings.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { day, feed, markets, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';
import { expectValid } from '../support/schemas.js';
import { get, serve } from './samples.js';

const MODEL = 'afns-sv/clr-2009';
const tips = (cusip, dated, maturity, baseCpi) => ({
  kind: 'tips',
  cusip,
  datedDate: day(dated),
  maturity: day(maturity),
  coupon: 0.02,
  baseCpi,
});
const REFERENCE = {
  cpi: CPI,
  bonds: [
    tips('SEASONED1', '2006-01-15', '2013-01-15', 205),
    tips('NEWISSUE1', '2008-11-03', '2013-10-15', 221.5),
    tips('LONGBOND1', '2008-01-15', '2028-01-15', 217),
    { kind: 'nominal', cusip: 'A0NOTE001', maturity: day('2013-11-15'), coupon: 0.0375 },
  ],
  positions: [
    { cusip: 'SEASONED1', face: 2e7 },
    { cusip: 'NEWISSUE1', face: 1e7 },
  ],
};
const DAYS = ['10-29', '10-30', '10-31', '11-03', '11-04', '11-05'].map((date) => `2008-${date}`);
const TICKS = DAYS.map((date, i) => snapshot(date, moved(YIELDS, 1.5 + i / 10, 'real')));
const settings = { name: 'us-sv', density: [5], explain: true };
const market = markets.get('us');
const model = loadModel(MODEL);
const monitors = [
  { model, settings: monitorSettingsSchema.parse({ ...settings, market: 'us', model: MODEL }) },
];

const asSent = (value) => JSON.parse(JSON.stringify(value));
const finalsOf = (options, ticks = TICKS) => asSent(feed(watchOf(MODEL, options), ticks).finals);
const WHOLE = finalsOf({ settings, reference: REFERENCE });
/** As warm-up gives them. */
const LEAN = finalsOf({ settings, reference: REFERENCE, lean: true });

async function serving(finals, { reference = REFERENCE, probes = {}, running = monitors } = {}) {
  const server = await serve({}, probes);
  server.describe({ market, monitors: running, reference });
  for (const data of finals) server.remember({ type: 'reading', data });
  async function ask(path) {
    const { status, text } = await get(server, path);
    expect(status, text).toBe(200);
    return path.includes('format=csv') ? text : JSON.parse(text);
  }
  return { server, ask };
}

describe.each([
  ['were published', WHOLE],
  ['warm-up made without bonds', LEAN],
])('closes that %s', (_, finals) => {
  test('are given whole, as the monitor gives them', async () => {
    const { ask } = await serving(finals);
    for (const final of WHOLE) {
      const answer = await ask(`/api/readings?monitor=us-sv&asOf=${final.step}`);
      expect(answer).toEqual(final);
      expectValid('reading', answer);
    }
    expect((await ask('/api/readings?asOf=2008-11-02')).step).toBe('2008-10-31');
  });

  test('give the history of a bond, a position and the book, to every digit', async () => {
    const { ask } = await serving(finals);
    const seriesOf = async (query) => {
      const answer = await ask(`/api/history?${query}`);
      expectValid('history', answer);
      return answer.series[0];
    };
    expect((await seriesOf('book=true')).values).toEqual(WHOLE.map(({ book }) => book.floorValue));
    expect((await seriesOf('book=true&cusip=newissue1&figure=vega')).values).toEqual(
      WHOLE.slice(3).map(({ book }) => book.positions[1].vega),
    );
    expect(await seriesOf('cusip=LONGBOND1&from=2008-10-31&to=2008-11-03')).toMatchObject({
      values: WHOLE.slice(2, 4).map(({ bonds }) => bonds.at(-1).floorValue),
      healthy: [false, false],
    });
    expect((await seriesOf('cusip=SEASONED1&from=2008-11-05')).healthy).toEqual([true]);
  });

  test('give the grid that shocks one at a time would', async () => {
    const { ask } = await serving(finals);
    const grid = await ask('/api/grid?asOf=2008-11-04&breakevenBp=-50,0&volatilityBp=-20,0,20');
    expectValid('grid', grid);
    expect(grid.scenarios.map(({ shock }) => Object.values(shock).join())).toEqual([
      '-50,-20',
      '-50,0',
      '-50,20',
      '0,-20',
      '0,0',
      '0,20',
    ]);
    const wanted = { model, choices: monitors[0].settings, indexRatio: 1 };
    const { valuation, before } = takeUp(WHOLE[4], market, REFERENCE, wanted);
    for (const { shock, floorValue, change } of grid.scenarios) {
      expectNear(floorValue, whatIf(valuation, before, shock).after.book.floorValue, 1e-4);
      expectNear(change, floorValue - WHOLE[4].book.floorValue, 1e-4);
    }
    expectNear(grid.scenarios[4].change, 0, 1e-4);
    expectNear(grid.scenarios[5].change / (20 * WHOLE[4].book.vega), 1, 0.05);
  });
});

test.each([
  ['joint/us-2026', true],
  ['afns-cv/clr-2010', true],
  ['fisher-garch/begin-us-2015', true],
  ['swap-heston/fll-us-2015', false],
])('under %s, warm-up and the route together give what the monitor does', async (id, isLean) => {
  const ticks = TICKS.map((ofDay, i) => [...ofDay, ...snapshot(DAYS[i], DERIVATIVES)]);
  const [whole, lean] = [false, true].map((lean) =>
    asSent(feed(watchOf(id, { settings, reference: REFERENCE, lean }), ticks).finals),
  );
  expect(lean.map(({ book }) => !book)).toEqual(whole.map(() => isLean));
  const { ask } = await serving(lean, { running: [{ ...monitors[0], model: loadModel(id) }] });
  for (const final of whole) expect(await ask(`/api/readings?asOf=${final.step}`)).toEqual(final);

  const { book } = whole.at(-1);
  const { scenarios } = await ask(
    '/api/grid?breakevenBp=0&volatilityBp=-0.1,0,0.1&asOf=2008-11-05',
  );
  expectNear(scenarios[1].floorValue / book.floorValue, 1, 1e-6);
  expectNear((scenarios[2].change - scenarios[0].change) / 0.2 / book.vega, 1, 1e-3);
});

test('a restated close is given in its latest revision, and marked in the history', async () => {
  const { server, ask } = await serving(WHOLE);
  await ask('/api/history?book=true');
  const book = { ...WHOLE[1].book, floorValue: 123.5 };
  const data = { ...WHOLE[1], sequence: 99, revision: 1, book };
  server.publish({ type: 'reading', data });
  expect(await ask('/api/readings?asOf=2008-10-30')).toEqual(data);
  expect(await ask('/api/readings?asOf=2008-10-31')).toEqual(WHOLE[2]);
  expect(await ask('/api/readings')).toEqual(WHOLE.at(-1));
  expect(await ask('/api/history?book=true&from=2008-10-30&to=2008-10-31&format=csv')).toBe(
    [
      'monitor,step,time,final,revision,healthy,floorValue',
      'us-sv,2008-10-30,2008-10-30T21:00:00.000Z,true,1,true,123.5',
      `us-sv,2008-10-31,2008-10-31T21:00:00.000Z,true,0,true,${WHOLE[2].book.floorValue}\n`,
    ].join('\n'),
  );
});

test('new positions reprice the history, but not a close that was published', async () => {
  const { server, ask } = await serving([...LEAN.slice(0, 5), WHOLE[5]]);
  await ask('/api/history?book=true');
  const positions = REFERENCE.positions.map((one) => ({ ...one, face: 2 * one.face }));
  server.describe({ market, monitors, reference: { ...REFERENCE, positions } });
  const { values } = (await ask('/api/history?book=true')).series[0];
  expectNear(values[4], 2 * WHOLE[4].book.floorValue, 1e-6);
  expect(values[5]).toBe(WHOLE[5].book.floorValue);
  expectNear((await ask('/api/grid?asOf=2008-11-05&breakevenBp=0')).scenarios[0].change, 0, 1e-4);
});

test('/api/bonds joins terms, quotes, floors and positions, beside the curve', async () => {
  const quotes = { 'bond-price:A0NOTE001': 100.25, 'bond-yield:SEASONED1': 2 };
  const ticks = TICKS.with(4, [...TICKS[4], ...snapshot(DAYS[4], quotes)]);
  const { ask } = await serving(finalsOf({ settings, reference: REFERENCE }, ticks));
  const screen = await ask('/api/bonds?asOf=2008-11-04');
  expectValid('bonds', screen);
  const [seasoned, , note, long] = screen.bonds;
  expect(seasoned).toMatchObject({ type: 'TIPS', couponPct: 2, position: { face: 2e7 } });
  // A bond that yields its coupon is at par.
  expectNear(seasoned.quote.price, 100, 0.002);
  expect(note).toMatchObject({ type: 'Note', couponPct: 3.75, quote: { price: 100.25 } });
  // Five years at 3.75% have a duration of about 4.5.
  expectNear((note.quote.modelPrice - 100.25) / note.quote.distanceBp, 0.045, 0.001);
  expect(long).toMatchObject({ beyondFit: true, floor: { indicative: 'beyond-fit' } });
  expectNear(screen.curve.find(({ years }) => years === 5).nominalParPct, 3.71, 0.1);
  expect((await ask('/api/bonds')).lastQuotedOn).toBe('2008-11-04');
  expect((await ask('/api/bonds?asOf=2008-10-29')).bonds).toHaveLength(2);
});

test('/api/reference gives back the bonds and the CPI', async () => {
  const answer = await (await serving([])).ask('/api/reference?market=us');
  expectValid('reference', answer);
  expect(referenceOf(answer)).toMatchObject({ bonds: REFERENCE.bonds, cpi: CPI });
});

test('a CSV cell cannot run as a formula', async () => {
  const positions = [...REFERENCE.positions, { cusip: '=1+2', face: 1 }];
  const { ask } = await serving(LEAN, { reference: { ...REFERENCE, positions } });
  const [, row] = (await ask('/api/grid?asOf=2008-11-05&cpiPct=-1&format=csv')).split('\n');
  expect(row).toMatch(
    /^us-sv,afns-sv\/clr-2009,2008-11-05,[^,]+,-1,[\d.]+,[\d.]+,,ok,false,'=1\+2$/,
  );
});

test('while warming up, a date that is not yet reached gets no older close in its place', async () => {
  const probes = { ready: () => ({ ok: false, detail: 'Warming up.' }) };
  const { server } = await serving(LEAN, { probes });
  expect((await get(server, '/api/readings?asOf=2020-03-20')).status).toBe(503);
  expect((await get(server, '/api/readings?asOf=2008-11-01')).status).toBe(200);
});

test('a process that is standing by gives no stale answer', async () => {
  const { server } = await serving(WHOLE, { probes: { elsewhere: () => ['us'] } });
  for (const path of ['readings?asOf=2008-11-04', 'grid', 'bonds', 'history?book=true']) {
    expect((await get(server, `/api/${path}`)).status).toBe(503);
  }
});

const shocks = (count) => Array.from({ length: count }, (_, i) => i).join();

test.each([
  ['/api/latest?asOf=2008-11-04', 400, /no parameter "asOf".*use \/api\/readings/],
  ['/api/readings?asof=2008-11-04', 400, /no parameter "asof"; it takes monitor, asOf/],
  ['/api/status?market=us', 400, /it takes none/],
  ['/api/readings?asOf=2008-11-04&asOf=2008-11-05', 400, /asOf is given twice/],
  ['/api/readings?asOf=2008-02-30', 400, /asOf: write a date/],
  ['/api/readings?asOf=2001-01-01', 404, /its first is of 2008-10-29/],
  ['/api/readings?monitor=nobody', 404, /These do: us-sv/],
  ['/api/reference?market=mars', 404, /no market named "mars"/],
  ['/api/history?cusip=NOSUCH001', 404, /not in the list of bonds/],
  ['/api/history?book=true&figure=deflation', 400, /use one of floorValue, perBpBreakeven, vega/],
  ['/api/history?book=true&years=5', 400, /years is for a horizon/],
  ['/api/history?from=2008-11-05&to=2008-11-04', 400, /from is after to/],
  ['/api/grid?breakevenBp=1,,2', 400, /breakevenBp: list numbers/],
  ['/api/grid?breakevenBp=2001', 400, /from -2000 to 2000/],
  ['/api/grid?volatilityBp=501', 400, /from -500 to 500/],
  ['/api/grid?cpiPct=-11', 400, /from -10 to 10/],
  ['/api/grid?nominalBp=5&realBp=5&breakevenBp=5', 400, /breakeven is nominal less real/],
  [`/api/grid?realBp=${shocks(167)}&nominalBp=1,2,3`, 400, /501 scenarios, and the limit is 500/],
])('refusal %#: %s', async (path, status, cause) => {
  const { server } = await serving(WHOLE);
  expect(await get(server, path)).toMatchObject({ status, text: expect.stringMatching(cause) });
});

test('one job more than the limit is refused, and other routes still answer', async () => {
  const { server } = await serving(WHOLE);
  const path = `/api/grid?breakevenBp=${shocks(500)}`;
  // The server's close ends the grids that were taken, so only the refusal is waited for.
  const asked = Array.from({ length: MOST_JOBS + 1 }, () =>
    get(server, path).catch(() => undefined),
  );
  expect(await Promise.race(asked)).toMatchObject({ status: 503 });
  expect((await get(server, '/api/latest')).status).toBe(200);
});
