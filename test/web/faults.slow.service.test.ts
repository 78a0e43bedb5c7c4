import { expect, test } from 'vitest';
import { alert, reading, serve } from '../http/samples.js';
import { button, eventually, savedCsv, text, texts, useBrowser } from './browser.js';
import { useDesk } from './made-up-desk.js';

// What the real service cannot be made to do comes from its HTTP server, fed by hand.

const open = useBrowser();
const desk = useDesk();

/** Runs in the page: each text with a digit that is cut off, split in two or printed over another. */
function spoiltNumbers() {
  const spoilt = [];
  const boxes = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const parent = node.parentElement;
    if (!parent.checkVisibility() || parent.closest('.unseen, option')) continue;
    const frame = (
      parent.closest('td, .table, section') ?? document.documentElement
    ).getBoundingClientRect();
    for (const { 0: word, index } of node.data.matchAll(/[^\s\-/]+/g)) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const [box, second] = range.getClientRects();
      if (!box) continue;
      // A glyph's box is taller than its ink.
      boxes.push({
        word,
        left: box.left + 1,
        right: box.right - 1,
        top: box.top + box.height / 4,
        bottom: box.bottom - box.height / 4,
      });
      const isCut = box.left < frame.left - 1 || box.right > Math.min(frame.right, innerWidth) + 1;
      if (/\d/.test(word) && (isCut || second)) spoilt.push(`cut: ${word}`);
    }
  }
  boxes.forEach((a, i) => {
    const b = boxes
      .slice(i + 1)
      .find((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
    if (b) spoilt.push(`overlap: ${a.word} and ${b.word}`);
  });
  for (const frame of [document.documentElement, ...document.querySelectorAll('section, .table')]) {
    if (frame.scrollWidth > frame.clientWidth)
      spoilt.push(`too wide: ${frame.id || frame.nodeName}`);
  }
  return spoilt;
}

test.each([320, 390, 768, 1280])('at a width of %i every number is whole', async (width) => {
  const page = await open(desk.url, { viewport: { width, height: 800 } });
  const screens = {
    overview: '.rank',
    'overview&asOf=2008-10-24': '#firing .card',
    'tips&asOf=2008-09-16': '#shocks .heat',
    tips: '#shocks .heat',
    'history&day=2008-10-20': '#events li',
    'models&years=3': '#comparison td',
    alerts: '#log li',
  };
  for (const [screen, last] of Object.entries(screens)) {
    await page.goto(`${desk.url}/#tab=${screen}`);
    await page.locator(last).first().waitFor();
    await eventually(() => text(page, 'main')).not.toMatch(/Loading|Pricing/);
    expect(await page.evaluate(spoiltNumbers), screen).toEqual([]);
  }
  await page.$eval('#log time', (time) => (time.style.marginLeft = '100vw'));
  expect(await page.evaluate(spoiltNumbers)).toContain('cut: 2008');
});

/** Runs in the page, whose clock sets the waits. A busy test process would hear of requests late. */
function timeHistoryRequests() {
  const { fetch } = window;
  window.askedAt = [];
  window.fetch = (url, options) => {
    if (url.includes('api/history')) window.askedAt.push(Date.now());
    return fetch(url, options);
  };
}

async function expectBackingOff(page) {
  await eventually(() => page.evaluate('askedAt.length')).toBeGreaterThan(3);
  const times = await page.evaluate('askedAt');
  for (const retry of [0, 1, 2])
    expect(times[retry + 1] - times[retry]).toBeGreaterThanOrEqual(1000 * 2 ** retry);
}

test('when history and the log fail, the page says so, backs off and recovers', async () => {
  const failing = /api\/(history|alerts\/log)/;
  const page = await open(`${desk.url}/#tab=history`, {
    before: async (page) => {
      await page.addInitScript(timeHistoryRequests);
      return page.route(failing, (route) =>
        route.fulfill({ status: 502, contentType: 'text/html', body: '<h1>Bad</h1>' }),
      );
    },
  });
  await eventually(() => text(page, '#history-chart')).toMatch(
    /History could not be loaded\. The answer was status 502\. Trying again/,
  );
  await expectBackingOff(page);
  await button(page, 'Models').click();
  await page.keyboard.press('5');
  expect(await text(page, '#log')).toContain('The alert log could not be loaded.');
  expect(await text(page, '#log')).not.toMatch(/Nothing is in| of \d/);

  await page.unroute(failing);
  await eventually(() => text(page, '#log')).toMatch(/1 to \d+ of \d+/);
  await page.keyboard.press('3');
  await eventually(() => text(page, '#history .legend')).toContain('us-sv');
  expect(await texts(page, '.failure:visible')).toEqual([]);
});

test('a change of horizon while disconnected says so, and backs off', async () => {
  const server = await serve();
  server.publish(
    reading({ horizons: [1, 5].map((years) => ({ years, deflation: 0.1, below: [] })) }),
  );
  const page = await open(server.url);
  await page.locator('.rank').waitFor();
  await server.close();
  await eventually(() => text(page, '.state')).toBe('Disconnected');
  await page.evaluate(timeHistoryRequests);
  await page.keyboard.press('h');
  await eventually(() => text(page, '#trend')).toContain(
    'History could not be loaded. The monitor cannot be reached.',
  );
  await expectBackingOff(page);
});

const figure = 'horizons/1y/deflation';

test('an alert says what it was when raised, and a spike that ends is no all-clear', async () => {
  const server = await serve();
  server.publish(reading({ deflation: 0.9999 }));
  server.publish(
    alert({
      figure,
      value: 0.3567,
      threshold: 0.25,
      message: 'us-cv: 1y deflation probability is 35.67%, above 25%.',
    }),
  );
  server.publish(
    alert({
      id: 'spike',
      kind: 'spike',
      state: 'resolved',
      figure,
      value: 0.01,
      figureValue: 0.96,
    }),
  );
  const page = await open(`${server.url}/#tab=alerts`);
  await eventually(() => text(page, '#active')).toContain(
    'Now >99.9% 1y deflation probability was 35.67% when raised',
  );
  await eventually(() => text(page, '#log li >> nth=0')).toMatch(
    /Levelled off .* but still stood at 96%/,
  );
  expect(await text(page, '#alerts')).not.toMatch(/is 35\.67|Resolved/);
});

test('a late stream never leaves an alert firing above its own resolution', async () => {
  const server = await serve();
  server.publish(reading());
  server.publish(alert());
  let isHeld = false;
  const page = await open(`${server.url}/#tab=models`, {
    before: (page) =>
      page.routeWebSocket(/stream/, (socket) =>
        socket.connectToServer().onMessage((message) => isHeld || socket.send(message)),
      ),
  });
  await eventually(() => page.title()).toContain('1 firing');
  isHeld = true;
  server.publish(alert({ state: 'resolved', sequence: 2 }));
  await page.keyboard.press('5');
  await eventually(() => texts(page, '#log li .tag')).toEqual(['Resolved', 'Raised']);
  expect(await text(page, '#active')).toContain('No alert is firing');
});

test('the whole log can be paged through, and reaches a page that was open during warm-up', async () => {
  let verdict = { ok: false, detail: 'Warming up on history.' };
  const server = await serve({}, { ready: () => verdict });
  const page = await open(`${server.url}/#tab=alerts`);
  await eventually(() => text(page, '#banners')).toContain('Warming up on history.');
  server.remember(reading());
  for (let n = 1; n <= 1205; n++)
    server.remember(alert({ state: 'resolved', sequence: n, message: `Number ${n}.` }));
  verdict = { ok: true, detail: 'Ready.' };
  await eventually(() => text(page, '#log')).toMatch(/1 to 20 of 1,205 .*? Number 1205\./);
  await button(page, 'Older').click();
  expect(await text(page, '#log li >> nth=0')).toContain('Number 1185.');
  await button(page, 'Oldest').click();
  expect(await text(page, '#log')).toMatch(/1,201 to 1,205 of 1,205 .* Number 1\.$/);
});

test('a day that the warm-up is passing through is not shown as the latest', async () => {
  let verdict = { ok: false, detail: 'Warming up on history.' };
  const server = await serve({}, { ready: () => verdict });
  server.remember(reading({ deflation: 0.98 }));
  server.remember(alert());
  const page = await open(server.url);
  for (let polls = 0; polls < 2; polls++) await page.waitForResponse(/api\/status/);
  expect(await text(page, '#banners')).toBe(
    'Waiting. The monitor is not ready: Warming up on history.',
  );
  expect(await page.title()).not.toContain('firing');
  server.remember(reading({ deflation: 0.03, sequence: 2 }));
  verdict = { ok: true, detail: 'Ready.' };
  await eventually(() => text(page, '.big')).toBe('3.0%');
});

const yesterday = { step: '2008-11-20', time: '2008-11-20T22:00:00.000Z', final: true };
const IN_NEW_YORK = { timezoneId: 'America/New_York' };

test("today's alert opens the latest figures, and a screen as of today takes its close", async () => {
  const server = await serve();
  server.publish(reading({ ...yesterday, deflation: 0.1 }));
  server.publish(reading({ sequence: 2, deflation: 0.2 }));
  server.publish(alert());
  const page = await open(`${server.url}/#tab=alerts`, IN_NEW_YORK);
  await eventually(() => text(page, '#status')).toContain('21 Nov 2008');
  await button(page, '21 Nov 2008 14:45').click();
  await eventually(() => text(page, '.big')).toBe('20.0%');

  await page.getByLabel('As of').fill('2008-11-21');
  await eventually(() => text(page, '#answer')).toContain('Close of 20 Nov 2008 10.0%');
  server.publish(
    reading({ sequence: 3, time: '2008-11-21T22:00:00.000Z', final: true, deflation: 0.3 }),
  );
  await eventually(() => text(page, '#answer')).toContain('Close of 21 Nov 2008 30.0%');
});

test('the book counts only what it values, and says when its positions have changed', async () => {
  const server = await serve();
  const page = await open(server.url, IN_NEW_YORK);
  const book = (face) => ({
    floorValue: face / 100,
    unpriced: ['MATURED01'],
    positions: [
      { cusip: 'MADEUP001', face, floorValue: face / 100 },
      { cusip: 'MATURED01', face: 100 },
    ],
  });
  await eventually(() => server.clientCount).toBe(1);
  server.publish(reading({ ...yesterday, book: book(1000) }));
  server.publish(reading({ sequence: 2, book: book(5000) }));
  await eventually(() => text(page, '#book')).toMatch(
    /floors in 1 position .* \+40 since the close of 20 Nov 2008, when other positions were held/,
  );
  expect(await text(page, '#book')).not.toContain('Of which MATURED01');
});

test('a model whose feed is reported silent is not called current', async () => {
  const server = await serve();
  server.publish(reading({ time: new Date().toISOString() }));
  server.publish(alert({ kind: 'silent', monitors: ['us-cv'] }));
  const page = await open(server.url);
  await eventually(() => text(page, '#trust .verdict')).toContain('quotes have stopped');
});

test('an alert shows even when its market has never ticked, and a refused acknowledgement says why', async () => {
  const server = await serve();
  const page = await open(server.url);
  server.publish(alert({ kind: 'silent', message: 'No tick has come.' }));
  await button(page, 'Acknowledge: Scare').click();
  await button(page, 'Acknowledge').click();
  await eventually(() => text(page, 'dialog')).toMatch(/The monitor did not confirm this\. \w/);
});

test('names stay text, on the page and in a spreadsheet', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const formulas = ['=1+1', '+SUM(A1)', '-2+3', '@A1', '\t=1', 'a,"b"\n=1'];
  const server = await serve();
  const health = { status: 'degraded', reasons: [{ code: markup, message: markup }] };
  server.publish(reading({ monitor: markup, market: markup, model: markup, health }));
  server.publish(alert({ market: markup, rule: markup, message: markup }));
  const bonds = [markup, ...formulas].map((cusip) => ({
    cusip,
    kind: 'tips',
    type: 'TIPS',
    maturity: '2013-04-15',
    position: { face: -5 },
  }));
  const json = { monitor: 'us-cv', model: '=A1', time: '2008-11-21T22:00:00Z', bonds, curve: [] };
  const page = await open(server.url, {
    before: (page) => page.route(/api\/bonds/, (route) => route.fulfill({ json })),
  });
  for (const screen of ['overview', 'history', 'models', 'alerts', 'tips']) {
    await page.goto(`${server.url}/#tab=${screen}`);
    await eventually(() => text(page, `#${screen}`)).toContain(markup);
  }
  expect(await page.locator('img').count()).toBe(0);

  const { rows: saved } = await savedCsv(page);
  expect(saved.map(({ cusip }) => cusip)).toEqual([
    markup,
    "'=1+1",
    "'+SUM(A1)",
    "'-2+3",
    "'@A1",
    "'\t=1",
    formulas[5],
  ]);
  expect(saved[0]).toMatchObject({ model: "'=A1", face: '-5' });
});

test('a token with # is refused with a hint, opens the page once escaped, and leaves the address', async () => {
  const token = 'made-up#token-for-tests';
  const server = await serve({ token });
  server.publish(reading({ deflation: 0.07 }));
  const page = await open(`${server.url}/?token=${token}`);
  expect(await text(page, 'body')).toContain('%23');
  await page.goto(`${server.url}/?token=${encodeURIComponent(token)}`);
  await eventually(() => text(page, '.big')).toBe('7.0%');
  expect(page.url()).toBe(`${server.url}/`);
});
