import { InputError, quoted } from '../../../market/input-error.js';
import { readDates } from '../cells/date-column.js';
import type { Stamp } from '../cells/date-spellings.js';
import { isMissing } from '../cells/numbers.js';
import { type Context, listed, Unrecognised } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, looksDated, stopAtFault, type Table } from '../table.js';
import { readCpiSeries } from './cpi.js';
import { readQuotes } from './quotes.js';
import { ofKind, type Series, type Stamps } from './series.js';

/** Reads a table of quotes or CPI by date, with a column for each series or a row for each figure. */
export function readDatedTable(table: Table, context: Context): void {
  const { found } = context;
  const { name } = table.grid;
  const dateColumn = dateColumnOf(table);
  const { series, unknown } =
    table.has('instrument') && valueCells(table)
      ? longSeries(table, context)
      : wideSeries(table, dateColumn);
  const quotes = ofKind(series, 'quote');
  const cpi = ofKind(series, 'cpi');
  const wrong = ofKind(series, 'wrong').map(
    ({ name, meaning }) => `${quoted(name)} ${meaning.cause}`,
  );
  if (quotes.length + cpi.length === 0) {
    if (wrong.length > 0) throw new InputError(`${name}: ${wrong[0]}`);
    const names = unknown.length > 0 ? unknown : table.unused();
    throw new Unrecognised(
      `${name}: no instrument is named among ${listed(names.length > 0 ? names : table.header)}; use names such as real-zero:5y, or map yours with --map 'NAME=real-zero:5y' or --map 'NAME=cpi'`,
    );
  }

  const publishers = [...new Set(quotes.flatMap(({ meaning }) => meaning.publisher ?? []))];
  const cadence = quotes.length === 0 ? 'monthly' : publishers.length > 0 ? 'daily' : undefined;
  const faultsBefore = found.faults.length;
  const stamps = stampsOf(table, dateColumn ?? table.required('date'), context, cadence);
  if (quotes.length > 0) readQuotes(table, quotes, stamps, context);
  else stopAtFault(found, faultsBefore);
  for (const one of cpi) readCpiSeries(table, one, stamps, context);

  const unused = table.unused();
  const remarks = [
    ...(publishers.length > 0 ? [`read as ${publishers.join(' and ')}`] : []),
    ...(unused.length > 0
      ? [`unused columns: ${listed(unused, publishers.length > 0 ? 12 : 200)}`]
      : []),
    ...(unknown.length > 0 ? [`unused symbols: ${listed(unknown)}`] : []),
    ...wrong.slice(0, 3),
  ];
  if (remarks.length > 0) found.notes.push(`${name}: ${remarks.join('; ')}`);
}

/** The column named as dates are, or else the first that holds them. */
export function dateColumnOf(table: Table): number | undefined {
  const named = table.column('date') ?? table.column('time') ?? table.column('month');
  if (named !== undefined) return named;
  const sample = table.rows.slice(0, 20);
  const column = table.header.findIndex(
    (_, index) => sample.filter((row) => looksDated(cellOf(row, index))).length > sample.length / 2,
  );
  if (column < 0) return undefined;
  table.use(column);
  return column;
}

/** Each row's date. A row without one is a fault. */
export function stampsOf(
  table: Table,
  column: number,
  { hints, found }: Pick<Context, 'hints' | 'found'>,
  cadence?: 'daily' | 'monthly',
): Stamps {
  const { rows, grid } = table;
  const read = readDates({
    cells: rows.map((row) => cellOf(row, column)),
    placeAt: (index) => table.place(rows[index]),
    order: hints.dateOrder,
    cadence,
    note: (text) => found.notes.push(`${grid.name}: ${text}`),
  });
  const notADate = (row: Row): string =>
    `${quoted(cellOf(row, column))} is not a date, such as 2008-11-21`;
  if (rows.length > 0 && !read.some(Boolean)) {
    throw new InputError(
      `${table.place(rows[0])}: ${notADate(rows[0])}; if another column has the dates, name it with --map 'COLUMN=date'`,
    );
  }
  const stamps = new Map<Row, Stamp>();
  rows.forEach((row, index) => {
    const stamp = read[index];
    if (stamp) stamps.set(row, stamp);
    else found.reject(table.place(row), notADate(row));
  });
  return stamps;
}

export function groupRows(rows: readonly Row[], keyOf: (row: Row) => string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

function wideSeries(table: Table, dateColumn?: number): { series: Series[]; unknown: string[] } {
  const { header, rows, names } = table;
  const meanings = names.meaningsOf(header, table.grid.name);
  // Beside quotes, a column called "index" is more likely a count of rows.
  const index = header.findIndex((name) => /^index$/i.test(name) && !names.isMapped(name));
  if (index >= 0 && !meanings.some(Boolean)) meanings[index] = { kind: 'cpi' };
  const series = meanings.flatMap((meaning, column) => {
    if (!meaning || column === dateColumn) return [];
    if (meaning.kind !== 'wrong') table.use(column);
    const cellsOf = (row: Row): string[] =>
      isMissing(cellOf(row, column)) ? [] : [cellOf(row, column)];
    return [{ name: header[column], header: header[column], meaning, rows, cellsOf }];
  });
  return { series, unknown: [] };
}

function longSeries(table: Table, { found }: Context): { series: Series[]; unknown: string[] } {
  const symbolColumn = table.required('instrument');
  const groups = [...groupRows(table.rows, (row) => cellOf(row, symbolColumn))];
  const meanings = table.names.meaningsOf(
    groups.map(([symbol]) => symbol),
    table.grid.name,
  );
  const values = valueCells(table);
  const unknown = groups.filter(
    ([symbol], index) => !meanings[index] && !table.names.isMapped(symbol),
  );
  // In a column of our own names, one that we cannot read is a mistake and not another's symbol.
  if (/^instrument$/i.test(table.header[symbolColumn]) && meanings.some(Boolean)) {
    for (const [symbol, rows] of unknown.splice(0)) {
      const reason = `unknown instrument ${quoted(symbol)}; map it with --map, or leave it out with --map 'NAME=ignore'`;
      for (const row of rows) found.reject(table.place(row), reason);
    }
  }
  return {
    series: groups.flatMap(([name, rows], index) => {
      const meaning = meanings[index];
      return meaning && values ? [{ name, meaning, rows, ...values }] : [];
    }),
    unknown: unknown.map(([symbol]) => symbol),
  };
}

function valueCells(table: Table): Pick<Series, 'header' | 'cellsOf'> | undefined {
  const value =
    table.column('value') ??
    table.column('price') ??
    table.column('yield') ??
    table.column('coupon');
  const sides =
    table.has('bid') && table.has('ask') ? [table.required('bid'), table.required('ask')] : [];
  if (value === undefined && sides.length === 0) return undefined;
  return {
    header: table.header[value ?? sides[0]],
    cellsOf: (row) => {
      if (!isMissing(cellOf(row, value))) return [cellOf(row, value)];
      const cells = sides.map((column) => cellOf(row, column));
      return cells.every(isMissing) ? [] : cells;
    },
  };
}
