import { describe, expect, test } from 'vitest';
import {
  mergeReference,
  readBonds,
  readCpi,
  readNamedReference,
} from '../../../src/sources/files/read-files.js';
import { formatMonth } from '../../../src/market/dates.js';
import { scratchFile } from '../../support/cli.js';
import { lines, readAll, workbook } from '../../support/files.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { feed, tick, watchOf } from '../../support/monitors.js';

const file = (...rows) => scratchFile('cpi.csv', lines(...rows));
const listed = (cpi) => cpi.map(({ month, value }) => `${formatMonth(month)} ${value}`);

describe("the CPI and the bonds' base CPI", () => {
  // 300 + (14 / 31) × 3.1 is the reference CPI of 15 October.
  const bonds = () =>
    scratchFile(
      'tips.csv',
      lines(
        'cusip,maturity,datedDate,coupon,baseCpi',
        '91282CAA1,2030-10-15,2025-10-15,1.125,301.4',
      ),
    );
  const scaled = (factor) =>
    file('month,index', `2025-07,${300 * factor}`, `2025-08,${303.1 * factor}`);

  test('may differ by rounding', async () => {
    const { cpi } = await readNamedReference({ bonds: bonds(), cpi: scaled(1.0002) }, {});
    expect(cpi).toHaveLength(2);
  });

  test.each([
    ['another base', 0.31],
    ['the chained index', 0.555],
    ['a seasonal adjustment', 0.997],
  ])('show %s', async (_, factor) => {
    await expect(readNamedReference({ bonds: bonds(), cpi: scaled(factor) }, {})).rejects.toThrow(
      /cpi.csv: this is not the index of the TIPS in .*91282CAA1, whose base CPI is 301.4/,
    );
  });

  test('show it when the CPI comes as ticks', async () => {
    const watch = watchOf('afns-cv/us-2025', { reference: { bonds: await readBonds(bonds()) } });
    const prints = [181.5, 305].map((value) => tick('2026-03-11', 'cpi:2026-02', value));
    expect(feed(watch, prints).rejections).toMatchObject([
      {
        code: 'cpi-conflict',
        reason: expect.stringContaining('181.5 is too far from the base CPI'),
      },
    ]);
  });

  test('show it with no month in common, and when the CPI is among the other files', async () => {
    const among = await readAll([file('month,index', '2026-02,181.5')]);
    const named = { bonds: await readBonds(bonds()) };
    expect(() => mergeReference(named, among)).toThrow('181.5, is too far from the base CPI');
  });
});

describeWithHistory('real history', () => {
  test('every TIPS agrees with the CPI', async () => {
    const notes = [];
    const paths = { bonds: historyFile('us/tips_bonds.csv'), cpi: historyFile('us/cpi_u_nsa.csv') };
    await readNamedReference(paths, { onNote: (note) => notes.push(note) });
    expect(notes.filter((note) => note.includes('base CPI'))).toEqual([]);
  });
});

test.each([
  ['the chained index', 'Chained Consumer Price Index for All Urban Consumers', 'month,index'],
  ['another base', 'CPI-U (2025=100)', 'month,index'],
  ['another base', 'month,CPI (2015 = 100)'],
  ['seasonally adjusted', 'month,CPI (SA)'],
  ['wage earners', 'CPI for Urban Wage Earners and Clerical Workers', 'month,cpi'],
  ['food or energy', 'All items less food and energy', 'month,index'],
  ['not the level of all-items CPI-U', 'DATE,SUUR0000SA0'],
  ['not the level of all-items CPI-U', 'Series Id:,SUUR0000SA0', 'Date,Value'],
  ['seasonally adjusted', 'CPI-U SA', 'date,value'],
  ['another base', 'Base year 2015', 'month,index'],
  ['another price index', 'Producer Price Index', 'month,index'],
])('a title or header that shows %s is refused', async (cause, ...top) => {
  await expect(readCpi(file(...top, '2026-01,181', '2026-02,182'))).rejects.toThrow(cause);
});

test('the right title is not, and --map overrules a wrong one', async () => {
  const right = file('CPI-U; Not Seasonally Adjusted; 1982-84=100', 'month,index', '2026-01,325');
  expect(await readCpi(right)).toHaveLength(1);
  expect(
    await readCpi(file('Chained', 'month,index', '2026-01,181'), { map: { index: 'cpi' } }),
  ).toHaveLength(1);
});

describe('the HICP', () => {
  const euro = async (path, options = {}) =>
    listed(await readCpi(path, { market: 'euro', ...options }));
  const AREA = 'Euro area (EA11-1999, EA12-2001, EA20-2023, EA21-2026)';

  test.each([
    [
      "the ECB's portal",
      '"DATE","TIME PERIOD","HICP - All-items excluding tobacco (ICP.M.U2.N.X02200.4.INX)"',
      '"2025-11-30","2025Nov","100.5"',
      '"2025-12-31","2025Dec","100.65"',
    ],
    [
      "the ECB's API",
      'KEY,FREQ,REF_AREA,ICP_ITEM,TIME_PERIOD,OBS_VALUE,OBS_STATUS',
      'HICP.M.U2.N.X02200.4D0.INX,M,U2,X02200,2025-11,100.5,A',
      'HICP.M.U2.N.X02200.4D0.INX,M,U2,X02200,2025-12,100.65,A',
      'HICP.M.U2.N.000000.4D0.INX,M,U2,000000,2025-12,100.7,A',
    ],
    [
      "the ECB's older files",
      'Data Source in SDW: null',
      ',ICP.M.U2.N.X02200.4.INX',
      ',"Euro area (changing composition) - HICP"',
      'Collection:,Average of observations through period (A)',
      'Period\\Unit:,[2015 = 100]',
      '2025Dec,100.65',
      '2025Nov,100.5',
    ],
    [
      "Eurostat's CSV",
      'DATAFLOW,LAST UPDATE,freq,unit,coicop18,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG',
      ...[
        'I25,TOT_X_TBC,EA,2025-11,100.5,',
        'I25,TOT_X_TBC,EA,2025-12,100.65,p',
        'I25,TOT_X_TBC,EA20,2025-12,100.6,',
        'I25,TOT_X_TBC,DE,2025-12,100.1,',
        'I25,TOTAL,EA,2025-12,100.7,',
        'RCH_A,TOT_X_TBC,EA,2025-12,1.9,',
        'I15,TOT_X_TBC,EA,2025-12,128.9,',
      ].map((row) => `ESTAT:PRC_HICP_MINR(1.0),04/02/26 11:00:00,M,${row}`),
    ],
    [
      'its CSV with labels',
      'freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE',
      `Monthly,"Index, 2025=100",Overall index excluding tobacco,"${AREA}",2025-11,100.5`,
      `Monthly,"Index, 2025=100",Overall index excluding tobacco,"${AREA}",2025-12,100.65`,
    ],
    [
      'its TSV',
      'freq,unit,coicop,geo\\TIME_PERIOD\t2025-11 \t2025-12 \t2026-01 ',
      'M,I25,CP00,EA\t100.6 \t100.7 \t: ',
      'M,I25,TOT_X_TBC,EA\t100.5 \t100.65 p\t: ',
    ],
    [
      'a row of months beside a title',
      'TITLE,KEY,2025-11,2025-12',
      'HICP,ICP.M.U2.N.X02200.4.INX,100.5,100.65',
    ],
    ['a row of months', 'series,2025M11,2025M12', 'HICPXT,100.5,100.65'],
  ])('from %s', async (_, ...rows) => {
    expect(await euro(file(...rows))).toEqual(['2025-11 100.5', '2025-12 100.65']);
  });

  test("from the sheet of Eurostat's workbook that holds it", async () => {
    const sheet = (item, first) => [
      ['Dataset:', 'HICP - monthly data (index) [prc_hicp_midx]'],
      ['Unit of measure', '', 'Index, 2015=100'],
      ['Classification of individual consumption by purpose (COICOP)', '', item],
      ['TIME', '2025-11', '', '2025-12', ''],
      ['GEO (Labels)'],
      [AREA, first, '', 128.9, 'p'],
      ['Belgium', 135, '', ':', ''],
      ['Special value'],
    ];
    const book = workbook({
      Summary: [['HICP - monthly data (index)']],
      'Sheet 1': sheet('All-items HICP', 129.3),
      'Sheet 2': sheet('Overall index excluding tobacco', 128.7),
    });
    expect(await euro(scratchFile('hicp.xlsx', book))).toEqual(['2025-11 128.7', '2025-12 128.9']);
  });

  test('for all items is refused, unless the user insists', async () => {
    const ecb = file('DATE,HICP - Overall index (ICP.M.U2.N.000000.4.INX)', '2025-12-31,129');
    await expect(euro(ecb)).rejects.toThrow(
      "--map 'HICP - Overall index (ICP.M.U2.N.000000.4.INX)=cpi'",
    );
    expect(await euro(ecb, { map: { 'ICP.M.U2.N.000000.4.INX': 'cpi' } })).toEqual(['2025-12 129']);
    const eurostat = file('unit,coicop,geo\\time\t2025M12', 'I15,CP00,EA\t129');
    await expect(euro(eurostat)).rejects.toThrow("--map 'CP00=cpi'");
    expect(await euro(eurostat, { map: { CP00: 'cpi' } })).toEqual(['2025-12 129']);
  });

  test('on two bases is joined by a month that they share', async () => {
    const old = file('month,HICPXT', '2025-11,124', '2025-12,125');
    const { cpi, notes } = await readAll(
      [old, file('month,HICPXT', '2025-12,100', '2026-01,99.5')],
      { market: 'euro' },
    );
    expect(listed(cpi)).toEqual(['2025-11 99.2', '2025-12 100', '2026-01 99.5']);
    expect(notes).toContain('multiplied by 0.800000');
  });

  test("that jumps to the new base in 2026 is joined by 2025's mean, if it has that whole year", async () => {
    const year = Array.from({ length: 12 }, (_, month) => `2025-${month + 1},${119.5 + month}`);
    const joined = await euro(file('month,HICPXT', ...year, '2026-01,104'));
    expect([joined[0], ...joined.slice(-2)]).toEqual([
      '2025-01 95.6',
      '2025-12 104.4',
      '2026-01 104',
    ]);
    await expect(euro(file('month,HICPXT', ...year.slice(1), '2026-01,104'))).rejects.toThrow(
      'To join two bases',
    );
  });
});

test.each([
  ['no name', {}, 'date,value', '2026-01-01,325.252'],
  [
    'a title that denies adjustment',
    {},
    'Non seasonally adjusted',
    'month,index',
    '2026-01,325.252',
  ],
  [
    "the BLS's column format",
    {},
    'Series Id:,CUUR0000SA0',
    'Year,Period,Label,Observation Value',
    '2026,M01,2026 Jan,325.252',
  ],
  [
    "Eurostat's codes beside their labels",
    { market: 'euro' },
    'freq,Time frequency,unit,Unit of measure,coicop18,geo,TIME_PERIOD,Time,OBS_VALUE',
    'M,Monthly,I25,"Index, 2025=100",TOT_X_TBC,EA,2026-01,,325.252',
  ],
])('the index is read with %s', async (_, options, ...rows) => {
  expect(listed(await readCpi(file(...rows), options))).toEqual(['2026-01 325.252']);
});
