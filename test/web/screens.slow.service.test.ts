import { expect, test } from 'vitest';
import { button, eventually, rows, savedCsv, tabTo, text, texts, useBrowser } from './browser.js';
import { MONITORS, useDesk } from './made-up-desk.js';

// Every test here drives the real service, and takes its expected figures from the routes.

const open = useBrowser();
const desk = useDesk();

const pct = (value) => `${(100 * value).toFixed(1)}%`;
const whole = (value) => Math.round(value).toLocaleString('en-US').replace('-', '−');
const closeOf = (asOf, monitor = 'us-sv') =>
  desk.json(`/api/readings?monitor=${monitor}&asOf=${asOf}`);
const visit = async (hash = '', options = {}) => {
  const page = await open(`${desk.url}/#${hash}`, options);
  // The first readings may take more than one draw to arrive.
  await eventually(() => page.locator('#monitor option').count()).toBe(MONITORS.length);
  return page;
};
const historyPlot = async (page) => {
  await page.locator('#history .legend button').first().waitFor();
  return page.locator('#history .plot');
};

test('as of a past close, the overview gives its figure, change, rank, book and alerts', async () => {
  const page = await visit();
  await page.getByLabel('As of').fill('2008-10-26');
  const [close, before] = await Promise.all([closeOf('2008-10-24'), closeOf('2008-10-23')]);
  const [now, then] = [close, before].map(({ horizons }) => horizons[0].deflation);
  await eventually(() => text(page, '#answer')).toContain(
    `Close of 24 Oct 2008 ${pct(now)} +${(100 * (now - then)).toFixed(2)} points since the close of 23 Oct 2008 Higher than every close since Aug 2008`,
  );
  expect(await text(page, '#banners')).toContain(
    'As of the close of Fri 24 Oct 2008. It is the last one by 26 Oct 2008.',
  );
  expect(await text(page, '#book')).toContain(
    `${whole(close.book.floorValue)} +${whole(close.book.floorValue - before.book.floorValue)} since`,
  );
  expect(await text(page, '#move')).toMatch(/\dy real zero yield \+\d/);
  await eventually(() => text(page, '#firing')).toContain('Deflation scare');

  await page.getByLabel('As of').fill('2008-09-16');
  await eventually(() => text(page, '#firing')).toContain('No alert was firing');
  await page.goBack();
  await eventually(() => text(page, '.big')).toBe(pct(now));
  expect(await page.getByLabel('As of').inputValue()).toBe('2008-10-26');
  await page.getByLabel('As of').fill('2001-01-01');
  await eventually(() => text(page, '#banners')).toContain('its first is of 2008-08-04');
  expect(await page.isVisible('.big')).toBe(false);
  await button(page, 'Back to the latest').click();
  await eventually(() => text(page, '#answer')).toContain('24 Nov 2008');
});

test('at 10y every panel follows, or says that it does not', async () => {
  const page = await visit();
  const { horizons } = await desk.json('/api/readings?monitor=us-sv');
  const ten = horizons.find(({ years }) => years === 10);
  await page.locator('#horizons').getByText('10y').click();
  expect(await text(page, '#answer')).toMatch(new RegExp(`over 10 years .* ${pct(ten.deflation)}`));
  expect(await text(page, '#move')).toContain(
    'This explains the 1y figure. There is no breakdown for 10y.',
  );
  await button(page, 'Models').click();
  expect(await text(page, '#density')).toContain('There is no 10y density, so this is 5y.');
  expect(await text(page, '#comparison h2')).toBe('Models at 10y');
  expect((await rows(page, '#comparison'))[0]).toMatchObject({
    Deflation: pct(ten.deflation),
    '5y par spread': expect.any(String),
  });
  await button(page, 'History').click();
  expect(await text(page, '#history-chart h2')).toMatch(/at 10y$/);
  await button(page, '5y par spread').click();
  expect(await text(page, '#history-chart header')).toContain('always at 5y');
});

test('the options market stands beside the models where it is quoted', async () => {
  const page = await visit('tab=models&years=3');
  const { horizons } = await desk.json('/api/readings?monitor=us-heston');
  const quoted = horizons.find(({ years }) => years === 3).marketDeflationPriced;
  await eventually(async () => (await rows(page, '#comparison')).at(-1)).toMatchObject({
    Monitor: 'Options market',
    Priced: pct(quoted),
  });
  await page.keyboard.press('h');
  expect(await text(page, '#comparison')).toContain('gives no figure at 5y, only at 3y');
});

test('on a Monday a weekly model reads its last close, and is never dated ahead', async () => {
  const page = await visit('tab=history&figure=breakevenPct');
  const breakevens = await Promise.all(
    ['2008-10-15', '2008-10-22'].map((day) => closeOf(day, 'us-weekly')),
  );
  const [last, coming] = breakevens.map(
    ({ horizons }) => `${horizons[0].breakevenPct.toFixed(2).replace('-', '−')}%`,
  );
  expect(last).not.toBe(coming);
  await page.getByLabel('Go to').fill('2008-10-17');
  await (await historyPlot(page)).press('ArrowRight');
  await eventually(() => text(page, '#history .legend')).toMatch(
    new RegExp(`us-weekly ${last} close of 15 Oct 2008 .*Mon 20 Oct 2008`),
  );

  await button(page, 'Overview').click();
  await page.locator('#monitor').selectOption('us-weekly');
  expect(await text(page, '#answer')).toContain('Week so far, 24 Nov 2008');
  expect(await text(page, 'body')).not.toContain('26 Nov');
});

/** How many of the history's pixels are in the first monitor's blue. */
const bluePixels = (page) =>
  page.$eval('#history canvas', (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return data.filter(
      (red, i) => i % 4 === 0 && red < 40 && data[i + 2] > 180 && data[i + 3] > 200,
    ).length;
  });

test("a name in History's legend takes its line away, and brings it back", async () => {
  const page = await visit('tab=history');
  const name = page.locator('#history .legend').getByRole('button', { name: 'us-sv' });
  await eventually(() => bluePixels(page)).toBeGreaterThan(500);
  await name.click();
  await eventually(() => bluePixels(page)).toBe(0);
  await name.click();
  await eventually(() => bluePixels(page)).toBeGreaterThan(500);
});

test('dragging zooms, the alerts follow the range, and a click leads to that close', async () => {
  const page = await visit('tab=history');
  await historyPlot(page);
  await eventually(() => text(page, '#events')).toContain('Deflation scare');
  const { x, y, width } = await page.locator('#history .u-over').boundingBox();
  // The chart spans 112 days from 4 August.
  await page.mouse.move(x + (width * 14) / 112, y + 50);
  await page.mouse.down();
  await page.mouse.move(x + (width * 42) / 112, y + 50, { steps: 3 });
  await page.mouse.up();
  await eventually(() => text(page, '#history-chart header')).toContain(
    '18 Aug 2008 to 15 Sep 2008',
  );
  expect(await text(page, '#events')).not.toContain('Deflation scare');

  await page.reload();
  await historyPlot(page);
  const box = await page.locator('#history .u-over').boundingBox();
  await page.mouse.click(box.x + (box.width * 9) / 28, box.y + 50);
  expect(await text(page, '#history-chart header')).toContain('18 Aug 2008 to 15 Sep 2008');
  await button(page, 'Open the screen as of this close').click();
  await eventually(() => text(page, '#answer')).toContain('Close of 27 Aug 2008');
});

test('the readout says that a day was not healthy', async () => {
  const { series } = await desk.json('/api/history?monitor=us-sv');
  const day = new Date(series[0].times[series[0].healthy.lastIndexOf(false)])
    .toISOString()
    .slice(0, 10);
  expect((await closeOf(day)).health.status).not.toBe('ok');
  const page = await visit(`tab=history&hide=us-weekly,us-heston&day=${day}`);
  const plot = await historyPlot(page);
  expect(await text(page, '#day li >> nth=0')).toContain('us-sv not healthy');
  await plot.press('Home');
  await eventually(() => text(page, '#history .legend button >> nth=0')).toMatch(/% not healthy$/);
  await plot.press('PageUp');
  await eventually(() => text(page, '#history .legend button >> nth=0')).toMatch(/%$/);
});

test('the TIPS screen and its export say when the model is not healthy', async () => {
  expect((await closeOf('2008-08-04')).health.status).toBe('warming');
  const page = await open(`${desk.url}/#tab=tips&asOf=2008-08-04`);
  await eventually(() => text(page, '#bond-choices')).toContain(
    '3 bonds · Close of 4 Aug 2008 warming up',
  );
  expect(await text(page, '#shocks')).toMatch(/not fit to book .*The model is warming up\./);
  expect((await savedCsv(page)).rows[0]).toMatchObject({ health: 'warming' });
});

test('the TIPS screen reaches prices older than the last yields, filters, sorts and saves', async () => {
  const page = await visit('tab=tips');
  await eventually(() => text(page, '#curve')).toContain('The last prices are of 16 Sep 2008.');
  await button(page, 'Open that close').click();
  const { bonds, book, quotedBonds } = await closeOf('2008-09-16');
  await eventually(async () => (await rows(page, '#bonds'))[0]).toMatchObject({
    Maturity: '15 Apr 2013',
    Coupon: '1.750%',
    Type: 'TIPS',
    Price: '101.250',
    Yield: `${quotedBonds.find(({ cusip }) => cusip === 'MADEUP001').yieldPct.toFixed(3)}%`,
    'To model, bp': expect.stringMatching(/^(−\S+ rich|\+\S+ cheap)$/),
    'Face held': '1,250,000,000',
    'Market value': whole(1.25e9 * 1.0125 * bonds[0].indexRatio),
    'Floor held': expect.stringContaining(whole(book.positions[0].floorValue)),
  });
  const maturities = async () => (await rows(page, '#bonds')).map((row) => row.Maturity);
  expect(await maturities()).toEqual(['15 Apr 2013', '15 Jan 2016', '15 Jan 2028 †']);

  const { scenarios } = await desk.json(
    '/api/grid?monitor=us-sv&asOf=2008-09-16&breakevenBp=-100&volatilityBp=25',
  );
  await eventually(async () => (await rows(page, '#shocks'))[1]).toMatchObject({
    Breakeven: '−100 bp',
    'Vol +25bp': `+${whole(scenarios[0].change / 1000)}`,
  });
  expect(await text(page, '#shocks')).toContain('in thousands');

  await button(page, 'Coupon').click();
  await page.getByLabel('Filter bonds').fill('jan');
  expect(await maturities()).toEqual(['15 Jan 2028 †', '15 Jan 2016']);
  const saved = await savedCsv(page);
  expect(saved.name).toBe('us-sv-tips-2008-09-16.csv');
  expect(saved.rows).toMatchObject([
    { cusip: 'MADEUP003', price: '104.75', beyondFit: 'true', face: '' },
    { cusip: 'MADEUP002', floorValue: String(bonds[1].floorValue), face: '-300000000' },
  ]);

  await page.getByLabel('Filter bonds').fill('');
  await button(page, 'Nominal').click();
  expect(await rows(page, '#bonds')).toMatchObject([{ CUSIP: 'MADEUP004', Type: 'Note' }]);
  expect(await text(page, '#curve h2')).toBe('Nominal yields');
});

test('by keyboard alone, an alert is acknowledged and its rule silenced, for every viewer', async () => {
  const [page, colleague] = await Promise.all([visit(), visit('tab=alerts')]);
  const { markets } = await desk.json('/api/alerts');
  const { alert, valueNow } = markets[0].firing.find((one) => one.alert.rule === 'deflation-scare');
  const card = () => text(colleague, '#active .card:has-text("Deflation scare")');
  const [raised, now] = [alert.value, valueNow].map(
    (value) => `${Number((100 * value).toFixed(2))}%`,
  );
  expect(raised).not.toBe(now);
  await eventually(card).toContain(
    `Deflation scare Warning Now ${now} 1y deflation probability was ${raised} when raised, above 5%.`,
  );
  expect(await card()).toContain('United States · us-sv');

  await page.keyboard.press('5');
  await button(page, 'Silence: Deflation scare').nth(1).waitFor();
  await tabTo(page, 'Acknowledge: Deflation scare');
  await page.keyboard.press('Enter');
  await page.keyboard.type('<b>hedged</b> 1');
  await page.keyboard.press('Tab');
  await page.keyboard.type('Kim\n');
  await eventually(card).toContain('by Kim: “<b>hedged</b> 1”');
  await eventually(() => page.isVisible('dialog')).toBe(false);
  await eventually(() => text(page, '#active')).toContain('by Kim');
  await tabTo(page, 'Silence: Deflation scare');
  await page.keyboard.press('Enter');
  for (const key of ['ArrowDown', 'Tab', 'Enter']) await page.keyboard.press(key);
  await eventually(card).toContain('Silenced until');
  const [silence] = (await desk.json('/api/alerts')).markets[0].silences;
  expect(Date.parse(silence.until) - Date.parse(silence.time)).toBe(4 * 3_600_000);
  await eventually(() => texts(colleague, '#log li .tag')).toEqual(
    expect.arrayContaining(['Silenced', 'Acknowledged']),
  );

  await button(colleague, 'End silence: Deflation scare').first().click();
  await button(colleague, 'End silence').click();
  await eventually(card).not.toContain('Silenced');
});

test('the keyboard changes the screen, horizon, model and date, zooms, and finds a bond', async () => {
  const page = await visit();
  for (const key of ['h', 'm', 'Shift+M', '[']) await page.keyboard.press(key);
  await eventually(() => text(page, '#answer')).toMatch(/over 2 years Close of 21 Nov 2008/);
  await page.keyboard.press('[');
  await eventually(() => text(page, '#answer')).toContain('Close of 20 Nov 2008');
  for (const key of [']', 'l', '3']) await page.keyboard.press(key);
  await historyPlot(page);
  await tabTo(page, 'History of the chosen figure');
  for (const key of ['Home', '+', '+']) await page.keyboard.press(key);
  expect(await text(page, '#history-chart header')).toContain('4 Aug 2008 to 1 Sep 2008');
  for (const key of ['ArrowRight', 'Enter']) await page.keyboard.press(key);
  await eventually(() => text(page, '#answer')).toContain('Close of 5 Aug 2008');

  await page.keyboard.type('/2016');
  await eventually(() => rows(page, '#bonds')).toMatchObject([{ CUSIP: 'MADEUP002' }]);
  await tabTo(page, '15 Jan 2016');
  await page.keyboard.press('Enter');
  await historyPlot(page);
  expect(await text(page, '#history-chart h2')).toBe('Jan 2016 TIPS: Value of the floor, per 100');
  expect(await page.isVisible('#horizons')).toBe(false);
  await tabTo(page, 'Back to the models');
  await page.keyboard.press('Enter');
  await button(page, 'Book').press('Enter');
  const { book } = await closeOf('2008-08-05');
  await (await historyPlot(page)).press('Home');
  await page.keyboard.press('ArrowRight');
  await eventually(() => text(page, '#history .legend')).toContain(
    `us-sv ${whole(book.floorValue).slice(0, 5)}`,
  );
});

test('released bookmarks open their view', async () => {
  const page = await visit('market=us&monitor=us-heston&years=5&theme=dark');
  await eventually(() => text(page, '#answer h2')).toContain('over 5 years');
  expect(await page.locator('#monitor').inputValue()).toBe('us-heston');
  await page.goto(`${desk.url}/#years=2&figure=breakevenPct&span=1m`);
  await eventually(() => text(page, '#history-chart header')).toContain(
    'Breakeven inflation, % a year, at 2y 24 Oct 2008 to 24 Nov 2008',
  );
  const order = async () => (await rows(page, '#bonds')).map(({ CUSIP }) => CUSIP.at(-1)).join('');
  await page.goto(`${desk.url}/#floors=-Index+ratio`);
  await eventually(order).toBe('231');
  await page.goto(`${desk.url}/#quoted=-CUSIP`);
  await eventually(order).toBe('321');
});

test('the theme follows the system until chosen, and is remembered on the plain address', async () => {
  const page = await visit('', { colorScheme: 'dark' });
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  expect(await background()).toMatch(/^rgb\(\d\d, \d\d, \d\d\)$/);
  await button(page, 'Light').click();
  await page.goto(desk.url);
  await page.locator('.big').waitFor();
  expect(await background()).toMatch(/^rgb\(2\d\d, 2\d\d, 2\d\d\)$/);
});
