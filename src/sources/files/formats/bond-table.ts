import { basename } from 'node:path';
import { type Day, formatDay } from '../../../market/dates.js';
import { InputError } from '../../../market/input-error.js';
import { parseInstrument } from '../../../market/instrument.js';
import type { Bond } from '../../../market/reference-data.js';
import { readDates } from '../cells/date-column.js';
import { parseStamp } from '../cells/date-spellings.js';
import { isMissing, parseNumber } from '../cells/numbers.js';
import { type Context, listed, marketOn, Unrecognised } from '../contents.js';
import type { Grid, Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { cusipOf, readTerms } from './bond-terms.js';
import { groupRows, stampsOf } from './dated-table.js';
import { readQuotes } from './quotes.js';
import { type Settlement, settlementColumn, settlementRule } from './settlement.js';
import type { Series, Stamps } from './series.js';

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
const DATE_IN_TEXT =
  /\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|[a-z]{3,9}\.? \d\d?, ?\d{4}|\d\d?[ -][a-z]{3,9}[ -]\d{4}/gi;

/** FedInvest's own download has no header. */
export function withFedInvestHeader(grid: Grid): Grid {
  const first = grid.rows
    .slice(0, 20)
    .findIndex(({ cells }) => /^(MARKET BASED \w+|TIPS)$/i.test(cells[1] ?? ''));
  if (first < 0 || grid.rows[first].cells.length < FEDINVEST_HEADER.length) return grid;
  if (grid.rows.slice(0, first).some(({ cells }) => cells.length > 2 && cells[2] !== ''))
    return grid;
  return { ...grid, rows: grid.rows.toSpliced(first, 0, { line: 0, cells: FEDINVEST_HEADER }) };
}

/** Reads a table with a row for each CUSIP: its terms, its price or yield, or both. */
export function readBondTable(table: Table, context: Context): void {
  const { found, hints } = context;
  const { name } = table.grid;
  const hasQuotes = table.has('price') || table.has('yield') || table.has('bid');
  const rows = priceableRows(table, context);
  if (!hasQuotes && !table.has('maturity') && table.has('face')) {
    throw new Unrecognised(`${name}: these are positions; give the file with --positions`);
  }
  if (!hasQuotes) table.required('maturity');
  const terms = table.has('maturity') ? readTerms(table, rows, hints) : [];
  const bonds: Bond[] = [];
  const sound = rows.filter((row, index) => {
    const bond = terms[index];
    if (!hasQuotes && (!bond || bond instanceof InputError)) {
      const lacking =
        'a TIPS needs its dated date and base CPI, and any other bond a type such as "note"';
      throw new InputError(
        `${table.place(row)}: ${bond?.message ?? `${lacking}; --map 'COLUMN=base-cpi' and the like name columns`}`,
      );
    }
    if (bond instanceof InputError) found.reject(table.place(row), bond.message);
    else if (bond) bonds.push(bond);
    return !(bond instanceof InputError);
  });
  if (hasQuotes) {
    const dateColumn = table.column('date') ?? table.column('time');
    const inColumn = settlementColumn(table, context);
    const inTitle = daysInTitle(table, hints.dateOrder).settlement;
    const stated = (row: Row): Day | undefined => inColumn.get(row) ?? inTitle;
    const settled = new Set(table.rows.map(stated));
    const trade =
      dateColumn === undefined
        ? oneDay(table, bonds, settled.size === 1 ? [...settled][0] : undefined, context)
        : undefined;
    const stamps: Stamps =
      trade === undefined
        ? stampsOf(table, dateColumn ?? 0, context)
        : new Map(table.rows.map((row) => [row, { period: 'day', day: trade }]));
    const published = isFedInvest(table) ? fedInvestSettlement(table) : undefined;
    const settlement = settlementRule(table, sound, { stated, published, trade }, context);
    const series = quotesOf(table, sound, context).map((one) => ({ ...one, settlement }));
    const market = isFedInvest(table) ? marketOn('us-cpi-u', context) : context.market;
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

/** FedInvest's buy and sell prices settle on the day itself, and its end-of-day price on the next. */
function fedInvestSettlement(table: Table): Settlement {
  const endOfDay = table.column('price');
  return (row, trade) => (parseNumber(cellOf(row, endOfDay)) ? undefined : trade);
}

function priceableRows(table: Table, { found }: Context): Row[] {
  const [cusip, type, call] = [
    table.required('cusip'),
    table.column('type'),
    table.column('call-date'),
  ];
  const groups = groupRows(table.rows, (row) => {
    if (/frn|floating/i.test(cellOf(row, type))) return 'floating-rate notes';
    return isMissing(cellOf(row, call)) ? '' : 'callable bonds';
  });
  for (const [kind, rows] of groups) {
    if (kind === '') continue;
    const cusips = listed(
      rows.map((row) => cellOf(row, cusip)),
      8,
    );
    found.notes.push(`${table.grid.name}: ${kind} are left out: ${cusips}`);
  }
  return groups.get('') ?? [];
}

function quotesOf(table: Table, rows: readonly Row[], { found }: Context): Series<'quote'>[] {
  const [cusip, price] = [table.required('cusip'), table.column('price')];
  const isPrice = price !== undefined || table.has('bid');
  const main = isPrice ? price : table.required('yield');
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

  const unpriced = rows.filter((row) => cellsOf(row).length === 0).map((row) => cellOf(row, cusip));
  if (unpriced.length > 0)
    found.notes.push(`${table.grid.name}: no quote is given for ${listed(unpriced)}`);
  return [...groupRows(rows, (row) => cellOf(row, cusip))].flatMap(([name, group]) => {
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

/** Dates a list of prices by the user's word, its title or its file's name. */
function oneDay(
  table: Table,
  bonds: readonly Bond[],
  settlement: Day | undefined,
  { hints, found }: Context,
): Day {
  const { name } = table.grid;
  const titled = hints.date === undefined ? daysInTitle(table, hints.dateOrder).trade : undefined;
  const named = /(?<!\d)(\d{4})[-_]?(\d\d)[-_]?(\d\d)(?!\d)/.exec(basename(name));
  const inName = parseStamp(named?.slice(1).join('-') ?? '', 'ymd')?.day;
  const day = hints.date ?? titled ?? inName ?? settlement;
  if (day === undefined) {
    throw new InputError(
      `${name}: these prices carry no date; give it with --date YYYY-MM-DD, or put it in the file's name`,
    );
  }
  const matured = bonds.find(({ maturity }) => maturity < day);
  if (matured && isFedInvest(table)) {
    throw new InputError(
      `${name}: these cannot be the prices of ${formatDay(day)}, since ${matured.cusip} matured on ${formatDay(matured.maturity)}; give their day with --date YYYY-MM-DD`,
    );
  }
  if (hints.date === undefined) {
    const source =
      titled !== undefined
        ? 'the line above the header'
        : inName !== undefined
          ? "the file's name"
          : 'its settlement date';
    found.notes.push(
      `${name}: taken as traded on ${formatDay(day)}, from ${source}; --date gives another day`,
    );
  }
  return day;
}

/** The dates above the header, told apart by the words before each. */
function daysInTitle(
  table: Table,
  order: Context['hints']['dateOrder'],
): { trade?: Day; settlement?: Day } {
  const days: { trade?: Day; settlement?: Day } = {};
  for (const row of table.title) {
    const text = row.cells.join(', ').slice(0, 500);
    let from = 0;
    for (const { 0: date, index } of text.matchAll(DATE_IN_TEXT)) {
      const label = text.slice(from, index);
      from = index + date.length;
      // The day on which a file was made need not be the day of its prices.
      if (/export|generat|creat|download|print|saved/i.test(label)) continue;
      const kind =
        /settle|value date/i.test(label) && !/T ?\+ ?\d/i.test(label) ? 'settlement' : 'trade';
      days[kind] ??= readDates({ cells: [date], placeAt: () => table.place(row), order })[0]?.day;
    }
  }
  return days;
}
