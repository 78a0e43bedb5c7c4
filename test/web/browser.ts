import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findProgram } from '../support/programs.js';

/** Starts Chromium for a test file. A script error or a breach of the page's policy fails a test. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: await findProgram('chromium') });
  });
  afterAll(() => browser?.close());

  return async function open(url, { before, ...options } = {}) {
    const page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      // A close in New York is on the next day here, and must keep its date.
      timezoneId: 'Asia/Tokyo',
      ...options,
    });
    page.setDefaultTimeout(60_000);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()),
    );
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await before?.(page);
    await page.goto(url);
    return page;
  };
}

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** The visible text of each match, on one line. */
export const texts = async (page, selector) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());

export const text = async (page, selector) => (await texts(page, selector)).join(' ');

/** A table's rows, each by its columns' headings. */
export async function rows(page, selector) {
  return page.$$eval(`${selector} tbody tr`, (all) =>
    all.map((row) =>
      Object.fromEntries(
        [...row.cells].map((cell) => [cell.dataset.label, cell.textContent.replace(/\s+/g, ' ')]),
      ),
    ),
  );
}

export const button = (page, name) => page.getByRole('button', { name, exact: true });

export async function savedCsv(page) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Save as CSV').click(),
  ]);
  const rows = parse(readFileSync(await download.path()), { columns: true });
  return { name: download.suggestedFilename(), rows };
}

/** Presses Tab until the focus is on a control with this text, label or id. */
export async function tabTo(page, name) {
  for (let presses = 0; presses < 120; presses++) {
    await page.keyboard.press('Tab');
    const names = await page.evaluate(
      '(({ textContent, ariaLabel, id }) => [textContent, ariaLabel, id])(document.activeElement)',
    );
    if (names.some((one) => one?.startsWith(name))) return;
  }
  throw new Error(`Tab never reaches ${name}`);
}
