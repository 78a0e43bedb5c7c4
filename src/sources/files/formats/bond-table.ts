import { InputError } from '../../../market/input-error.js';
import { parseInstrument } from '../../../market/instrument.js';
import type { Bond } from '../../../market/reference-data.js';
import { isMissing, parseNumber } from '../cells/numbers.js';
import { type Context, listed, mapFlag, marketOn, Unrecognised } from '../contents.js';
import type { Grid, Row } from '../open/grid.js';
import { cellOf, groupRows, type Table } from '../table.js';
import { bondDates } from './bond-dates.js';
import { kindReader } from './bond-kinds.js';
import { NoCoupon, readTerms } from './bond-terms.js';
import { cusipOf, identifierReader } from './cusips.js';
import { readQuotes } from './quotes.js';
import type { Series } from './series.js';

const FEDINVEST_HEADER = [
  'CUSIP',
  'SECURITY TYPE',
  'RATE',
  'MATURITY DATE',
  'CALL DATE',
  'BUY',
  'SELL',
  'END OF DAY',
];
/** No Treasury has traded this low, nor yielded this much. */
const LOWEST_PRICE = 20;
const LEFT_OUT: Readonly<Record<string, string>> = {
  floating: 'floating-rate notes',
  callable: 'callable bonds',
  strip: 'STRIPS',
};
const QUOTE_ROLES = ['price', 'value', 'bid', 'ask', 'yield'] as const;

/** FedInvest's own download has no header. */
export function withFedInvestHeader(grid: Grid): Grid {
  const first = grid.rows
    .slice(0, 20)
    .findIndex(({ cells }) => /^(MARKET\sBASED\s\w+|TIPS)$/i.test(cells[1] ?? ''));
  if (first < 0 || grid.rows[first].cells.length < FEDINVEST_HEADER.length) return grid;
  if (grid.rows.slice(0, first).some(({ cells }) => cells.length > 2 && cells[2] !== ''))
    return grid;
  return { ...grid, rows: grid.rows.toSpliced(first, 0, { line: 0, cells: FEDINVEST_HEADER }) };
}

/** Reads a table with a row for each CUSIP: its terms, its price or yield, or both. */
export function readBondTable(table: Table, context: Context): void {
  const { found } = context;
  const { name } = table.grid;
  // Beside a whole set of terms, a column such as "Value" need not be a price.
  const hasQuotes = QUOTE_ROLES.some(
    (role) => table.has(role) && !(role === 'value' && table.has('base-cpi')),
  );
  if (
    table.has('face') &&
    !table.has('maturity') &&
    !table.has('price') &&
    !table.has('yield') &&
    !table.has('bid')
  ) {
    throw new Unrecognised(`${name}: these are positions; give the file with --positions`);
  }
  if (!hasQuotes && !table.has('maturity')) {
    throw new Unrecognised(`${name}: it has CUSIPs, but no maturity, and ${noPrices(table)}`);
  }
  const { bonds, rows } = termsIn(table, priceableRows(table, context), hasQuotes, context);
  if (hasQuotes) {
    const isOfFedInvest = isFedInvest(table);
    const { stamps, settlement } = bondDates(
      table,
      rows,
      isOfFedInvest ? bonds : undefined,
      context,
    );
    const series = quotesOf(table, rows, context).map((one) => ({ ...one, settlement }));
    const market = isOfFedInvest ? marketOn('us-cpi-u', context) : context.market;
    readQuotes(table, series, stamps, { ...context, market });
  }
  for (const bond of bonds) found.bonds.push(bond);
  const unused = table.unused();
  if (unused.length > 0) found.notes.push(`${name}: unused columns: ${listed(unused)}`);
}

function isFedInvest({ header }: Table): boolean {
  const names = header.map((name) => name.toLowerCase().replace(/[\s_.]/g, ''));
  return (
    names.includes('endofday') ||
    ['securitytype', 'buy', 'sell'].every((one) => names.includes(one))
  );
}

function priceableRows(table: Table, { found }: Context): Row[] {
  const [idOf, kindOf] = [identifierReader(table), kindReader(table)];
  const groups = groupRows(table.rows, (row) => LEFT_OUT[kindOf(row) ?? ''] ?? '');
  for (const [kind, rows] of groups) {
    if (kind === '') continue;
    const cusips = listed([...new Set(rows.map(idOf))], 8);
    found.notes.push(`${table.grid.name}: ${kind} are left out: ${cusips}`);
  }
  return groups.get('') ?? [];
}

/** The bonds whose terms are whole, and the rows whose terms are not wrong. A bad list of terms stops. */
function termsIn(
  table: Table,
  given: Row[],
  hasQuotes: boolean,
  { found, hints }: Context,
): { bonds: Bond[]; rows: Row[] } {
  if (!table.has('maturity')) return { bonds: [], rows: given };
  const all = readTerms(table, given, hints);
  const isOfAuctions = table.columnsLike(/auction|announce/i).length > 0;
  const bonds: Bond[] = [];
  const rows = given.filter((row, index) => {
    const terms = all[index];
    if (terms instanceof NoCoupon && isOfAuctions) {
      found.notes.push(`${table.place(row)}: ${terms.message} until its auction, and is left out`);
    } else if (terms instanceof InputError) {
      if (!hasQuotes) throw new InputError(`${table.place(row)}: ${terms.message}`);
      found.reject(table.place(row), terms.message);
    } else if (terms.kind !== 'partial') {
      bonds.push(terms);
    } else if (!hasQuotes) {
      const advice = table.has('base-cpi')
        ? ''
        : `. If this is a list of terms, name its columns with --map 'COLUMN=base-cpi' and the like. If it is a list of prices, ${noPrices(table)}`;
      throw new InputError(`${table.place(row)}: ${terms.lacks}${advice}`);
    }
    return !(terms instanceof InputError);
  });
  return { bonds, rows };
}

function noPrices(table: Table): string {
  const likely = table.columnsLike(/^(?!.*(yield|yld)).*(pri?ce|px|bid|ask|mid|close|last)/i).at(0);
  const example = mapFlag(likely === undefined ? 'COLUMN' : table.header[likely], 'price');
  return `no price column was recognised among ${listed(table.header)}; name it with ${example}, or as bid, ask or yield`;
}

function quotesOf(table: Table, rows: readonly Row[], { found }: Context): Series<'quote'>[] {
  const idOf = identifierReader(table);
  const price = table.column('price') ?? table.column('value');
  const isPrice = price !== undefined || table.has('bid') || table.has('ask');
  const main = isPrice ? price : table.required('yield');
  if (main !== undefined) table.refuseTwin(main, table.roleAt(main) ?? 'price');
  const sides = [table.column('bid'), table.column('ask')];
  // FedInvest prints 0 for a price that it lacks: the close, until the next day, and the buying price of short bonds.
  const isGiven = (cell: string): boolean =>
    !isMissing(cell) && !(isPrice && parseNumber(cell) === 0);
  const cellsOf = (row: Row): string[] =>
    isGiven(cellOf(row, main))
      ? [cellOf(row, main)]
      : sides.map((side) => cellOf(row, side)).filter(isGiven);

  const given = rows.flatMap(cellsOf);
  if (
    isPrice &&
    given.length > 0 &&
    given.every((cell) => (parseNumber(cell) ?? NaN) < LOWEST_PRICE)
  ) {
    throw new InputError(
      `${table.grid.name}: quotes such as ${given[0]} are too low to be prices per 100; if they are yields, give their middle in one column named yield`,
    );
  }

  const unpriced = rows.filter((row) => cellsOf(row).length === 0).map(idOf);
  if (unpriced.length > 0)
    found.notes.push(`${table.grid.name}: no quote is given for ${listed(unpriced)}`);
  return [...groupRows(rows, idOf)].flatMap(([name, group]) => {
    try {
      const instrument = parseInstrument(`bond-${isPrice ? 'price' : 'yield'}:${cusipOf(name)}`);
      const header = main === undefined ? '' : table.header[main];
      return [
        { name, header, rows: group, cellsOf, meaning: { kind: 'quote' as const, instrument } },
      ];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const row of group) found.reject(table.place(row), error.message);
      return [];
    }
  });
}
