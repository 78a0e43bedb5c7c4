import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPositions } from '../../../src/sources/files/read-files.js';
import { readSeries } from '../../../src/sources/files/read-series.js';
import { InputError } from '../../../src/market/input-error.js';
import { scratchFile } from '../../support/cli.js';
import { blsAnswer, lines, readAll, treasuryFeed, workbook } from '../../support/files.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const TABLE = lines(
  'date,nominal-zero:5y,real-zero:5y',
  '10/31/2008,2.91,-0.25',
  '11/21/2008,2.1,',
);
const SHEET =
  '<row r="1"><c r="A1" t="inlineStr"><is><t>date</t></is></c><c r="B1" t="inlineStr"><is><t>DGS5</t></is></c></row><row r="2"><c r="A2" s="1"><v>39752</v></c><c r="B2"><v>2.9</v></c></row>';
const SAMPLES = {
  wide: TABLE,
  long: lines(
    'time,market,instrument,bid,ask',
    '2008-11-21T14:45:00Z,us,bond-price:912828HW3,99-16,99-17',
  ),
  ticks: lines(
    '{"time":"2008-11-21","market":"us","instrument":"real-zero:5y","value":3.6}',
    '{"market":"us","close":"2008-11-21"}',
  ),
  fitted: lines(
    'Note',
    'Date,BETA0,BETA1,BETA2,BETA3,SVENY01,TAU1,TAU2',
    '1975-01-02,4,-2,0,0,2.7358,1,1',
  ),
  xml: treasuryFeed([['2005-03-24', { BC_1YEAR: 2.5, BC_30YEAR: null }]]),
  bls: blsAnswer([
    [2024, 'M13', 305.5],
    [2024, 'M12', 311],
  ]),
  fedInvest: lines(
    '912797AA1,MARKET BASED BILL,0.0,03/26/2026,,0,99.98,0',
    '91282CAA4,TIPS,0.00125,04/15/2027,,99,98.5,0',
  ),
  bonds: lines(
    'cusip,maturity,datedDate,coupon,baseCpi',
    '912828AA1,2013-04-15,2008-04-15,0.00625,211.5',
  ),
  positions: lines('cusip;face', '912828AA1;1.500.000', '912828AA2;(250)'),
  ore: lines(
    '20160205 ZC_INFLATIONCAPFLOOR/PRICE/USCPI/5Y/F/-0.01 0.001',
    '20160205 IR_SWAP/RATE/USD/2D/1D/1Y6M 0.03',
    '20160205 IR_SWAP/RATE/USD/2D/1D/30Y 0.04',
  ),
  tickers: lines(
    'USSWIT5 Curncy,,,USSWIT2 Curncy,',
    'Date,PX_BID,PX_ASK,Date,PX_LAST',
    '3/13/2020,1.4,1.5,3/16/2020,0.7',
  ),
  rowNames: lines('"date" "real.par.5y"', '"1" 2020-03-13 1.5'),
  settled: lines(
    'Settlement: 2026-03-24',
    'ISIN,Coupon,Maturity,Price,Yield',
    'US91282CPH83,1.125,10/15/2030,98.5,1.47',
  ),
  export: lines(
    'In thousands',
    'As Of,Symbol,Name,Side,Quantity,Price,Market Value',
    '2026-03-24,91282CPH8,TIPS,Short,2000,98.5,1979',
    '2026-03-24,,Cash,,15,,15',
  ),
  eurostat: lines(
    'freq,unit,coicop,geo\\TIME_PERIOD\t2025-11 \t2025-12 ',
    'M,I25,TOT_X_TBC,EA\t100.5 \t100.6 p',
    'M,I15,TOT_X_TBC,EA\t128.5 \t128.6',
  ),
  sdmx: lines('unit,coicop,geo,TIME_PERIOD,OBS_VALUE', 'I25,TOT_X_TBC,EA,2025-11,100.5'),
  gzip: gzipSync(TABLE),
  xlsx: workbook({ Daily: SHEET }),
  sheet: SHEET,
};
const TOKENS = [
  ...',;\t\n\r"\'%-.:/<>{}[]\0',
  '0',
  '9',
  '99999',
  '1e999',
  'null',
  '__proto__',
  'date',
  'cpi',
  'cusip',
  '5Y',
  '\xff\xfe',
];

const edit = fc.record({
  at: fc.nat(2_000),
  cut: fc.oneof(fc.nat(3), fc.nat(3), fc.nat(40), fc.constant(0), fc.nat(2_000)),
  text: fc.oneof(
    fc.constant(''),
    fc.constantFrom(...TOKENS),
    fc.string({ unit: 'binary-ascii', maxLength: 3 }),
  ),
});

test.each(Object.entries(SAMPLES))(
  'a damaged %s file gives figures or a refusal',
  async (kind, sample) => {
    const path = scratchFile('fuzzed', '');
    const other = scratchFile('other.csv', lines('DATE,DGS30', '2008-11-03,4'));
    const refusal = (error) => {
      if (!(error instanceof InputError)) throw error;
    };
    const property = fc.asyncProperty(
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      async (edits) => {
        let bytes = Buffer.from(sample);
        for (const { at, cut, text } of edits) {
          const from = at % (bytes.length + 1);
          bytes = Buffer.concat([
            bytes.subarray(0, from),
            Buffer.from(text, 'latin1'),
            bytes.subarray(from + cut),
          ]);
        }
        writeFileSync(path, kind === 'sheet' ? workbook({ Daily: bytes.toString() }) : bytes);
        const market = ['eurostat', 'sdmx'].includes(kind) ? 'euro' : 'us';
        const read = await readAll([path, other], { date: 20_536, market }).catch(refusal);
        const figures = [
          ...(read?.snapshots.flatMap(({ ticks }) =>
            ticks.flatMap(({ time, value }) => [time, value]),
          ) ?? []),
          ...(read?.cpi.flatMap(({ month, value }) => [month, value]) ?? []),
          ...(read?.bonds.flatMap(({ maturity, coupon = 0, baseCpi = 0 }) => [
            maturity,
            coupon,
            baseCpi,
          ]) ?? []),
          ...((await readPositions(path).catch(refusal))?.map(({ face }) => face) ?? []),
        ];
        expect(figures.filter((figure) => !Number.isFinite(figure))).toEqual([]);
        await readSeries(path).catch(refusal);
      },
    );
    await fc.assert(property, { seed: 2008, numRuns: RUNS });
  },
  120_000 + 20 * RUNS,
);
