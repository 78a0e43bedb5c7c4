import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  mergeReference,
  readBonds,
  readCpi,
  readPositions,
} from '../../../src/sources/files/read-files.js';
import { readSeries } from '../../../src/sources/files/read-series.js';
import { parseDay } from '../../../src/market/dates.js';
import { scratchFile, scratchFolder } from '../../support/cli.js';
import { lines, readAll, readText } from '../../support/files.js';

const tick = (time, value = 1) =>
  JSON.stringify({ time, market: 'us', instrument: 'real-zero:5y', value });
const places = ({ events }) => events.map(({ place }) => place.replace(/[^ ]*\//g, ''));
const file = (...rows) => scratchFile('data.csv', lines(...rows));

describe('files of ticks', () => {
  const ticks = Array.from({ length: 5_000 }, (_, index) => tick(1.2e12 + index, index));

  test.each([
    ['plain', (text) => text],
    ['gzipped', (text) => gzipSync(text)],
    ['with Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('keep every line and its number across chunks: %s', async (_, saved) => {
    const read = await readText(saved(`${ticks.join('\n')}\n\n${ticks[0]}`), {}, 'log');
    expect(read.events.map(({ text }) => text)).toEqual([...ticks, ticks[0]]);
    expect(places(read).slice(-2)).toEqual(['log:5000', 'log:5002']);
  });

  test('are known though their first line is broken', async () => {
    expect(places(await readText(lines('ket":"us"}', ticks[0]), {}, 'log'))).toEqual([
      'log:1',
      'log:2',
    ]);
  });

  test('may be saved as one array over many lines', async () => {
    const saved = JSON.stringify(
      [JSON.parse(ticks[0]), { market: 'us', close: '2008-01-10' }],
      null,
      2,
    );
    const { events } = await readText(saved, {}, 'log.json');
    expect(events.map(({ text }) => text)).toEqual([
      ticks[0],
      '{"market":"us","close":"2008-01-10"}',
    ]);
  });

  test('go on after a line that is too long', async () => {
    const read = await readText(lines(ticks[0], 'x'.repeat(3e6), ticks[1]), {}, 'log');
    expect(read.events.map(({ type, code }) => code ?? type)).toEqual([
      'record',
      'limit',
      'record',
    ]);
    expect(places(read)).toEqual(['log:1', 'log:2', 'log:3']);
  });
});

test('files are merged by time, and rows of one day make one snapshot', async () => {
  const read = await readAll([
    scratchFile(
      'a.jsonl',
      lines(
        tick('2008-11-20T15:00:00Z'),
        '{"market":"us","close":"2008-11-20"}',
        tick(Date.UTC(2008, 10, 24)),
      ),
    ),
    scratchFile('b.jsonl', lines(tick('2008-11-20'), 'broken', tick('2008-11-21T15:00:00Z'))),
    scratchFile('n.csv', lines('DATE,DGS5', '2008-11-21,2.02', '2008-11-19,2.08')),
    scratchFile('r.csv', lines('DATE,DFII5,DGS5', '2008-11-21,3.9,2.02')),
  ]);
  expect(places(read)).toEqual([
    'n.csv:3',
    'a.jsonl:1',
    'b.jsonl:1',
    'b.jsonl:2',
    'a.jsonl:2',
    'b.jsonl:3',
    'n.csv:2',
    'a.jsonl:3',
  ]);
  expect(read.snapshots[1].ticks.map(({ value }) => value)).toEqual([2.02, 3.9]);
  expect(read.snapshots[1].ticks[1].place).toMatch(/r\.csv:2$/);
});

test('a missing file and a folder are named', async () => {
  await expect(readAll(['absent.csv'])).rejects.toThrow('absent.csv: no such file');
  await expect(readAll([scratchFolder()])).rejects.toThrow('this is a folder');
});

describe('a list of bonds', () => {
  const header = 'cusip,maturity,datedDate,coupon,baseCpi';
  const bond = {
    kind: 'tips',
    cusip: '912828AA1',
    maturity: parseDay('2013-04-15'),
    datedDate: parseDay('2008-04-15'),
    baseCpi: 211.5,
  };

  test.each(['0.00625', '0.625', '0.625%'])('may give a coupon as %s', async (coupon) => {
    const path = file(header, `912828aa1,2013-04-15,2008-04-15,${coupon},211.5`);
    expect(await readBonds(path)).toEqual([{ ...bond, coupon: 0.00625 }]);
  });

  test.each(['NaN', '', 'null', '0'])('keeps a new bond whose coupon is %j', async (coupon) => {
    const [read] = await readBonds(
      file(header, `91282CRE3,2036-07-15,2026-07-15,${coupon},333.96974`),
    );
    expect(read).toMatchObject({ cusip: '91282CRE3', baseCpi: 333.96974 });
    expect(read).not.toHaveProperty('coupon');
  });

  test.each([
    ['9.13E+55,2013-04-15,2008-04-15,1,211', 'a spreadsheet took it for a number'],
    ['912828AA2,2003-04-15,2008-04-15,1,211', 'matures before its dated date'],
    ['912828AA2,2013-04-15,2008-04-15,1,', 'has no base CPI'],
    ['912828AA2,2013-04-15,2008-04-15,0.02,211', 'does not fit a column of percentages'],
    ['912828AA1,2013-04-15,2008-04-15,1,212', 'listed twice, and its baseCpi differs'],
  ])('stops at %s', async (row, cause) => {
    await expect(
      readBonds(file(header, '912828AA1,2013-04-15,2008-04-15,1,211', row)),
    ).rejects.toThrow(cause);
  });

  test('given by name stands before one found among the files', () => {
    const merged = mergeReference(
      { bonds: [bond], cpi: [{ month: 2, value: 200 }] },
      {
        bonds: [{ ...bond, baseCpi: 1 }],
        cpi: [
          { month: 2, value: 201 },
          { month: 1, value: 199 },
        ],
      },
    );
    expect(merged).toEqual({
      bonds: [bond],
      cpi: [
        { month: 1, value: 199 },
        { month: 2, value: 200 },
      ],
    });
  });
});

test('a CPI file stops at a bad row, and another kind of file is no CPI', async () => {
  await expect(readCpi(file('month,index', '2008-09,218', '2008-13,216'))).rejects.toThrow(
    'data.csv:3',
  );
  await expect(readCpi(file('month,index', '2008-09,0'))).rejects.toThrow('not an index level');
  await expect(readCpi(file('DATE,DGS5', '2008-11-21,2'))).rejects.toThrow('no monthly CPI');
});

describe('positions', () => {
  test.each([
    [['cusip,face', '912828AA1,1000000', '912828AA2,-250000', '912828AA1,500000']],
    [
      [
        'Rates book',
        '',
        'Par Amount,CUSIP',
        '"$1,500,000.00",912828aa1',
        '"(250,000)",912828AA2',
        'Total,1250000',
      ],
    ],
    [['ISIN;Notional', 'US912828AA10;1.500.000', 'US912828AA28;-250.000']],
    [["912828AA1\t1'500'000", '912828AA2\t-250 000']],
  ])('add up by bond: %j', async (rows) => {
    expect(await readPositions(file(...rows))).toEqual([
      { cusip: '912828AA1', face: 1.5e6 },
      { cusip: '912828AA2', face: -250_000 },
    ]);
  });

  test('stop where an amount could be read two ways', async () => {
    const path = file('cusip;face', '912828AA1;250.000');
    await expect(readPositions(path)).rejects.toThrow(/data\.csv:2.*--decimal-mark/);
    expect(await readPositions(path, { decimalMark: 'comma' })).toEqual([
      { cusip: '912828AA1', face: 250_000 },
    ]);
  });

  test.each([
    ['cusip,face', '912828AA1,', 'is not an amount'],
    ['cusip,face', '912828AA1,plenty', '"plenty" is not an amount'],
    ['cusip,face', '912828AA,5', 'not a CUSIP'],
    ['cusip,face', '912828AA1,1,000,000', 'has 4 cells'],
    ['cusip,face (M)', '912828AA1,5', '--face-unit'],
    ['cusip,held', '912828AA1,5', "--map 'COLUMN=face'"],
  ])('are never dropped: %s then %s', async (header, row, cause) => {
    await expect(readPositions(file(header, row))).rejects.toThrow(cause);
  });
});

describe('a table of dated series', () => {
  const point = (date, value) => ({ day: parseDay(date), value });

  test('gives its columns of numbers by quarter', async () => {
    const { period, columns } = await readSeries(
      file('Survey', 'survey,target,1,10', '1999Q2,2000Mar,1.5,', '1999Q1,1999Dec,1.25,2'),
    );
    expect(period).toBe('quarter');
    expect(Object.fromEntries(columns)).toEqual({
      1: [point('1999-01-01', 1.25), point('1999-04-01', 1.5)],
      10: [point('1999-01-01', 2)],
    });
  });

  test('is named by its header, not by a row of units, and has no total among its rows', async () => {
    const { columns } = await readSeries(
      file('date,a,b', ',points,-', '2011-01-03,1,2', 'Total,1,2'),
    );
    expect(Object.fromEntries(columns)).toEqual({
      a: [point('2011-01-03', 1)],
      b: [point('2011-01-03', 2)],
    });
  });

  test('needs its rows chosen where dates repeat', async () => {
    const path = file('date,area,p', '2011-01-01,US,0.1', '2011-01-01,EA,0.2', '2011-02-01,EA,0.3');
    await expect(readSeries(path)).rejects.toThrow('area=US');
    const { period, columns } = await readSeries(path, { where: { area: 'ea' } });
    expect([period, columns.get('p')]).toEqual([
      'month',
      [point('2011-01-01', 0.2), point('2011-02-01', 0.3)],
    ]);
  });

  test('stops at a bad cell', async () => {
    const path = file('date,p', '2011-01-03,1', '2011-01-04,l.5', '2011-01-05,2');
    await expect(readSeries(path)).rejects.toThrow('data.csv:3: p: "l.5" is not a number');
  });
});

describe('what would be misread', () => {
  test('CPI dated by its release is refused, but not by either end of its month', async () => {
    const dated = (date) => readCpi(file('date,cpi', `${date},216.573`));
    await expect(dated('2008-11-19')).rejects.toThrow(/data.csv:2: .*the CPI of 2008-10 came out/);
    for (const date of ['2008-10-01', '2008-10-31']) {
      expect(await dated(date)).toEqual([{ month: 12 * 2008 + 9, value: 216.573 }]);
    }
  });

  test('a side of zero does not halve a rate', async () => {
    const rows = ['2008-11-21,real-zero:5y,0,2.0', '2008-11-21,real-zero:7y,2.0,2.2'];
    const { quotes, faults } = await readText(lines('date,instrument,bid,ask', ...rows));
    expect(quotes).toEqual(['2008-11-21T22:00 real-zero:7y 2.1']);
    expect(faults).toEqual([expect.stringMatching(/data.csv:2: .*have an empty side/)]);
  });

  test("bonds' yields are not taken for their prices", async () => {
    const table = lines('date,cusip,bid,ask', '2008-11-21,912828HW3,3.12,3.10');
    await expect(readText(table)).rejects.toThrow(/3.12 are too low to be prices/);
  });
});
