import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { jsonPrinter, tablePrinter } from '../../src/cli/terminal/live-readings.js';

const reading = (deflation) => ({
  monitor: 'euro-heston',
  time: '2008-11-21T19:45:03.120Z',
  horizons: [
    { years: 2, deflation },
    { years: 10, deflation: 0.1 },
    { years: 5, deflation: 0.25 },
  ],
  health: { status: 'ok' },
});

test('the table shows the newest reading at the horizons nearest one and five years', async () => {
  let text = '';
  const printer = tablePrinter(
    new Writable({ write: (more, _, done) => ((text += more), done()) }),
  );
  printer.print(reading(0.9));
  printer.print(reading(0.415));
  await printer.close();
  expect(text.split('\n')).toEqual([
    'time (UTC)        monitor        deflation    deflation  floor value  health',
    '2008-11-21 19:45  euro-heston   2y  41.50%   5y  25.00%   5y       -  ok',
    '',
  ]);
});

test.each([true, false])("the page's address comes again only on a screen: %s", async (isTTY) => {
  let text = '';
  const out = new Writable({ write: (more, _, done) => ((text += more), done()) });
  const printer = tablePrinter(Object.assign(out, { isTTY }));
  printer.onServing('http://127.0.0.1:8080');
  for (let row = 0; row < 20; row++) printer.print({ ...reading(0.5), monitor: `m${row}` });
  await printer.close();
  expect(text.includes('the live page is at http://127.0.0.1:8080')).toBe(isTTY);
});

test('a reader that never reads costs bounded memory and one warning', () => {
  const [stuck, warnings] = [new Writable({ write: () => undefined }), []];
  const printer = jsonPrinter(stuck, { warn: (message) => warnings.push(message) });
  const large = { final: false, padding: 'x'.repeat(2 ** 20) };
  for (let count = 0; count < 100; count++) printer.print(large);
  expect(stuck.writableLength).toBeLessThan(18 * 2 ** 20);
  expect(warnings).toHaveLength(1);
});
