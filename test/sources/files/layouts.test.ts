import { describe, expect, test } from 'vitest';
import { readSeries } from '../../../src/sources/files/read-series.js';
import { parseDay } from '../../../src/market/dates.js';
import { scratchFile } from '../../support/cli.js';
import { lines, readText } from '../../support/files.js';

const values = ({ quotes }) => quotes.map((quote) => quote.replace(/T\S+/, '')).sort();
const SWAPS = [
  '2020-03-13 inflation-swap:5y 1.5',
  '2020-03-16 inflation-swap:2y 0.75',
  '2020-03-16 inflation-swap:5y 1.25',
];
const PAIRS = ['2020-03-13,1.5,2020-03-16,0.75', '2020-03-16,1.25,,'];
const ALIGNED = ['2020-03-13,1.5,', '2020-03-16,1.25,0.75'];

async function expectSwaps(_, ...rows) {
  const read = await readText(lines(...rows));
  expect([values(read), read.faults]).toEqual([SWAPS, []]);
}

describe('a date column for each series', () => {
  test.each([
    ['named', 'Date,inflation-swap:5y,Date,inflation-swap:2y', ...PAIRS],
    ['unnamed', ',inflation-swap:5y,,inflation-swap:2y', ...PAIRS],
    ['named once', 'Date,inflation-swap:5y,,inflation-swap:2y', ...PAIRS],
    ['renamed by pandas', 'Date,inflation-swap:5y,Date.1,inflation-swap:2y', ...PAIRS],
    ['left unnamed by pandas', 'Unnamed: 0,USSWIT5 Curncy,Unnamed: 2,USSWIT2 Curncy', ...PAIRS],
    ['with names of its own', '5y day,inflation-swap:5y,2y day,inflation-swap:2y', ...PAIRS],
    ['under the ticker', 'USSWIT5 Curncy,,USSWIT2 Curncy,', ...PAIRS],
    [
      'under tickers and fields',
      'USSWIT5 Curncy,,USSWIT2 Curncy,',
      'Date,PX_LAST,Date,PX_LAST',
      ...PAIRS,
    ],
    [
      'with tickers above the fields',
      ',USSWIT5 Curncy,,USSWIT2 Curncy',
      ',PX_LAST,,PX_LAST',
      ...PAIRS,
    ],
    ['as day numbers', ',USSWIT5 Curncy,,USSWIT2 Curncy', '43903,1.5,43906,0.75', '43906,1.25,,'],
    [
      'to the right',
      'inflation-swap:5y,Date,inflation-swap:2y,Date',
      '1.5,2020-03-13,0.75,2020-03-16',
      '1.25,2020-03-16,,',
    ],
    [
      'spaced, the shorter first, beside a series that we do not know',
      'Date,USSWIT2 Curncy,,Date,SPX Index,,Date,USSWIT5 Curncy',
      '3/16/2020,0.75,,3/12/2020,2480,,3/13/2020,1.5',
      '#N/A N/A,#N/A N/A,,3/13/2020,2711,,3/16/2020,1.25',
    ],
  ])('%s', expectSwaps);

  test('monthly CPI may stand beside daily quotes', async () => {
    const read = await readText(
      lines(
        'Date,CPURNSA Index,Date,USSWIT5 Curncy',
        '2020-01,258,2020-03-13,1.5',
        '2020-02,258.5,2020-03-16,1.25',
      ),
    );
    expect(values(read)).toEqual([SWAPS[0], SWAPS[2]]);
    expect(read.cpi.map(({ value }) => value)).toEqual([258, 258.5]);
  });

  test.each([
    [
      'a time of update',
      'date,inflation-swap:5y,updated,inflation-swap:2y',
      '2020-03-13,1.5,2020-04-01,',
      '2020-03-16,1.25,2020-04-01,0.75',
    ],
    [
      'a date after them all',
      'date,inflation-swap:5y,inflation-swap:2y,run',
      '2020-03-13,1.5,,2020-04-01',
      '2020-03-16,1.25,0.75,2020-04-01',
    ],
    [
      'a second date before them all',
      'date,desk,fixing,inflation-swap:5y,inflation-swap:2y',
      '2020-03-13,NY,2020-04-01,1.5,',
      '2020-03-16,NY,2020-04-01,1.25,0.75',
    ],
  ])('is not seen in %s', expectSwaps);

  test('stops where series stand on both sides of their dates', async () => {
    const file = lines(
      'real-par:5y,Date,real-par:7y,Day2,real-par:10y',
      '1,2020-03-13,1,2020-03-16,1',
    );
    await expect(readText(file)).rejects.toThrow("--map 'Day2=ignore'");
  });

  test('holds for a table of other series too', async () => {
    const { columns } = await readSeries(
      scratchFile('a.csv', lines('Date,oil,Date,gold', ...PAIRS)),
    );
    expect(columns.get('gold')).toEqual([{ day: parseDay('2020-03-16'), value: 0.75 }]);
  });
});

describe('names above a row of fields', () => {
  test.each([
    [
      "Bloomberg's",
      'Start Date,3/13/2020,',
      ',USSWIT5 Curncy,USSWIT2 BGN Curncy',
      ',Last Price,Last Price',
      'Dates,PX_LAST,PX_LAST',
      ...ALIGNED,
    ],
    ['closes', ',inflation-swap:5y,inflation-swap:2y', 'Timestamp,Close,Close', ...ALIGNED],
    [
      "pandas'",
      'ticker,USSWIT5 Curncy,USSWIT2 Curncy',
      'field,px_last,px_last',
      'date,,',
      ...ALIGNED,
    ],
    ['fields first', 'Price,Close,Close', 'Ticker,USSWIT5,USSWIT2', 'Date,,', ...ALIGNED],
    [
      'bids and asks',
      ',USSWIT5 Curncy,,USSWIT2 Curncy,',
      'Dates,PX_BID,PX_ASK,PX_BID,PX_ASK',
      '2020-03-13,1.25,1.75,,',
      '2020-03-16,1,1.5,0.5,1',
    ],
    [
      'fields that are no closes',
      ',USSWIT5 Curncy,,USSWIT2 Curncy,',
      'Dates,PX_OPEN,PX_LAST,CHG_NET_1D,PX_LAST',
      '2020-03-13,9,1.5,,',
      '2020-03-16,9,1.25,9,0.75',
    ],
    [
      'in one row',
      'Date,USSWIT5.Curncy.PX_LAST,USSWIT2 Curncy (Bid),USSWIT2 Curncy (Ask)',
      '2020-03-13,1.5,,',
      '2020-03-16,1.25,0.5,1',
    ],
    [
      'or dates across the top',
      'Ticker,2020-03-13,2020-03-16',
      'USSWIT5 Curncy,1.5,1.25',
      'USSWIT2 Curncy,,0.75',
    ],
  ])('%s', expectSwaps);

  test('one security, named in the title', async () => {
    const read = await readText(
      lines(
        'Security,USSWIT5 Curncy',
        'Start Date,3/13/2020 0:00',
        'Period,D',
        '',
        'Date,PX_LAST',
        '3/13/2020,1.5',
      ),
    );
    expect(values(read)).toEqual([SWAPS[0]]);
  });

  test('names that we do not know are listed whole, and can be mapped', async () => {
    const long =
      `US dollar zero-coupon inflation swap on the CPI-U, five years, New York close`.replaceAll(
        ',',
        '',
      );
    const file = lines(`,${long},ILS2`, 'Date,Close,Close', ...ALIGNED);
    await expect(readText(file)).rejects.toThrow(`"${long}", ILS2`);
    const map = { [long]: 'inflation-swap:5y', ILS2: 'inflation-swap:2y' };
    expect(values(await readText(file, { map }))).toEqual(SWAPS);
  });

  test('a field that is no level is not taken for one', async () => {
    const file = lines(',USSWIT5 Curncy,USSWIT2 Curncy', 'Dates,CHG_PCT_1D,CHG_PCT_1D', ...ALIGNED);
    await expect(readText(file)).rejects.toThrow('"USSWIT5 Curncy CHG_PCT_1D"');
  });
});

test.each([
  [
    'write.table',
    '"date" "inflation.swap.5y" "inflation.swap.2y"',
    '"1" 2020-03-13 1.5 NA',
    '"2" 2020-03-16 1.25 0.75',
  ],
  [
    'write.csv2',
    '"";"date";"inflation.swap.5y";"inflation.swap.2y"',
    '"1";2020-03-13;1,5;NA',
    '"2";2020-03-16;1,25;0,75',
  ],
  [
    'write.table, with dates for names',
    '"USSWIT5.Curncy"\t"USSWIT2.Curncy"',
    '"2020-03-13"\t1.5\tNA',
    '"2020-03-16"\t1.25\t0.75',
  ],
])("R's %s", expectSwaps);

test('a file whose every row is rejected is refused', async () => {
  const file = lines('date,real-par:5y', '2020-03-13,1,5', '2020-03-16,1,25');
  await expect(readText(file)).rejects.toThrow(/no quote could be read.*data.csv:2: the row has 3/);
});

test("Bloomberg's tickers go to their own markets", async () => {
  const { snapshots, notes } = await readText(
    lines(
      'Date,EUSWI10 Curncy,USGG3M Index,USGG10YR Index,H15T7Y Index,GTII10 Govt,91282CPH8 Govt,USGGBE05 Index',
      '2020-03-13,1.1,0.3,0.96,0.9,0.1,99-16,0.8',
    ),
  );
  expect(
    snapshots.map(({ market, ticks }) => [market, ...ticks.map(({ instrument }) => instrument.id)]),
  ).toEqual([
    ['euro', 'inflation-swap:10y'],
    [
      'us',
      'nominal-par:3m',
      'nominal-par:10y',
      'nominal-par:7y',
      'real-par:10y',
      'bond-price:91282CPH8',
    ],
  ]);
  expect(notes).toContain('"USGGBE05 Index" is a breakeven');
});

test.each([
  [
    'tickers and fields that pandas has read and written',
    'USSWIT5 Curncy,Unnamed: 1,USSWIT2 Curncy,Unnamed: 3',
    'Date,PX_LAST,Date,PX_LAST',
    ...PAIRS,
  ],
  ['tickers beside their fields', 'USSWIT5 Curncy,PX_LAST,USSWIT2 Curncy,PX_LAST', ...PAIRS],
  ['dates under a repeated header', 'End Date,USSWIT5 Curncy,End Date,USSWIT2 Curncy', ...PAIRS],
  [
    'dates that name their series',
    'Date 5y,Date 2y,inflation-swap:5y,inflation-swap:2y',
    '2020-03-13,2020-03-16,1.5,0.75',
    '2020-03-16,,1.25,',
  ],
  [
    'a row for each field',
    'date,ticker,field,value',
    '2020-03-13,USSWIT5 Curncy,PX_OPEN,1.4',
    '2020-03-13,USSWIT5 Curncy,PX_LAST,1.5',
    '2020-03-16,USSWIT5 Curncy,PX_LAST,1.25',
    '2020-03-16,USSWIT2 Curncy,PX_BID,0.5',
    '2020-03-16,USSWIT2 Curncy,PX_ASK,1',
  ],
  [
    "R's row names, whatever they are",
    'date,inflation.swap.5y,inflation.swap.2y',
    `10001,${ALIGNED[0]}`,
    `b,${ALIGNED[1]}`,
  ],
])('it reads %s', expectSwaps);

test.each([
  [
    "--map 'Last Update=date'",
    'Date,USSWIT2 Curncy,Last Update,USSWIT5 Curncy',
    '2020-03-16,0.75,2020-03-13,1.5',
    ',,2020-03-16,1.25',
  ],
  [
    'starts another series',
    'Date,USSWIT5 Curncy',
    '2020-03-13,1.5',
    'USSWIT2 Curncy,',
    '2020-03-16,0.75',
  ],
  ['YLD_YTM_MID', 'Date,GT5 Govt', '2020-03-13,99.5'],
  ["--map 'Price (new)=price'", 'date,cusip,Price (old),Price (new)', '2020-03-13,91282CPH8,98,99'],
])('it stops with %s', async (cause, ...rows) => {
  await expect(readText(lines(...rows))).rejects.toThrow(cause);
});

test.each([
  ['bond-price:91282CPH8 98.5', 'date,cusip,Price (Bid),Price (Ask)', '2020-03-13,91282CPH8,98,99'],
  ['bond-price:91282CPH8 98.5', 'date,cusip,Bid Px,Offer Px', '2020-03-13,91282CPH8,98,99'],
  ['bond-yield:91282CPH8 1.4', ',91282CPH8 Govt', 'Date,YLD_YTM_MID', '2020-03-13,1.4'],
  ['nominal-par:5y 0.7', ',GT5 Govt,', 'Date,PX_LAST,YLD_YTM_MID', '2020-03-13,102,0.7'],
  ['inflation-floor:5y:-1 3', 'date,inflation.floor.5y..1', '2020-03-13,3'],
])('%s is read under %j', async (quote, ...rows) => {
  expect(values(await readText(lines(...rows)))).toEqual([`2020-03-13 ${quote}`]);
});

test("ignoring the positions' Date column leaves quotes their dates", async () => {
  const file = lines('date,inflation-swap:5y,inflation-swap:2y', ...ALIGNED);
  expect(values(await readText(file, { map: { Date: 'ignore' } }))).toEqual(SWAPS);
});
