import { expect, test } from 'vitest';
import { alert, reading, serve } from '../http/samples.js';
import { eventually, text, texts, useBrowser } from './browser.js';

const open = useBrowser();
const markup = '<img src=x onerror=alert(1)>';
const degraded = {
  status: 'degraded',
  reasons: [{ code: 'pinned', message: 'A factor is pinned.' }],
};

const horizons = (deflation) => [
  {
    years: 1,
    deflation,
    deflationPriced: 0.62,
    below: [{ pct: -1, probability: 0.2 }],
    breakevenPct: -0.7,
    density: {
      fromPct: -1.5,
      stepPct: 1,
      realWorld: [0.1, 0.3, 0.5, 0.1],
      priced: [0.3, 0.3, 0.3, 0.1],
    },
  },
  { years: 30, deflation: deflation / 10, below: [], extrapolated: true },
];
const everyFigure = {
  horizons: horizons(0.41),
  forwards: [
    { startYears: 5, years: 5, expectedInflationPct: 2.1, breakevenPct: 2.35, riskPremiumBp: 25 },
  ],
  bonds: [
    { cusip: 'MADEUP001', maturity: '2010-04-15', indexRatio: 1.1, floorValue: 9 },
    { cusip: 'MADEUP002', maturity: '2013-04-15', indexRatio: 1.02, floorValue: 10.5 },
    { cusip: 'MADEUP003', maturity: '2028-04-15', indexRatio: 1.3, extrapolated: true },
  ],
  quotedBonds: [
    { cusip: 'MADEUP002', yieldPct: 2.1, modelYieldPct: 2, distanceBp: 10, used: true },
  ],
  tipsPairs: [
    {
      newCusip: 'MADEUP002',
      seasonedCusip: 'MADEUP001',
      years: 4.4,
      wrightBound: 1.2,
      higgins: 0.6,
      deflationPriced: 0.5,
    },
  ],
  book: {
    floorValue: 1234567,
    perBpBreakeven: -4321,
    perBpFactor: [12],
    factors: ['real level'],
    unpriced: ['MADEUP009'],
  },
  move: {
    years: 1,
    lastClose: 0.37,
    change: 0.04,
    drift: -0.01,
    quotes: [{ instrument: 'real-zero:5y', contribution: 0.05 }],
  },
};

async function openDesk(options = {}) {
  const server = await serve();
  server.publish(reading(everyFigure));
  server.publish(reading({ monitor: 'us-sv', horizons: horizons(0.25) }));
  server.publish(reading({ monitor: 'us-unwell', horizons: horizons(0.9), health: degraded }));
  server.publish(reading({ monitor: 'euro-swaps', market: 'euro', deflation: 0.07 }));
  const page = await open(server.url, options);
  await eventually(() => texts(page, '#markets button')).toEqual(['us', 'euro']);
  return { server, page };
}

test('each figure of a reading is shown in its unit', async () => {
  const { page } = await openDesk();
  expect(await texts(page, '.tiles button')).toEqual([
    '1y 41.0% Priced 62.0% 2 models 25.0 to 41.0%',
    '30y † 4.1% Priced – 2 models 2.5 to 4.1%',
  ]);
  const expected = {
    '#models':
      'us-unwell afns-cv/clr-2010 degraded 90.0% 62.0% −0.70% Lowest of 2 healthy models 25.0%',
    '#health': 'A factor is pinned.',
    '#figures': 'Inflation ≤ −1% 20.0% –',
    '#density': 'deflation, 41.0% (priced 62.0%)',
    '#forwards': '5y5y 2.10% 2.35% 25 bp',
    '#floors': 'MADEUP003 2028-04-15 † 1.30000 –',
    '#quoted': 'MADEUP002 2.100% 2.000% +10.0 bp yes',
    '#pairs': 'MADEUP002 MADEUP001 4.4 120.0% 60.0% 50.0%',
    '#book':
      '1,234,567 For +1 bp of breakeven −4,321 For +1 bp of real level 12 Held but not priced, so left out: MADEUP009',
    '#move': '37.0% +4.00 points real-zero:5y +5.00 if no quote moved −1.00',
    '#notes': 'liquidity premium',
    '#banner': 'Stale. These figures are from 2008-11-21 14:45',
  };
  for (const [panel, words] of Object.entries(expected))
    expect(await text(page, panel)).toContain(words);
});

test('the keyboard sorts, keeps its place through updates, and switches the view', async () => {
  const { server, page } = await openDesk();
  const order = async () =>
    (await texts(page, '#floors td:first-child')).map((cusip) => cusip.at(-1)).join('');
  expect(await order()).toBe('123');
  await page.getByRole('button', { name: 'Index ratio' }).press('Tab');
  await page.keyboard.press('Enter');
  await eventually(order).toBe('213');
  server.publish(reading({ ...everyFigure, horizons: horizons(0.5) }));
  await eventually(() => text(page, '.tiles')).toContain('50.0%');
  await page.keyboard.press('Enter');
  await eventually(order).toBe('123');

  await page.keyboard.press('h');
  await eventually(() => text(page, '#models h2')).toBe('Models at 30y');
  await page.keyboard.press('m');
  await eventually(() => texts(page, '.tiles strong')).toEqual(['25.0%', '2.5%']);
  expect(await page.isVisible('#book')).toBe(false);
  await page.keyboard.press('k');
  await eventually(() => texts(page, '.tiles strong')).toEqual(['7.0%']);
  await page.reload();
  await eventually(() => texts(page, '.tiles strong')).toEqual(['7.0%']);
});

test('history and old alerts reach a page that was open during warm-up', async () => {
  let verdict = { ok: false, detail: 'Warming up on history.' };
  const server = await serve({}, { ready: () => verdict });
  const page = await open(server.url);
  await eventually(() => text(page, '#banner')).toContain('Warming up on history.');
  for (const [day, deflation] of [
    [18, 0.11],
    [19, 0.22],
    [20, 0.33],
  ]) {
    server.remember(reading({ final: true, time: `2008-11-${day}T22:00:00.000Z`, deflation }));
  }
  server.remember(alert({ state: 'resolved', message: 'The scare is over.' }));
  verdict = { ok: true, detail: 'Ready.' };
  await eventually(() => text(page, '#alerts')).toContain('The scare is over.');
  await page.locator('#history .plot').press('Home');
  await eventually(() => text(page, '#history .legend')).toMatch(/2008-11-18 17:00.*11\.0%/);
  await page.keyboard.press('ArrowRight');
  await eventually(() => text(page, '#history .legend')).toMatch(/2008-11-19 17:00.*22\.0%/);
});

test('an alert shows even when its market has never ticked, and leaves when resolved', async () => {
  const server = await serve();
  const page = await open(server.url);
  const silent = { kind: 'silent', message: 'No tick has come.' };
  server.publish(alert(silent));
  await eventually(() => page.isVisible('#alerts .firing')).toBe(true);
  expect(await page.title()).toContain('1 firing');
  server.publish(reading());
  server.publish(alert({ ...silent, state: 'resolved' }));
  await eventually(() => text(page, '#alerts')).toContain('None firing');
  expect(await texts(page, '#alerts .past')).toHaveLength(2);
});

test('names stay text', async () => {
  const server = await serve();
  const named = JSON.parse(JSON.stringify(everyFigure).replace(/MADEUP\d+|real-zero:5y/g, markup));
  const health = { status: 'degraded', reasons: [{ code: markup, message: markup }] };
  server.publish(reading({ ...named, monitor: markup, market: markup, model: markup, health }));
  server.publish(alert({ market: markup, rule: markup, message: markup }));
  const page = await open(server.url);
  for (const panel of ['markets', 'alerts', 'health', 'history', 'floors', 'book', 'move']) {
    await eventually(() => text(page, `#${panel}`)).toContain(markup);
  }
  expect(await page.locator('img').count()).toBe(0);
});

test('a phone needs no sideways scrolling, and the theme follows the system until chosen', async () => {
  const { page } = await openDesk({ viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  expect(await background()).toMatch(/^rgb\(\d\d, \d\d, \d\d\)$/);
  await page.getByRole('button', { name: 'Light' }).click();
  await eventually(background).toMatch(/^rgb\(2\d\d, 2\d\d, 2\d\d\)$/);
});

test('a token opens the page and its stream, and leaves the address bar', async () => {
  const token = 'made-up-token-for-tests';
  const server = await serve({ token });
  server.publish(reading({ deflation: 0.07 }));
  const page = await open(`${server.url}/?token=${token}`);
  await eventually(() => texts(page, '.tiles strong')).toEqual(['7.0%']);
  expect(page.url()).toBe(`${server.url}/`);
});
