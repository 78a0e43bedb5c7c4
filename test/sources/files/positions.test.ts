import { describe, expect, test } from 'vitest';
import { readPositions } from '../../../src/sources/files/read-files.js';
import { scratchFile } from '../../support/cli.js';
import { lines, workbook } from '../../support/files.js';

const [A, B] = ['91282CPH8', '91282CNB3'];
const book = (first, second) => [
  { cusip: A, face: first },
  { cusip: B, face: second },
];
const read = (rows, options = {}) =>
  readPositions(scratchFile('book.csv', lines(...rows)), options);
const expectBook = async (_, ...rows) => expect(await read(rows)).toEqual(book(2e6, 1e6));

test.each([
  ['a header', 'CUSIP,Par ($000)', `${A},2000`, `${B},1000`],
  ['a header with no brackets', 'CUSIP,face_mm', `${A},2`, `${B},1`],
  ['a row of units', 'CUSIP,Par,Value', ",($'000),($mm)", `${A},2000,2`, `${B},1000,1`],
  [
    'a row of units with a label',
    'CUSIP,Value,Par',
    'Units,$mm,$000',
    `${A},2,2000`,
    `${B},1,1000`,
  ],
  [
    'no unit of another column',
    'CUSIP,Par,Price,Market Value ($000)',
    ',,,($000)',
    `${A},2000000,98.5,1979`,
    `${B},1000000,100.6,1027`,
  ],
  ['a title', 'Holdings (in thousands of dollars),', 'CUSIP,Par', `${A},2000`, `${B},1000`],
  ['a title in figures', 'TIPS book 2026; USD 000s', 'CUSIP,Par', `${A},2000`, `${B},1000`],
  ['a footer', 'CUSIP,Par', `${A},2`, `${B},1`, 'All amounts in $ millions'],
  ['a column', 'CUSIP,Par,Unit', `${A},2000,thousands`, `${B},1000,thousands`],
  [
    'no title that only gives a figure',
    '"Net assets $512 million, or 10,000 a share"',
    'CUSIP,Par',
    `${A},2000000`,
    `${B},1000000`,
  ],
])('the unit is read from %s', expectBook);

test.each([
  ['original face', 'CUSIP,Quantity,Original Face', `${A},2009120,2000000`, `${B},1020780,1000000`],
  [
    'par',
    'CUSIP,Principal (inflation-adjusted),Par',
    `${A},2009120,2000000`,
    `${B},1020780,1000000`,
  ],
  [
    'the index ratio',
    'CUSIP,Current Face,Index Ratio',
    `${A},2009120,1.00456`,
    `${B},1020780,1.02078`,
  ],
  [
    'a quantity in whole lots',
    'CUSIP,Quantity,Factor',
    `${A},2000000,1.00456`,
    `${B},1000000,1.02078`,
  ],
])('beside adjusted principal, %s gives the face', expectBook);

test.each([
  ['a side', 'CUSIP,Long/Short,Quantity', `${A},Short,2000000`, `${B},Long,1000000`],
  ['a side and a sign', 'CUSIP,B/S,Quantity', `${A},S,-2000000`, `${B},B,1000000`],
  ['a position in words', 'CUSIP,Position,Par', `${A},short,2000000`, `${B},long,1000000`],
  ['a column of their own', 'CUSIP,Long,Short', `${A},,2000000`, `${B},1500000,500000`],
  [
    'their sign, and not a holding period',
    'CUSIP,Par,Term',
    `${A},-2000000,Long`,
    `${B},1000000,Short`,
  ],
])('shorts are known by %s', async (_, ...rows) => {
  expect(await read(rows)).toEqual(book(-2e6, 1e6));
});

test.each([
  [
    'the newest of several books is taken',
    'As Of,CUSIP,Par',
    `2026-03-23,${A},500000`,
    `2026-03-24,${A},2000000`,
    `2026-03-24,${B},1000000`,
  ],
  [
    'lots are added up',
    'Trade Date,CUSIP,Par',
    `2026-01-05,${A},500000`,
    `2026-02-05,${A},1500000`,
    `2026-02-05,${B},1000000`,
  ],
])('by their dates, %s', expectBook);

describe('an export with other rows', () => {
  test.each([
    [
      "a broker's",
      'Account Number,Account Name,Symbol,Description,Quantity,Last Price,Current Value,Type',
      'X1,Total Return,SPAXX**,HELD IN MONEY MARKET,,,$1520.75,Cash,',
      `X1,Total Return,${A},UNITED STATES TREAS NTS TIPS,2000000,$98.50,"$1,978,983.20",Cash,`,
      `X1,Total Return,${B},UNITED STATES TREAS NTS TIPS,1000000,$100.60,"$1,026,904.68",Cash,`,
      'X1,Total Return,VTIP,VANGUARD SHORT-TERM INFLATION-PROTECTED,12.345,$49.10,$606.14,Cash,',
      'X1,Total Return,Pending Activity,,,,$12.00,,',
      '',
      '"Date downloaded Mar-24-2026 8:45 p.m ET"',
    ],
    [
      "a fund's",
      'Made-up TIPS Bond ETF',
      'Fund Holdings as of,"Mar 24, 2026"',
      'Shares Outstanding,"1,000,000.00"',
      'Name,Asset Class,Notional Value,Par Value,CUSIP,ISIN,Maturity,Accrual Date',
      `TREASURY (CPI) NOTE,Fixed Income,1,"2,000,000.00",${A},US${A}3,"Oct 15, 2030","Oct 15, 2025"`,
      `TREASURY (CPI) NOTE,Fixed Income,1,"1,000,000.00",-,US${B}6,"Apr 15, 2030","Apr 15, 2025"`,
      'TREASURY BILL,Cash,1,"5,000.00",912797TL1,-,"May 05, 2026",-',
      'AGENCY SHARES,Money Market,1,"1,520.75",066922519,US0669225197,-,-',
      'USD CASH,Cash,1,12.50,-,-,-,-',
      'Holdings are subject to change,2026',
    ],
    [
      'one with subtotals',
      'CUSIP,Lot,Par',
      `${A},1,500000`,
      `${A},2,1500000`,
      `${A},Total,2000000`,
      `${B},1,1000000`,
      `${B} Total,,1000000`,
      'Account Total,,3000000',
    ],
    ['one with a bare sum', 'CUSIP,Par', `${A},2000000`, `${B},1000000`, ',3000000'],
    [
      'one with trades below',
      'Account,Symbol,Shares',
      `1,${A},2000000`,
      `1,${B},1000000`,
      'Account,Transaction Type,Symbol,Shares',
      `1,Buy,${A},500000`,
    ],
    ['ISINs with no header', `US${A}3,2000000`, `US${B}6,1000000`],
  ])('gives its TIPS: %s', expectBook);

  test('lists what it leaves out', async () => {
    const notes = [];
    await read(['CUSIP,Name,Par', `${A},TIPS,2000000`, ',Cash,1520.75'], {
      onNote: (note) => notes.push(note),
    });
    expect(notes[0]).toMatch(/rows left out.*line 3 "Cash"/);
  });

  test.each([
    ',TIPS 2030,1000000',
    ',,1000000',
    'see note,,1000000',
    ',TIPS 1.625% USD,1000000',
    '9.12828E+17,,1000000',
  ])('never loses the bond in %j', async (row) => {
    await expect(read(['CUSIP,Name,Par', `${A},TIPS,2000000`, row])).rejects.toThrow(
      /book.csv:3: .* is not a CUSIP/,
    );
  });
});

test.each([
  [
    'counts of bonds',
    '--face-unit 1000',
    { faceUnit: 1000 },
    book(20_000, 7_000),
    `${A},20`,
    `${B},7`,
  ],
  [
    'round counts',
    '--face-unit 1000',
    { faceUnit: 1000 },
    book(2e6, 1e6),
    'CUSIP,Number of Bonds',
    `${A},2000`,
    `${B},1000`,
  ],
  [
    'values a thousand times too large',
    '--face-unit 1000',
    { faceUnit: 1000 },
    book(2e6, 1e6),
    'CUSIP,Quantity,Price,Market Value',
    `${A},2000,98.5,1978983`,
    `${B},1000,100.6,1026905`,
  ],
  ['M', '--face-unit', { faceUnit: 1e6 }, book(2e6, 1e6), 'CUSIP,Par (M)', `${A},2`, `${B},1`],
  [
    'a unit of something else',
    '--face-unit',
    { faceUnit: 1 },
    book(2e6, 1e6),
    'Market values in thousands',
    'CUSIP,Par',
    `${A},2000000`,
    `${B},1000000`,
  ],
  [
    'adjusted principal',
    "--map 'Quantity=face'",
    { map: { Quantity: 'face' } },
    book(2009120, 1020780),
    'CUSIP,Quantity,Price,Market Value',
    `${A},2009120,98.5,1978983.2`,
    `${B},1020780,100.6,1026904.68`,
  ],
  [
    'two amounts',
    "--map 'Quantity=face'",
    { map: { Quantity: 'face' } },
    book(2e6, 1e6),
    'CUSIP,Principal,Quantity',
    `${A},1970000,2000000`,
    `${B},1006000,1000000`,
  ],
  [
    'dates that may be of books',
    "--map 'Date=date'",
    { map: { Date: 'date' } },
    book(2e6, 1e6),
    'Date,CUSIP,Par',
    `2026-03-23,${A},500000`,
    `2026-03-24,${A},2000000`,
    `2026-03-24,${B},1000000`,
  ],
  [
    'or of lots',
    "--map 'Date=ignore'",
    { map: { Date: 'ignore' } },
    book(2.5e6, 1e6),
    'Date,CUSIP,Par',
    `2026-03-23,${A},500000`,
    `2026-03-24,${A},2000000`,
    `2026-03-24,${B},1000000`,
  ],
  [
    'a side under another name',
    "--map 'Way=side'",
    { map: { Way: 'side' } },
    book(-2e6, 1e6),
    'CUSIP,Way,Par',
    `${A},S,2000000`,
    `${B},L,1000000`,
  ],
  [
    'a long with a minus',
    "--map 'Side=ignore'",
    { map: { Side: 'ignore' } },
    book(-2e6, 1e6),
    'CUSIP,Side,Par',
    `${A},Long,-2000000`,
    `${B},Long,1000000`,
  ],
  [
    'a closed position',
    "--map 'Status=ignore'",
    { map: { Status: 'ignore' } },
    book(2e6, 1e6),
    'CUSIP,Status,Par',
    `${A},Closed,2000000`,
    `${B},Open,1000000`,
  ],
])('a doubt stops it: %s, until %s', async (_, flag, hints, expected, ...rows) => {
  await expect(read(rows)).rejects.toThrow(flag);
  expect(await read(rows, hints)).toEqual(expected);
});

test.each([
  ['heading of short positions', 'CUSIP,Par', `${B},1000000`, 'Short positions,', `${A},2000000`],
  [
    'books as of 2026-03-23 and 2026-03-24',
    'As of 2026-03-23',
    'CUSIP,Par',
    `${A},500000`,
    'As of 2026-03-24',
    'CUSIP,Par',
    `${A},2000000`,
  ],
  ['is named as principal after indexing', 'CUSIP,Inflation-Adjusted Principal', `${A},2009100`],
])('it stops at what no flag can mend: %s', async (cause, ...rows) => {
  await expect(read(rows)).rejects.toThrow(cause);
});

test('two sheets with one bond are not added up', async () => {
  const sheet = (face) => [
    ['CUSIP', 'Par'],
    [A, face],
  ];
  const path = scratchFile('book.xlsx', workbook({ February: sheet(5e5), March: sheet(2e6) }));
  await expect(readPositions(path)).rejects.toThrow('--sheet');
  expect(await readPositions(path, { sheet: 'March' })).toEqual([{ cusip: A, face: 2e6 }]);
});

test.each([
  [
    'as-of dates that are day numbers',
    'As Of,CUSIP,Par',
    `46104,${A},500000`,
    `46105,${A},2000000`,
    `46105,${B},1000000`,
  ],
  [
    'original face under a longer name',
    'CUSIP,Quantity,Orig. Par Amount',
    `${A},2009100,2000000`,
    `${B},1020800,1000000`,
  ],
])('it reads %s', expectBook);

test.each([
  ['Scale: 1000', 'CUSIP,Par', `${A},2000`, `${B},1000`],
  ['MM USD', 'CUSIP,Par', `${A},2`, `${B},1`],
  ['TIPS book', 'CUSIP,Face (kUSD)', `${A},2000`, `${B},1000`],
  ['TIPS book', 'CUSIP,Par', ',1000s', `${A},2000`, `${B},1000`],
  ['Trusted by millions of investors', 'CUSIP,Par', `${A},2000000`, `${B},1000000`],
  ['Short Bond Fund', 'CUSIP,Par', `${A},2000000`, `${B},1000000`],
  ['Book', 'CUSIP,Par,Denomination', `${A},2000000,1000`, `${B},1000000,1000`],
  ['Book', 'CUSIP,Face,Unindexed Face', `${A},2009120,2000000`, `${B},1020780,1000000`],
  ['Book', 'CUSIP,Par,Account', `${A},2000000,X`, `${A},2000000,All accounts`, `${B},1000000,X`],
])('the face is right under the title %j and the header %j', async (...rows) => {
  expect(await read(rows)).toEqual(book(2e6, 1e6));
});

test.each([
  ["CUSIPs as R's row names", '"face"', `"${A}" 2e+06`, `"${B}" 1e+06`],
  [
    'holdings above trades that have a fuller header',
    'Account,Symbol,Shares',
    `1,${A},2000000`,
    `1,${B},1000000`,
    'Account,Trade Date,Settlement Date,Transaction Type,Symbol,Shares',
    `1,2026-01-05,2026-01-06,Buy,${A},500000`,
  ],
])('it reads %s', expectBook);

test.each([
  ['Is Long', 'FALSE', 'TRUE'],
  ['Is Short', 'Y', 'N'],
  ['Dir', '-1', '1'],
  ['Position Type', 'S', 'L'],
  ['Flag', 'SH', 'LG'],
])('a column %j of %s and %s stops it, until it is mapped', async (name, short, long) => {
  const rows = [`CUSIP,${name},Par`, `${A},${short},2000000`, `${B},${long},1000000`];
  await expect(read(rows)).rejects.toThrow(`--map '${name}=side'`);
  expect(await read(rows, { map: { [name]: 'side' } })).toEqual(book(-2e6, 1e6));
});

test.each([
  ['--face-unit', 'All figures USD m', 'CUSIP,Par', `${A},200`],
  ['--face-unit', 'Fund size (millions),512', 'CUSIP,Par', `${A},2000000`],
  ['--face-unit', 'CUSIP,Par', ',(# of bonds)', `${A},2000`],
  ['--face-unit', 'CUSIP,Quantity', `${A},2000`],
  ['--face-unit', 'CUSIP,Par,Market Value', `${A},20000,19789830`],
  ["--map 'Quantity=face'", 'CUSIP,Quantity,Par Value', `${A},2000,1000`],
  ["--map 'Par (today)=face'", 'CUSIP,Par (prior),Par (today)', `${A},1500000,2000000`],
  ['whole market value', 'CUSIP,Quantity,Price,Value', `${A},2009100,98.5,1978963.5`],
  ['after indexing', 'CUSIP,Par', `${A},2009100`, 'Principal is adjusted for inflation'],
  ['heading of short', 'CUSIP,Par', `${B},1000000`, 'Securities Sold Short (3%),', `${A},2000000`],
  [
    "--map 'Effective Date=date'",
    'Effective Date,CUSIP,Par',
    `2026-03-23,${A},500000`,
    `2026-03-24,${A},2000000`,
  ],
  [
    '"X" has no rows as of 2026-03-24',
    'As Of,Account,CUSIP,Par',
    `2026-03-23,X,${A},2000000`,
    `2026-03-24,Y,${B},1000000`,
  ],
  [
    'books as of 03/23/2026 and 03/24/2026',
    ...['Positions 03/23/2026', 'CUSIP,Par', `${A},500000`],
    ...['Positions 03/24/2026', 'CUSIP,Par', `${A},2000000`],
  ],
])('it stops with %s at %j', async (cause, ...rows) => {
  await expect(read(rows)).rejects.toThrow(cause);
});
