import { describe, expect, test } from 'vitest';
import { readBonds } from '../../../src/sources/files/read-files.js';
import { parseDay } from '../../../src/market/dates.js';
import { scratchFile } from '../../support/cli.js';
import { lines, readText } from '../../support/files.js';

const bondsIn = (...rows) => readBonds(scratchFile('list.csv', lines(...rows)));
const kinds = (bonds) => bonds.map(({ cusip, kind }) => `${cusip} ${kind}`);

describe('a list of auctions', () => {
  const header =
    'cusip,security_type,auction_date,maturity_date,dated_date,original_dated_date,int_rate,ref_cpi_on_dated_date,floating_rate,inflation_index_security';
  const tips = '91282CAA1,Note,2025-10-23,2030-10-15,2025-10-15,null,1.125000,323.467100,No,Yes';

  test('loses its floating-rate and unsold notes, and a reopening is the same bond', async () => {
    const bonds = await bondsIn(
      header,
      tips,
      '91282CAA1,Note,2026-06-18,2030-10-15,2026-04-15,2025-10-15,1.125000,323.467100,No,Yes',
      '91282CAA2,Note,2026-01-28,2028-01-31,2026-01-31,null,null,null,Yes,No',
      '91282CAA3,Note,2026-01-12,2029-01-15,2026-01-15,null,3.500000,null,No,No',
      '91282CAA4,Note,2026-12-28,2028-12-31,2026-12-31,null,null,null,No,No',
      '912797AA5,Bill,2026-01-12,2026-04-16,null,null,null,null,No,No',
    );
    expect(kinds(bonds)).toEqual(['91282CAA1 tips', '91282CAA3 nominal', '912797AA5 nominal']);
    expect(bonds[0].datedDate).toBe(parseDay('2025-10-15'));
  });

  test("may be TreasuryDirect's JSON", async () => {
    const record = {
      securityType: 'Note',
      maturityDate: '2030-10-15T00:00:00',
      datedDate: '2025-10-15T00:00:00',
    };
    const file = JSON.stringify([
      {
        cusip: '91282CAA1',
        ...record,
        interestRate: '1.125000',
        refCpiOnDatedDate: '323.4671',
        tips: 'Yes',
        type: 'TIPS',
      },
      {
        cusip: '91282CAA2',
        ...record,
        interestRate: '',
        refCpiOnDatedDate: '',
        tips: 'No',
        type: 'FRN',
      },
    ]);
    expect(kinds(await readBonds(scratchFile('list.json', file)))).toEqual(['91282CAA1 tips']);
  });

  test.each([
    ['a flag', header, tips.replace('323.467100', 'null')],
    [
      'its description',
      'cusip,type,description,maturity,coupon,baseCpi',
      '91282CAA1,Note,TII 1 1/8 10/15/30,2030-10-15,1.125,',
    ],
    [
      'a second type',
      'cusip,securityType,type,maturity,coupon,baseCpi',
      '91282CAA1,Note,TIPS,2030-10-15,1.125,',
    ],
    [
      'its dates',
      'cusip,type,maturity,datedDate,coupon',
      '91282CAA1,Note,2030-10-15,2025-10-15,1.125',
    ],
    [
      'its neighbours',
      'cusip,type,maturity,datedDate,coupon,baseCpi',
      '912810AA2,Bond,2055-02-15,2025-02-15,2.375,315.5',
      '912810AA1,Bond,2056-02-15,2026-02-15,2.375,',
    ],
  ])(
    'a TIPS with no base CPI is known by %s, and is not taken for a nominal bond',
    async (_, ...rows) => {
      await expect(bondsIn(...rows)).rejects.toThrow(
        /list.csv:\d: \w+AA1 .*TIPS, but (has )?no base CPI/,
      );
    },
  );
});

describe('a list of prices', () => {
  const read = (...rows) => readText(lines(...rows), { date: parseDay('2026-03-24') });

  test.each([
    ['Cusip,Coupon,Maturity Date,Price Bid,Price Ask', '91282CPH8,1.125,10/15/2030,98.50,98.75'],
    ['Symbol,Bid Price,Offer Price', '91282CPH8,98-16,98-24'],
    ['ISIN,PX_LAST', 'US91282CPH83,98.625'],
    ['CUSIP,ISIN,Price (dirty),Mid Price', ',US91282CPH83,99.1,98.625'],
    [
      'Security,Description,Type,Maturity,Coupon,Close',
      '91282CPH8 Govt,TSY INFL IX N/B,Note,2030-10-15,1.125,98.625',
    ],
  ])('may be headed %s', async (...rows) => {
    expect(await read(...rows)).toMatchObject({
      quotes: ['2026-03-24T21:00 bond-price:91282CPH8 98.625'],
      bonds: [],
      faults: [],
    });
  });

  test('whose price column is not known says so', async () => {
    await expect(
      read('Cusip,Coupon,Maturity,Eval Px', '91282CPH8,1.125,10/15/2030,98.5'),
    ).rejects.toThrow(/no price column was recognised.*--map 'Eval Px=price'/);
  });
});

test('a spread or a JSON flag shows a floating-rate note, and a base CPI of 0 is none', async () => {
  const terms = { type: 'Note', maturity: '2028-01-31', datedDate: '2026-01-31', baseCpi: 0 };
  const file = JSON.stringify([
    { cusip: '91282CAA1', ...terms, coupon: 4, floatingRate: false },
    { cusip: '91282CAA2', ...terms, floatingRate: true },
    { cusip: '91282CAA3', ...terms, spread: 0.1 },
  ]);
  expect(kinds(await readBonds(scratchFile('list.json', file)))).toEqual(['91282CAA1 nominal']);
});
