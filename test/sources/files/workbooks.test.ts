import { afterEach, expect, test, vi } from 'vitest';
import { readAll } from '../../support/files.js';

// fixtures/make-workbooks.py has openpyxl, XlsxWriter and LibreOffice write these files.
const read = (name) => readAll([`test/sources/files/fixtures/${name}.xlsx`]);
const QUOTES = [
  '2026-03-02T22:00 nominal-par:5y 3.875',
  '2026-03-02T22:00 real-par:5y -0.25',
  '2026-03-03T22:00 nominal-par:5y 3.9',
  '2026-03-03T22:00 real-par:5y 0.125',
];

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['openpyxl', 'a merged title, numbers as text and a coloured cell in the far corner'],
  ['openpyxl-iso-dates', 'dates as ISO text'],
  ['openpyxl-merged', 'a date merged over two rows, and a sheet named by its ticker'],
  ['xlsxwriter', "Excel's own markup: percentages, a table, a comment and a chart"],
  ['libreoffice', 'the same, saved again'],
  ['libreoffice-formula-1904', 'a calculated formula, and days counted from 1904'],
])('%s.xlsx is read: %s', async (name) => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  expect(await read(name)).toMatchObject({ quotes: QUOTES, faults: [] });
});

test.each(['openpyxl-formula-1904', 'xlsxwriter-formula'])(
  'in %s.xlsx, a formula that was never calculated is rejected, and is not 0',
  async (name) => {
    expect(await read(name)).toMatchObject({
      quotes: QUOTES.toSpliced(2, 1),
      faults: [expect.stringMatching(/:4: nominal-par:5y: "a formula with no result/)],
    });
  },
);

test("each series of a sheet in Bloomberg's layout keeps its own dates", async () => {
  expect(await read('xlsxwriter-tickers')).toMatchObject({
    quotes: QUOTES.toSpliced(1, 1),
    faults: [],
  });
});
