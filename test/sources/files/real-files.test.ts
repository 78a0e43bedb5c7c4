import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readBonds } from '../../../src/sources/files/read-files.js';
import { readSeries } from '../../../src/sources/files/read-series.js';
import { formatDay, formatMonth } from '../../../src/market/dates.js';
import { readAll } from '../../support/files.js';
import { describeWithHistory, historyFile } from '../../support/history.js';

const REFUSED = {
  'fredgraph_multi_monthly.csv': /monthly means.*--monthly/,
  'treasury_bill_rates_2025.csv': /bill discount rates.*--map/,
};
const format = (name) => historyFile(`us/formats/${name}`);
const rowsOf = (text) =>
  String(text)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));

/** A tidy file by `date instrument`, split without the reader under test. */
function tidy(name) {
  const [header, ...rows] = rowsOf(gunzipSync(readFileSync(historyFile(`us/${name}`))));
  return new Map(
    rows.flatMap((row) =>
      row.flatMap((cell, i) => (i && cell ? [[`${row[0]} ${header[i]}`, Number(cell)]] : [])),
    ),
  );
}

const byKey = ({ quotes }) =>
  quotes
    .map((quote) => quote.split(' '))
    .map(([time, id, value]) => [`${time.slice(0, 10)} ${id}`, Number(value)]);

describeWithHistory("publishers' real files", () => {
  const named = (pattern) => readdirSync(format('')).filter((name) => pattern.test(name));
  const PAR = /^(treasury_par|fred_\w+_D|frb_h15)/;
  const CPI = /cpi/i;

  test('every one is tried below', () => {
    const tried = [
      ...named(PAR),
      ...named(CPI),
      ...named(/^fed(s|invest)/),
      ...Object.keys(REFUSED),
    ];
    expect(tried.sort()).toEqual(named(/./).sort());
  });

  test('par yields lose no figure, and equal the tidy history', async () => {
    const history = tidy('par_yields.csv.gz');
    for (const name of named(PAR)) {
      const read = await readAll([format(name)]);
      const text = readFileSync(format(name), 'utf8');
      const figures = name.endsWith('.xml')
        ? text.match(/<d:[BT]C_\w+(MONTH|YEAR) [^>]*>-?\d/g)
        : text.match(/,-?[\d.]*\d(?=[,\r\n]|$)/g);
      expect([name, read.quotes.length, read.faults]).toEqual([name, figures.length, []]);
      const shared = byKey(read).filter(([key]) => history.has(key));
      expect(shared.length, name).toBeGreaterThan(30);
      expect(
        shared.filter(([key, value]) => history.get(key) !== value),
        name,
      ).toEqual([]);
    }
  });

  test('CPI files equal the tidy CPI, month for month', async () => {
    const history = rowsOf(readFileSync(historyFile('us/cpi_u_nsa.csv'))).slice(1);
    for (const name of named(CPI)) {
      const read = (await readAll([format(name)])).cpi.map(({ month, value }) => [
        formatMonth(month),
        value,
      ]);
      const expected = history.filter(
        ([month, value]) => value && month >= read[0][0] && month <= read.at(-1)[0],
      );
      expect(read, name).toEqual(expected.map(([month, value]) => [month, Number(value)]));
    }
  });

  test('the fitted curves give zero-coupon yields', async () => {
    const history = tidy('zero_yields.csv.gz');
    const real = byKey(await readAll([format('feds200805_head.csv')]));
    expect(real).toHaveLength(20 * 6);
    for (const [key, value] of real) expect(value).toBeCloseTo(history.get(key), 4);

    const [header, first] = rowsOf(readFileSync(format('feds200628_head.csv'))).slice(9);
    const nominal = new Map(byKey(await readAll([format('feds200628_head.csv')])));
    expect(nominal.size).toBe(19 * 7);
    expect(nominal.get('1961-06-14 nominal-zero:7y')).toBe(
      Number(first[header.indexOf('SVENY07')]),
    );
  });

  test('FedInvest gives a price for all but the floating-rate notes', async () => {
    const { quotes, bonds, faults } = await readAll([format('fedinvest_2026-03-24_resaved.csv')]);
    expect([quotes.length, bonds.length, faults]).toEqual([461 - 8, 461 - 8 - 53, []]);
    expect(quotes).toContain('2026-03-24T21:00 bond-price:91282CCA7 100.0625');
    expect(quotes).toContain(
      `2026-03-24T21:00 bond-price:91282CDC2 ${(100.828125 + 100.78125) / 2}`,
    );
    expect(formatDay(Math.max(...bonds.map(({ maturity }) => maturity)))).toBe('2056-02-15');

    const derived = await readAll([format('fedinvest_tips_2026-07-24_derived.csv')]);
    expect([derived.quotes.length, derived.quotes[0]]).toEqual([
      52,
      '2026-07-24T21:00 bond-price:91282CDC2 99.15625',
    ]);
  });

  test.each(Object.entries(REFUSED))('%s is refused', async (name, cause) => {
    await expect(readAll([format(name)])).rejects.toThrow(cause);
  });

  test('the list of TIPS has one bond with no coupon yet', async () => {
    const bonds = await readBonds(historyFile('us/tips_bonds.csv'));
    expect(bonds).toHaveLength(109);
    expect(bonds.filter(({ coupon }) => coupon === undefined).map(({ cusip }) => cusip)).toEqual([
      '91282CRE3',
    ]);
  });

  test.each(['20160205', '20201102', '20250210'])(
    'ORE %s loses no inflation quote',
    async (day) => {
      const path = historyFile(`derivatives/ore_market_${day}.txt`);
      const { quotes, faults } = await readAll([path]);
      const given = readFileSync(path, 'utf8').match(/ZC_INFLATION/g);
      expect([quotes.filter((quote) => quote.includes('inflation')).length, faults]).toEqual([
        given.length,
        [],
      ]);
    },
  );

  test.each([
    ['spf_us_cpi_pct.csv', {}, 'quarter', 'cpi_1y_median', '1981-07-01', 7.8249],
    ['spf_ecb_hicp.csv', {}, 'quarter', 'hicp_1y_mean', '1999-01-01', 1.1539],
    ['stlouis_price_pressures.csv', {}, 'month', 'STLPPMDEF', '1990-01-01', 0.13041442],
    ['cleveland_expected_inflation_pct.csv', {}, 'month', '10', '1982-01-01', 6.1976],
    ['dkw_decomposition_pct.csv', {}, 'day', 'tips.liq.prem.5', '1999-01-04', 2.2284],
    [
      'hrr_disaster_probabilities.csv',
      { area: 'US' },
      'day',
      'zc_lower0_5y',
      '2011-01-03',
      0.0799081,
    ],
    [
      'minneapolis_mpd_inflation.csv',
      { market: 'infl1y' },
      'day',
      'prDec',
      '2010-01-07',
      0.39694619,
    ],
  ])('the outside series in %s', async (name, where, period, column, date, value) => {
    const read = await readSeries(historyFile(`derivatives/${name}`), { where });
    const [first] = read.columns.get(column);
    expect([read.period, formatDay(first.day), first.value]).toEqual([period, date, value]);
  });
});
