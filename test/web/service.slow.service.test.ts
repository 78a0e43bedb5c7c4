import { expect, onTestFinished, test } from 'vitest';
import { describeWithHistory, historyFile } from '../support/history.js';
import { freePort } from '../support/services.js';
import { button, eventually, text, texts, useBrowser } from './browser.js';
import { file, FILES, startDesk } from './made-up-desk.js';

// Each test here starts the real service in a state of its own.

const open = useBrowser();
const monitors = [{ name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }];

async function run(sections, ...args) {
  const desk = await startDesk({ monitors, ...sections }, ...args);
  onTestFinished(() => desk.stop('SIGKILL'));
  return desk;
}

const onFiles = async (us) => open((await run({ markets: { us } })).url);
const state = (page) => text(page, '.state');

test('numbers change, an alert appears, and the page recovers from a restart', async () => {
  const port = ['--port', String(await freePort())];
  const first = await run({}, ...port);
  const page = await open(first.url);
  async function expectNumbersToChange() {
    await eventually(() => text(page, '#status')).toMatch(/^Simulated market .* Running$/);
    const before = await text(page, '#by-horizon');
    await eventually(() => text(page, '#by-horizon')).not.toBe(before);
  }
  await expectNumbersToChange();
  // The simulated market starts calm and runs into the scare.
  await expect
    .poll(() => text(page, '#firing .critical.card'), { timeout: 180_000 })
    .toMatch(/above 25%.*us-cv/);
  expect(await page.title()).toMatch(/^\d+ firing · .*simulated/);

  await first.stop('SIGKILL');
  await eventually(() => text(page, '#banners')).toContain(
    'Disconnected. These figures are frozen.',
  );
  expect(await text(page, '#trust .verdict')).toBe('No: the figures are frozen');
  // The new process starts calm, and is slow enough to stay so: the old one's alerts must go.
  await run({ simulator: { speed: 0.05 } }, ...port);
  await expectNumbersToChange();
  await eventually(() => texts(page, '#firing .critical.card')).toEqual([]);
});

test('between its days the demo says that the market is closed', async () => {
  // From 2011 a day lasts five minutes at the usual speed, and Europe trades while New York sleeps.
  const euro = { name: 'euro', market: 'euro', model: 'swap-heston/cgp-euro-2021' };
  const page = await open(
    (await run({ simulator: { speed: 15 }, monitors: [...monitors, euro] })).url,
  );
  const seen = new Set();
  await expect
    .poll(async () => seen.add(await state(page)), { timeout: 400_000, interval: 200 })
    .toContain('Market closed');
  expect(seen).not.toContain('Stale');
  await eventually(() => state(page)).toBe('Running');
});

test('a stream that runs 2 s late says so, and history is asked for once', async () => {
  const { url } = await run({});
  let [delayMs, requests, sending] = [2_000, 0, Promise.resolve()];
  const page = await open(`${url}/#tab=history`, {
    before: (page) => {
      page.on('request', (request) => (requests += Number(request.url().includes('api/history'))));
      return page.routeWebSocket(/stream/, (socket) =>
        socket.connectToServer().onMessage((message) => {
          const due = new Promise((done) => setTimeout(done, delayMs));
          sending = sending.then(() => due).then(() => socket.send(message));
        }),
      );
    },
  });
  await eventually(() => text(page, '#banners')).toMatch(
    /^Delayed\. The stream reaches this page about \d+ seconds late/,
  );
  await page.waitForTimeout(10_000);
  await eventually(() => state(page)).toBe('Delayed');
  expect(requests).toBe(1);
  delayMs = 0;
  await eventually(() => state(page)).toBe('Running');
});

test('with no usable quotes, the page says which are needed', async () => {
  const page = await onFiles({
    history: file('swaps.csv', 'date,inflation-swap:5y', '2008-08-04,2.4'),
  });
  await eventually(() => text(page, '#banners')).toBe(
    'No figures. The history has no quote that us-cv can use. Needed: nominal yields, real yields.',
  );
});

test('with positions but no bond list, the page says so', async () => {
  const page = await onFiles({ history: FILES.yields, positions: FILES.positions });
  await eventually(() => text(page, '#banners')).toContain(
    'There is no list of TIPS, so the positions cannot be valued. Give one with --bonds',
  );
  await eventually(() => text(page, '#book')).toContain('for want of a bond list');
});

test('with bond prices but no bond list, the page says so', async () => {
  const page = await onFiles({ history: [FILES.yields, FILES.prices], cpi: FILES.cpi });
  await button(page, 'TIPS').click();
  await eventually(() => text(page, '#bonds')).toContain(
    'There is no list of TIPS, so 4 bond quotes were refused.',
  );
});

test('a corrected close is marked as restated', async () => {
  const tick = { market: 'us', instrument: 'real-zero:5y', time: '2008-11-20T22:00:00Z' };
  const ticks = [
    { ...tick, time: '2008-11-25T15:00:00Z', value: 5.5 },
    { ...tick, value: 5.4, action: 'correct' },
  ];
  const history = [
    FILES.yields,
    file('corrected.jsonl', ...ticks.map((one) => JSON.stringify(one))),
  ];
  const page = await onFiles({ history });
  await button(page, 'History').click();
  await eventually(() => text(page, '#events')).toContain(
    '20 Nov 2008 17:00 Restated The close of us-cv was restated once.',
  );
  await button(page, '20 Nov 2008 17:00').first().click();
  await eventually(() => text(page, '#answer')).toContain('Close of 20 Nov 2008, restated');
});

describeWithHistory('on real history', () => {
  test('a late joiner gets thirty years and their alerts, marked as not current', async () => {
    const page = await onFiles({ history: historyFile('us/zero_yields.csv.gz') });
    await eventually(() => text(page, '#banners')).toMatch(
      /^Stale\. These figures are from \d+ \w+ 20/,
    );
    expect(await text(page, '#status')).not.toMatch(/simulated/i);
    await button(page, 'History').click();
    await button(page, 'All').click();
    await eventually(() => text(page, '#history-chart header')).toMatch(/Jan 1995 to/);
    await page.getByLabel('Go to').fill('2010-04-28');
    await eventually(() => text(page, '#events')).toContain('28 Apr 2010');
  });
});
