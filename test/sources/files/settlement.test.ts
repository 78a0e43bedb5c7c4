import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatDay, parseDay } from '../../../src/market/dates.js';
import { decodeRecord, encodeEvent } from '../../../src/market/decode.js';
import { createMarkets } from '../../../src/market/market.js';
import { cli, jsonLines } from '../../support/cli.js';
import { lines, readText } from '../../support/files.js';
import { describeWithHistory, historyFile } from '../../support/history.js';

async function settlements(text: string, options = {}, name = 'prices-2026-03-20.csv') {
  const { snapshots } = await readText(text, options, name);
  return snapshots.flatMap(({ ticks }) =>
    ticks.map(({ settlement }) => settlement && formatDay(settlement)),
  );
}

test("FedInvest's buy and sell prices settle on the day, and its end-of-day price as usual", async () => {
  const file = lines(
    '912797AA1,MARKET BASED BILL,0.0,03/26/2026,,0.000000,99.940000,0.000000',
    '912797AB9,MARKET BASED BILL,0.0,03/31/2026,,99.891000,99.890000,99.920000',
  );
  expect(await settlements(file)).toEqual(['2026-03-20', undefined]);
});

test.each([
  ['a column', lines('cusip,price,Settle Date', '912797AA1,99.9,03/24/2026'), {}, '2026-03-24'],
  ['a lag in a column', lines('cusip,price,settlement', '912797AA1,99.9,T+2'), {}, '2026-03-24'],
  ['a title', lines('Settlement: 2026-03-20', 'cusip,price', '912797AA1,99.9'), {}, '2026-03-20'],
  ['the flag', lines('cusip,price', '912797AA1,99.9'), { settlementLag: 0 }, '2026-03-20'],
  [
    'the file, over the flag',
    lines('Prices of 2026-03-20 for settlement 2026-03-25', 'cusip,price', '912797AA1,99.9'),
    { settlementLag: 0 },
    '2026-03-25',
  ],
  ['a short header', lines('cusip,price,Sett Date', '912797AA1,99.9,03/24/2026'), {}, '2026-03-24'],
  ['a footer', lines('cusip,price', '912797AA1,99.9', 'For settlement 03/24/26'), {}, '2026-03-24'],
  ['words', lines('Same-day settlement', 'cusip,price', '912797AA1,99.9'), {}, '2026-03-20'],
  [
    'a column of a long table',
    lines('date,instrument,value,settlement', '2026-03-20,bond-price:912797AA1,99.9,2026-03-20'),
    {},
    '2026-03-20',
  ],
  [
    'the flag, for a wide table',
    lines('date,912797AA1 Govt', '2026-03-20,99.9'),
    { settlementLag: 0 },
    '2026-03-20',
  ],
  ['nothing', lines('cusip,price', '912797AA1,99.9'), {}, undefined],
])('settlement is taken from %s', async (_, file, options, expected) => {
  expect(await settlements(file, options)).toEqual([expected]);
});

test('a settlement date long before the trade is rejected', async () => {
  const file = lines('date,cusip,price,settlement', '2026-03-20,912797AA1,99.9,2025-03-20');
  await expect(readText(file)).rejects.toThrow('cannot settle on 2025-03-20');
});

test('a published tick keeps its settlement date', async () => {
  const file = lines('date,cusip,price,settlement', '2026-03-20,912797AA1,99.9,2026-03-20');
  const text = encodeEvent((await readText(file)).snapshots[0]);
  const [event] = decodeRecord({ type: 'record', text, place: '' }, createMarkets());
  expect(event).toMatchObject({ ticks: [{ settlement: parseDay('2026-03-20') }] });
});

describeWithHistory('real prices, through replay', () => {
  async function replayed(name: string) {
    const path = historyFile(`us/formats/${name}`);
    const { stdout } = await cli([
      ...['replay', path, '--model', 'afns-cv/us-2025', '--json'],
      ...['--bonds', historyFile('us/tips_bonds.csv'), '--cpi', historyFile('us/cpi_u_nsa.csv')],
    ]);
    const { quotedBonds } = jsonLines(stdout).findLast((line) => line.quotedBonds);
    return {
      rows: readFileSync(path, 'utf8')
        .split(/\r?\n/)
        .map((line) => line.split(',')),
      yields: new Map<string, number>(quotedBonds.map(({ cusip, yieldPct }) => [cusip, yieldPct])),
    };
  }

  test("bills yield what their exact discount rates give, by the Treasury's formulas", async () => {
    const { rows, yields } = await replayed('fedinvest_2026-03-24_resaved.csv');
    const bills = rows.filter((cells) => cells[1] === 'MARKET BASED BILL');
    expect(bills).toHaveLength(50);
    for (const [cusip, , , maturity, , buy, sell] of bills) {
      const days = (Date.parse(`${maturity} UTC`) - Date.UTC(2026, 2, 24)) / 86_400_000;
      const prices = [buy, sell].filter(Number).map((price) => {
        // Bills are quoted in quarters of a basis point of discount.
        const discount = Math.round(((100 - Number(price)) * 360 * 400) / days) / 400;
        return 100 - (discount * days) / 360;
      });
      const gain = (100 * prices.length) / prices.reduce((a, b) => a + b) - 1;
      const years = days / 365;
      const rate =
        years <= 0.5
          ? gain / years
          : (Math.sqrt(years ** 2 + (2 * years - 1) * gain) - years) / (years - 0.5);
      expect(Math.abs(yields.get(cusip) - 100 * rate)).toBeLessThan(2e-4);
    }
  });

  test("TIPS yield what the file's maker worked out", async () => {
    const { rows, yields } = await replayed('fedinvest_tips_2026-07-24_derived.csv');
    const tips = rows.filter((cells) => cells[0] === 'TIPS');
    expect(tips).toHaveLength(52);
    for (const [, cusip, maturity, , , , given] of tips) {
      // In a bond's last half-year the street uses simple interest. The maker compounds instead:
      // twice a year, and once a year for the shortest bond. Three yields need converting.
      const days = parseDay(maturity) - parseDay('2026-07-24');
      const part = days / (maturity.includes('-10-') ? 183 : 184);
      const rate = Number(given);
      const growth = days < 90 ? (1 + rate) ** (days / 365) : (1 + rate / 2) ** part;
      const street = part < 1 ? (2 * (growth - 1)) / part : rate;
      expect(Math.abs(yields.get(cusip) - 100 * street)).toBeLessThan(1e-4);
    }
  });
});
