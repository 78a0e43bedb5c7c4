import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { lines, readText, workbook } from '../../support/files.js';

const HEADER = 'date,nominal-zero:5y,real-zero:5y';
const CLEAN = lines(HEADER, '2008-10-31,2.91,-0.25', '2008-11-21,2.125,');
// New York closes at 17:00, and its clocks went back on 2 November.
const EXPECTED = [
  '2008-10-31T21:00 nominal-zero:5y 2.91',
  '2008-10-31T21:00 real-zero:5y -0.25',
  '2008-11-21T22:00 nominal-zero:5y 2.125',
];
const dated = (first, second) => CLEAN.replace('2008-10-31', first).replace('2008-11-21', second);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a table as people save it', () => {
  test.each([
    ['clean', CLEAN],
    ['gzipped', gzipSync(CLEAN)],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`)],
    ['in big-endian UTF-16 with no mark', utf16(CLEAN).swap16()],
    ['in a code page', Buffer.from(`Rendements à 5 ans\n${CLEAN}`, 'latin1')],
    ['with Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
    ['with old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['with no last line end', CLEAN.trim()],
    ['with semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['with a declared delimiter', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
    [
      'with quoted decimal commas',
      lines(HEADER, '2008-10-31,"2,91","-0,25"', '2008-11-21,"2,125",'),
    ],
    ['with spaces round cells', CLEAN.replaceAll(',', ' , ')],
    ['under a title', `Closing yields, 2008\nDate,2008-12-01\n\n${CLEAN}`],
    ['over a footer', `${CLEAN}\nSource: our desk, 2008\n`.replace(', 2008', '')],
    ['with empty rows', CLEAN.replaceAll('\n', '\n,,\n\n')],
    ['in capitals', CLEAN.toUpperCase()],
    ['newest first', lines(HEADER, '2008-11-21,2.125,', '2008-10-31,2.91,-0.25')],
    ['with percent signs', lines(HEADER, '2008-10-31,2.91%,−0.25 %', '2008-11-21,2.125%,')],
    [
      'joined to another',
      lines(HEADER, '2008-10-31,2.91,-0.25', 'date,nominal-zero:60m', '2008-11-21,2.125'),
    ],
    [
      'with the dates in the last column',
      lines('nominal-zero:5y,real-zero:5y,when', '2.91,-0.25,2008-10-31', '2.125,,2008-11-21'),
    ],
    [
      'long',
      lines(
        'Date,Instrument,Value',
        '2008-11-21,nominal-zero:5y,2.125',
        '2008-10-31,nominal-zero:5y,2.91',
        '2008-10-31,real-zero:5y,-0.25',
      ),
    ],
    ...['.', 'ND', 'N/A', '#N/A', 'NaN', '-'].map((mark) => [
      `with ${mark} for missing`,
      CLEAN.replace('2.125,', `2.125,${mark}`),
    ]),
    ...[
      ['10/31/2008', '11/21/2008'],
      ['31.10.2008', '21.11.2008'],
      ['10/31/08', '11/21/08'],
      ['31-Oct-08', '21-Nov-08'],
      ['"October 31, 2008"', '"Fri, Nov 21st 2008"'],
      ['20081031', '20081121'],
      ['2008/10/31', '2008/11/21'],
      ['39752', '39773'],
      ['2008-10-31 00:00:00', '2008-11-21T00:00:00.000Z'],
    ].map(([first, second]) => [`with dates like ${first}`, dated(first, second)]),
  ])('%s', async (_, content) => {
    const { quotes, faults } = await readText(content);
    expect({ quotes, faults }).toEqual({ quotes: EXPECTED, faults: [] });
  });

  test('as a workbook, whose other sheets are listed', async () => {
    const file = workbook({
      README: [['About this file'], ['Made by the desk']],
      Daily: [
        ['Yields'],
        HEADER.split(','),
        [{ date: 39752 }, 2.91, -0.25],
        [{ date: 39773 }, 2.125],
      ],
    });
    const { quotes, notes } = await readText(file, {}, 'book.xlsx');
    expect(quotes).toEqual(EXPECTED);
    expect(notes).toContain('book.xlsx[README]: this sheet is unused');
    await expect(readText(file, { sheet: 'Weekly' })).rejects.toThrow('it has README, Daily');
  });

  test('with its own names, by a mapping', async () => {
    const content = CLEAN.replace(HEADER, 'Tag,UST 5,TII 5');
    await expect(readText(content)).rejects.toThrow(/"UST 5", "TII 5".*--map/);
    const map = { 'ust 5': 'nominal-zero:5y', 'TII 5': 'real-zero:5y' };
    expect((await readText(content, { map })).quotes).toEqual(EXPECTED);
    await expect(readText(content, { map: { Tag: 'real:5y' } })).rejects.toThrow('cannot map');
  });

  test('with times, markets, bids and asks, and 32nds', async () => {
    const { quotes, snapshots, notes } = await readText(
      lines(
        'time,market,ticker,bid,ask,venue',
        '2008-11-21T14:45:00-05:00,us,bond-price:912828HW3,99-16,99-16+,A',
        '2008-11-21T10:00:00Z,EURO,EUSWI5 Curncy,1.25,1.75,B',
        '2008-11-21T10:00:00Z,euro,SX5E Index,2200,2201,B',
      ),
      { map: { 'EUSWI5 Curncy': 'inflation-swap:5y' } },
    );
    expect(quotes).toEqual([
      '2008-11-21T10:00 inflation-swap:5y 1.5',
      '2008-11-21T19:45 bond-price:912828HW3 99.5078125',
    ]);
    expect(snapshots.map(({ market }) => market)).toEqual(['euro', 'us']);
    expect(notes).toContain('unused columns: venue; unused symbols: "SX5E Index"');
  });
});

describe('an ambiguous table stops, and the flag that it names settles it', () => {
  test.each([
    [
      '--date-order',
      lines(HEADER, '03/04/2008,2.9,1.1'),
      { dateOrder: 'dmy' },
      '2008-04-03T21:00 nominal-zero:5y 2.9',
    ],
    [
      '--date-order',
      lines(HEADER, '03/14/2008,2.9,1', '17/03/2008,3,1'),
      { dateOrder: 'mdy' },
      '2008-03-14T21:00 nominal-zero:5y 2.9',
    ],
    [
      '--date-order',
      dated('08-11-20', '08-11-21'),
      { dateOrder: 'ymd' },
      '2008-11-20T22:00 nominal-zero:5y 2.91',
    ],
    [
      '--units',
      lines(HEADER, '2008-11-21,0.0362,0.011'),
      { units: 'decimal' },
      '2008-11-21T22:00 nominal-zero:5y 3.62',
    ],
    [
      '--units',
      lines(HEADER, '2008-11-21,0.12,0.011'),
      { units: 'percent' },
      '2008-11-21T22:00 nominal-zero:5y 0.12',
    ],
    [
      '--units',
      lines(HEADER, '2008-11-21,362,11'),
      { units: 'bp' },
      '2008-11-21T22:00 nominal-zero:5y 3.62',
    ],
    [
      '--units',
      lines('DATE,DGS10', '2008-11-21,0.032'),
      { units: 'decimal' },
      '2008-11-21T22:00 nominal-par:10y 3.2',
    ],
    [
      '--curve',
      lines('Date,5Y,10Y', '2008-11-21,1.5,2'),
      { curve: 'inflation-swap' },
      '2008-11-21T22:00 inflation-swap:5y 1.5',
    ],
    [
      '--curve',
      lines('Date,5 Yr,7 Yr,10 Yr', '2008-11-21,2,2.5,3'),
      { curve: 'nominal-par' },
      '2008-11-21T22:00 nominal-par:5y 2',
    ],
    [
      '--time-zone',
      lines(HEADER, '2008-11-21 3:30 PM,2,1'),
      { timeZone: 'Europe/Paris' },
      '2008-11-21T14:30 nominal-zero:5y 2',
    ],
    [
      '--decimal-mark',
      lines('date,inflation-cap:10y:1', '2008-11-21,"1,013"'),
      { decimalMark: 'point' },
      '2008-11-21T22:00 inflation-cap:10y:1 1013',
    ],
    [
      '--monthly',
      lines('month,real-zero:5y', '2008-11,3.1'),
      { monthly: true },
      '2008-11-28T22:00 real-zero:5y 3.1',
    ],
  ])('%s: %j', async (flag, content, hints, first) => {
    await expect(readText(content)).rejects.toThrow(flag);
    expect((await readText(content, hints)).quotes[0]).toBe(first);
  });

  test('a flag meant for another file does not overrule one that is clear', async () => {
    const { quotes } = await readText(dated('10/31/2008', '11/21/2008'), {
      dateOrder: 'dmy',
      units: 'decimal',
    });
    expect(quotes).toEqual(EXPECTED);
  });
});

describe('a bad cell or row is rejected with its place, and the rest stands', () => {
  test.each([
    ['2008-11-20,abc,', 'nominal-zero:5y: "abc" is not a number'],
    ['2008-11-20,2.9.1,', 'is not a number'],
    ['2008-11-20,0x10,', 'is not a number'],
    ['2008-11-20,291,', '291 is outside -50 to 100'],
    ['2008-02-30,2.9,1', '"2008-02-30" is not a date'],
    ['2008-11-20,2,91,1,1', 'the row has 5 cells and the header 3'],
    ['2008-11-20,2.9', 'the row has 2 cells and the header 3'],
    ['2008-11-21,2.2,', 'is 2.2 here, but 2.125 for the same time'],
  ])('%s', async (row, reason) => {
    const { quotes, faults } = await readText(`${CLEAN}${row}\n`);
    expect(quotes).toEqual(EXPECTED);
    expect(faults).toEqual([expect.stringContaining(reason)]);
    expect(faults[0]).toMatch(/^data\.csv:4: /);
  });
});

test('a misspelt instrument in a long table is rejected, not passed over', async () => {
  const content = lines(
    'date,instrument,value',
    '2008-11-21,real-zero:5y,3',
    '2008-11-21,real-zer:7y,3',
  );
  expect((await readText(content)).faults).toEqual([
    expect.stringContaining('data.csv:3: unknown instrument'),
  ]);
  expect((await readText(content, { map: { 'real-zer:7y': 'ignore' } })).faults).toEqual([]);
});

test.each([
  ['', 'the file is empty'],
  ['<!DOCTYPE html><html><body>Access denied</body></html>', 'a web page'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'save it as xlsx or CSV'],
  [gzipSync(CLEAN).subarray(0, 40), 'the gzip data is cut short'],
  [workbook({ a: [['x']] }).subarray(0, 200), 'damaged workbook'],
  [`${CLEAN}"2008-11-24,2,1\n`, 'data.csv:4: a quotation mark'],
])('a file that is no table is refused: %#', async (content, cause) => {
  await expect(readText(content)).rejects.toThrow(cause);
});
