import { describe, expect, test } from 'vitest';
import { bootstrapOis } from '../../../src/sources/files/formats/ois-bootstrap.js';
import { formatMonth, parseDay } from '../../../src/market/dates.js';
import { blsAnswer, lines, readText, treasuryFeed } from '../../support/files.js';

const values = ({ quotes }) => quotes.map((quote) => quote.replace(/T\S+/, ''));
const months = ({ cpi }) => cpi.map(({ month, value }) => `${formatMonth(month)} ${value}`);

describe('the Treasury', () => {
  const header = 'Date,"1 Mo","1.5 Month","3 Mo","6 Mo","1 Yr","2 Yr","3 Yr","5 Yr","7 Yr","10 Yr"';
  const row = (date) => `${date},1,1.5,3,6,4.1,4.2,4.3,4.5,4.7,5`;

  test('its "1.5 Month" column is six weeks, and moves no other', async () => {
    const read = values(await readText(lines(header, row('02/18/2025'))));
    expect(read.slice(0, 3)).toEqual([
      '2025-02-18 nominal-par:1m 1',
      '2025-02-18 nominal-par:1.5m 1.5',
      '2025-02-18 nominal-par:3m 3',
    ]);
    expect(read.at(-1)).toBe('2025-02-18 nominal-par:10y 5');
  });

  test.each([
    ['6/2/2026', '6/1/2026', 'month first'],
    ['2/6/2026', '1/6/2026', 'day first'],
  ])('its dates are daily, which settles %s', async (second, first, order) => {
    const read = await readText(lines(header, row(second), row(first)));
    expect(values(read)[0]).toBe('2026-06-01 nominal-par:1m 1');
    expect(read.notes).toContain(order);
  });

  test('its real curve is told from its nominal one', async () => {
    const read = await readText(lines('Date,"5 YR","7 YR","10 YR"', '01/15/2021,-0.1,0.00,0.1'));
    expect(values(read)).toEqual([
      '2021-01-15 real-par:5y -0.1',
      '2021-01-15 real-par:7y 0',
      '2021-01-15 real-par:10y 0.1',
    ]);
  });

  test('in its XML, neither a null, a display column nor a holiday is a yield of zero', async () => {
    const feed = treasuryFeed([
      ['2005-03-24', { BC_1_5MONTH: 2.5, BC_30YEAR: null, BC_30YEARDISPLAY: 0 }],
      ['2005-03-25', { BC_1MONTH: 0, BC_1YEAR: 0, BC_5YEAR: 0, BC_10YEAR: 0 }],
    ]);
    const read = await readText(feed);
    expect(values(read)).toEqual(['2005-03-24 nominal-par:1.5m 2.5']);
    expect(read.faults).toEqual([expect.stringContaining('record 2: every rate is 0')]);
    await expect(readText(feed.slice(0, -30))).rejects.toThrow('cut short');
  });

  test('its yields go to the US market whichever was asked for', async () => {
    const { snapshots } = await readText(lines(header, row('02/18/2025')), { market: 'euro' });
    expect(snapshots[0].market).toBe('us');
  });
});

describe('the Federal Reserve', () => {
  test.each([
    ['DATE', '.'],
    ['observation_date', ''],
  ])('FRED headed %s, where %j is missing and not zero', async (date, missing) => {
    const read = await readText(
      lines(
        `${date},DGS3MO,DFII5,DFF`,
        `2020-12-24,0.09,${missing},0.09`,
        `2020-12-25,${missing},${missing},0.09`,
      ),
    );
    expect(values(read)).toEqual(['2020-12-24 nominal-par:3m 0.09']);
    expect(read.notes).toContain('read as FRED; unused columns: DFF');
  });

  test('H.15, under its rows of description', async () => {
    const read = await readText(
      lines(
        '"Series Description","Six months, nominal","Five years, indexed"',
        '"Multiplier:","1","1"',
        '"Time Period","RIFLGFCM06_N.B","RIFLGFCY05_XII_N.B"',
        '2010-03-01,0.2,0.5',
        '2010-03-02,ND,ND',
      ),
    );
    expect(values(read)).toEqual(['2010-03-01 nominal-par:6m 0.2', '2010-03-01 real-par:5y 0.5']);
  });

  test('its fitted curve gives short yields only where the parameters give the printed one', async () => {
    // y(t) = 4 − 2(1 − e^−t)/t: 2.2304 at a quarter, 2.4261 at a half and 2.7358 at one.
    const read = await readText(
      lines(
        'Series,Compounding Convention',
        '',
        'Date,BETA0,BETA1,BETA2,BETA3,SVENY01,SVENY04,TAU1,TAU2',
        '1975-01-02,4,-2,0,0,2.7358,3.5,1,-999.99',
        '1975-01-03,4,-2,0,0,2.9,NA,1,-999.99',
      ),
    );
    expect(values(read)).toEqual([
      '1975-01-02 nominal-zero:3m 2.2304',
      '1975-01-02 nominal-zero:6m 2.4261',
      '1975-01-02 nominal-zero:1y 2.7358',
      '1975-01-03 nominal-zero:1y 2.9',
    ]);
    expect(read.notes).toContain('unused columns: SVENY04');
  });
});

describe('the CPI', () => {
  const year = Array.from({ length: 12 }, (_, month) => 300 + month);

  test.each([
    [
      "the BLS's API",
      blsAnswer([
        [2024, 'M13', 305.5],
        [2024, 'M12', 311],
        [2024, 'M11', 310],
      ]),
    ],
    [
      'its flat file',
      lines(
        'series_id  \tyear\tperiod\t value',
        'CUUR0000SA0 \t2024\tM11\t 310',
        'CUUR0000SA0 \t2024\tM12\t 311',
        'CUUR0000SA0 \t2024\tM13\t 305.5',
        'CUSR0000SA0 \t2024\tM12\t 313',
      ),
    ],
    [
      'its table',
      lines(
        'Series Id:,CUUR0000SA0',
        'Not Seasonally Adjusted',
        'Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual',
        `2024,${year},305.5`,
      ),
    ],
  ])('in %s, the annual average is no month', async (_, content) => {
    expect(months(await readText(content)).slice(-2)).toEqual(['2024-11 310', '2024-12 311']);
  });

  test.each([
    [
      'FRED',
      lines('observation_date,CPIAUCNS', '2025-09-01,324.8', '2025-10-01,', '2025-11-01,324.122'),
    ],
    [
      'the BLS',
      blsAnswer([
        [2025, 'M11', 324.122],
        [2025, 'M10', '-'],
        [2025, 'M09', 324.8],
      ]),
    ],
    ['a spreadsheet', lines('Date;Index', '01.09.2025;324,800', '01.11.2025;324,122')],
  ])('from %s, the unpublished October 2025 stays missing', async (_, content) => {
    expect(months(await readText(content))).toEqual(['2025-09 324.8', '2025-11 324.122']);
  });

  test("another market's index is left out", async () => {
    const content = lines('month,hicpxt', '2024-12,126');
    expect(await readText(content)).toMatchObject({
      cpi: [],
      notes: expect.stringContaining('not the index of market us'),
    });
    expect(months(await readText(content, { market: 'euro' }))).toEqual(['2024-12 126']);
  });
});

test.each([
  [
    'bill discount rates',
    '--map',
    lines('Date,"4 WEEKS BANK DISCOUNT","4 WEEKS COUPON EQUIVALENT"', '11/14/2025,3.8,3.9'),
  ],
  [
    'monthly means',
    '--monthly',
    lines('DATE,DGS10', '2021-06-01,1.5', '2021-07-01,1.3', '2021-09-01,1.4'),
  ],
  [
    'monthly means',
    '--monthly',
    lines('DATE,DGS10', '2021-06-30,1.5190909', '2021-07-30,1.3185714'),
  ],
  ['monthly or weekly means', '--monthly', lines('DATE,GS10', '2021-06-01,1.52')],
  ['seasonally adjusted', '--map', lines('DATE,CPIAUCSL', '2021-06-01,271')],
  ['seasonally adjusted', '--map', blsAnswer([[2021, 'M06', 271]], 'CUSR0000SA0')],
  [
    'seasonally adjusted',
    '--map',
    lines('CPI-U (Seasonally Adjusted)', 'month,index', '2021-06,271'),
  ],
  ['not rates of inflation', 'index levels', lines('month,cpi', '2021-03,2.6', '2021-04,4.2')],
  [
    'one figure for each month',
    'data.csv:3',
    lines('date,cpi', '2021-03-01,264', '2021-03-02,264.1'),
  ],
  [
    'REQUEST_NOT_PROCESSED',
    'daily threshold',
    '{"status":"REQUEST_NOT_PROCESSED","message":["daily threshold reached"],"Results":{}}',
  ],
])('the wrong file is refused: %s', async (cause, remedy, content) => {
  await expect(readText(content)).rejects.toThrow(cause);
  await expect(readText(content)).rejects.toThrow(remedy);
});

describe('FedInvest', () => {
  const raw = lines(
    '912797AA1,MARKET BASED BILL,0.0,03/26/2026,,0.000000,99.980000,0.000000',
    '91282CAA2,MARKET BASED NOTE,0.0425,02/28/2031,,101.500000,101.250000,0.000000',
    '912810AA3,MARKET BASED BOND,0.0475,02/15/2056,,97.000000,96.000000,96.250000',
    '91282CAA4,TIPS,0.00125,04/15/2027,,99.000000,98.500000,0.000000',
    '91282CAA5,MARKET BASED FRN,0.03872,04/30/2027,,100.010000,100.000000,0.000000',
    '91282CAA6,MARKET BASED NOTE,0.04,03/31/2028,,0.000000,0.000000,0.000000',
  );
  const resaved =
    `CUSIP,SECURITY TYPE,RATE,MATURITY DATE,CALL DATE,BUY,SELL,END OF DAY\n${raw}`.replace(
      /,(0\.\d+),(\d\d\/\d\d\/)20/g,
      (_, rate, date) => `,${(100 * rate).toFixed(3)}%,${date}`,
    );

  test.each([
    ['raw', raw],
    ['re-saved', resaved],
  ])('%s: a price of 0 is missing', async (_, content) => {
    const read = await readText(content, { date: parseDay('2026-03-24') });
    expect(values(read)).toEqual([
      '2026-03-24 bond-price:912797AA1 99.98',
      '2026-03-24 bond-price:91282CAA2 101.375',
      '2026-03-24 bond-price:912810AA3 96.25',
      '2026-03-24 bond-price:91282CAA4 98.75',
    ]);
    expect(read.bonds.map(({ coupon }) => coupon)).toEqual([0, 0.0425, 0.0475, 0.04]);
    expect(read.bonds[2]).toEqual({
      kind: 'nominal',
      cusip: '912810AA3',
      maturity: parseDay('2056-02-15'),
      coupon: 0.0475,
    });
    expect(read.notes).toMatch(
      /floating-rate notes are left out: 91282CAA5\n.*no quote is given for 91282CAA6/,
    );
  });

  test('it holds no date, so one must come from a flag or its name', async () => {
    await expect(readText(raw, {}, 'securityprice.csv')).rejects.toThrow(/no date.*--date/);
    const read = await readText(raw, {}, 'prices20260323.csv');
    expect(values(read)[0]).toMatch(/^2026-03-23/);
    expect(read.notes).toContain("2026-03-23, from the file's name");
    await expect(readText(raw, { date: parseDay('2026-04-24') })).rejects.toThrow(
      '912797AA1 matured',
    );
  });
});

describe('the Open Source Risk Engine', () => {
  test('its decimals become our units, in the market of each index', async () => {
    const read = await readText(
      lines(
        '# Example quotes, made up',
        '20160205 ZC_INFLATIONSWAP/RATE/USCPI/5Y 0.0171',
        '20160205\tZC_INFLATIONCAPFLOOR/PRICE/USCPI/5Y/F/-0.01   0.00123',
        '20160205 ZC_INFLATIONCAPFLOOR/PRICE/EUHICPXT/10Y/C/0.025 0.1',
        '20160205 IR_SWAP/RATE/USD/2D/1D/1Y 0.036',
        '20160205 IR_SWAP/RATE/USD/2D/3M/2Y 0.05',
        '20160205 ZC_INFLATIONSWAP/RATE/UKRPI/5Y 0.03',
      ),
    );
    // ln(1 + 0.036 × 365.25 / 360) = 0.03587377
    expect(read.quotes).toEqual([
      '2016-02-05T16:30 inflation-cap:10y:2.5 1000',
      '2016-02-05T22:00 inflation-swap:5y 1.71',
      '2016-02-05T22:00 inflation-floor:5y:-1 12.3',
      expect.stringMatching(/^2016-02-05T22:00 nominal-zero:1y 3\.58737/),
    ]);
    expect(read.notes).toContain('unused keys: IR_SWAP/RATE/USD, ZC_INFLATIONSWAP/RATE/UKRPI');
  });

  test('bootstrapping finds the curve that priced the swaps, across a gap', () => {
    // Forward rates are −0.5% for two years and 3% after.
    const discount = (years) =>
      Math.exp(0.005 * Math.min(years, 2) - 0.03 * Math.max(0, years - 2));
    const swaps = [5, 0.5, 1, 1.5, 2].map((years) => {
      const dates = { 5: [1, 2, 3, 4, 5], 0.5: [0.5], 1: [1], 1.5: [0.5, 1.5], 2: [1, 2] }[years];
      const annuity = dates.reduce(
        (sum, date, i) => sum + (date - (dates[i - 1] ?? 0)) * (365.25 / 360) * discount(date),
        0,
      );
      return { years, rate: (1 - discount(years)) / annuity };
    });
    const zeros = bootstrapOis(swaps);
    expect(zeros).toHaveLength(5);
    for (const { years, rate } of zeros)
      expect(Math.exp(-rate * years)).toBeCloseTo(discount(years), 11);
  });
});
