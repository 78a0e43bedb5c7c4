import { expect, onTestFinished, test } from 'vitest';
import { describeWithHistory, historyFile } from '../support/history.js';
import { configFile, startRun } from '../support/run.js';
import { freePort } from '../support/services.js';
import { eventually, text, texts, useBrowser } from './browser.js';

const open = useBrowser();

/** The real `run`, once it is ready. */
async function run(port, ...args) {
  const running = startRun(['--port', String(port), ...args]);
  const kill = async () => void (await running.stop('SIGKILL'));
  onTestFinished(kill);
  await running.ready();
  return { url: await running.url(), kill };
}

async function expectNumbersToChange(page) {
  await eventually(() => text(page, '#figures')).toMatch(/Breakeven −?\d\.\d\d%/);
  const before = await text(page, '#figures');
  await eventually(() => text(page, '#figures')).not.toBe(before);
}

test('numbers change, an alert appears, and the page recovers from a restart', async () => {
  const port = await freePort();
  const first = await run(port);
  const page = await open(first.url);
  await eventually(() => text(page, '#status')).toMatch(/^SIMULATED MARKET .* Running$/);
  await expectNumbersToChange(page);

  // The simulated market starts calm and runs into the scare.
  await eventually(() => text(page, '#alerts .firing.critical')).toMatch(/us-cv.*25%/);
  expect(await page.title()).toMatch(/^\d+ firing · simulated/);

  await first.kill();
  await eventually(() => text(page, '#banner')).toContain(
    'Disconnected. These figures are frozen.',
  );

  // The new process starts calm again, so the old one's alerts must go.
  await run(port);
  await eventually(() => text(page, '#status')).toMatch(/Running$/);
  await eventually(() => texts(page, '#alerts .firing.critical')).toEqual([]);
  expect(await text(page, '#banner')).toBe('');
  await expectNumbersToChange(page);
});

describeWithHistory('on real history', () => {
  test('a late joiner gets thirty years and their alerts, marked as not current', async () => {
    const config = configFile({
      markets: { us: { history: historyFile('us/zero_yields.csv.gz') } },
      monitors: [{ name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }],
    });
    const { url } = await run(await freePort(), '--config', config);
    const page = await open(`${url}/#span=all`);
    await eventually(() => text(page, '#banner')).toMatch(/^Stale\. These figures are from 20/);
    expect(await text(page, '#status')).not.toMatch(/simulated/i);
    await eventually(() => text(page, '#alerts')).toContain('2010-04-28');
    await page.locator('#history .plot').press('Home');
    await eventually(() => text(page, '#history .legend')).toMatch(/1995-01-/);
  });
});
