import { monthNumber } from '../cells/date-spellings.js';
import type { Names } from '../cells/names.js';
import { parseNumber } from '../cells/numbers.js';
import type { Context } from '../contents.js';
import { checkShape, type Grid, type Row } from '../open/grid.js';
import { cellOf, looksDated, type Table } from '../table.js';
import { holdsDates } from './row-dates.js';

const SVENSSON = ['BETA0', 'BETA1', 'BETA2', 'BETA3', 'TAU1', 'TAU2', 'SVENY01'];
/** How near the parameters must come to the published one-year yield, in percent. */
const SVENSSON_TOLERANCE = 0.001;

/** Brings the layouts that are neither plainly wide nor plainly long to one that is. */
export function plainLayout(table: Table, context: Context): Table {
  return (
    monthsAcross(table) ??
    namesAboveDates(table) ??
    joinedDates(table) ??
    withShortYields(table, context) ??
    table
  );
}

/** Turns a table with its dates across the top, and a series in each row, the usual way up. */
export function withDatesDown(grid: Grid, names: Names): Grid {
  const { rows } = grid;
  const start = rows.slice(0, 20).findIndex(({ cells }) => {
    const first = cells.findIndex(looksDated);
    const across = cells.slice(first).filter(Boolean);
    return first > 0 && across.length > 1 && across.every(looksDated);
  });
  if (start < 0) return grid;
  const [dates, below] = [rows[start].cells, rows.slice(start + 1)];
  const first = dates.findIndex(looksDated);
  const nameOf = ({ cells }: Row): string | undefined =>
    cells.slice(0, first).find((cell) => names.meaningOf(cell));
  const hasFigure = ({ cells }: Row): boolean =>
    cells.slice(first).some((cell) => parseNumber(cell));
  if (!below.some((row) => nameOf(row) && hasFigure(row))) return grid;
  checkShape(grid.name, below.length * dates.length, 0, 0);
  const figures = below.flatMap((row) => {
    const name = nameOf(row) ?? cellOf(row, 0);
    return dates.flatMap((date, column) =>
      column >= first && date !== ''
        ? [{ line: row.line, cells: [date, name, cellOf(row, column)] }]
        : [],
    );
  });
  const header = { line: rows[start].line, cells: ['date', 'series', 'value'] };
  return { ...grid, rows: [...rows.slice(0, start), header, ...figures] };
}

/** A series' name typed above its dates, with nothing above the figures beside them. */
function namesAboveDates(table: Table): Table | undefined {
  const header = [...table.header];
  table.header.forEach((name, column) => {
    if (table.header[column + 1] !== '' || !table.names.meaningOf(name)) return;
    const dated = table.reshaped(table.header.with(column, ''), table.rows);
    if (holdsDates(dated, column)) header.splice(column, 2, 'date', name);
  });
  const isSame = header.every((name, column) => name === table.header[column]);
  return isSame ? undefined : table.reshaped(header, table.rows);
}

/** The BLS's own tables: a row for each year and a column for each month, under the series' name. */
function monthsAcross(table: Table): Table | undefined {
  const months = table.header.map((name) => monthNumber(name.toLowerCase()));
  if (!table.has('year') || months.filter(Boolean).length < 12) return undefined;
  const year = table.required('year');
  const series = /\b[CS][UW][US]R\d\w{4,}/i.exec(table.titleText)?.[0] ?? 'index';
  const rows = table.rows.flatMap((row) =>
    months.flatMap((month, column) =>
      month
        ? [{ line: row.line, cells: [`${cellOf(row, year)}-${month}`, cellOf(row, column)] }]
        : [],
    ),
  );
  return table.reshaped(['date', series], rows);
}

/** A date in two columns: a year and a month, or a day and a time. */
function joinedDates(table: Table): Table | undefined {
  const byMonth = table.has('year') && table.has('month') && !table.has('date');
  if (!byMonth && !(table.has('date') && table.has('time'))) return undefined;
  const first = table.required(byMonth ? 'year' : 'date');
  const second = table.required(byMonth ? 'month' : 'time');
  // Two full dates with a series between them each date their own.
  if (Math.abs(first - second) > 1 && holdsDates(table, second)) return undefined;
  const others = (cells: readonly string[]): string[] =>
    cells.filter((_, column) => column !== first && column !== second);
  const rows = table.rows.flatMap((row) => {
    const [start, end] = [cellOf(row, first), cellOf(row, second)];
    // The BLS lists a year's average (M13) and its halves (S01, S02) among the months.
    if (byMonth && /^(M13|S0[123]|annual)$/i.test(end)) return [];
    const date = byMonth ? `${start}-${end}` : /^\d{4}-/.test(end) ? end : `${start} ${end}`.trim();
    return [{ line: row.line, cells: [date, ...others(row.cells)] }];
  });
  return table.reshaped(['date', ...others(table.header)], rows);
}

/**
 * The Federal Reserve prints no yield under a year, but Christensen et al. (2012) use three and six
 * months. They follow from the file's own parameters (Gürkaynak, Sack and Wright 2007).
 */
function withShortYields(table: Table, { found }: Context): Table | undefined {
  const columns = SVENSSON.map((id) => table.header.findIndex((name) => name.toUpperCase() === id));
  if (columns.includes(-1)) return undefined;
  const rows = table.rows.map((row) => {
    const [b0, b1, b2, b3, tau1, tau2, published] = columns.map(
      (column) => parseNumber(cellOf(row, column)) ?? NaN,
    );
    const slope = (x: number): number => (1 - Math.exp(-x)) / x;
    const hump = (x: number): number => slope(x) - Math.exp(-x);
    const at = (years: number): number =>
      b0 + b1 * slope(years / tau1) + b2 * hump(years / tau1) + (b3 ? b3 * hump(years / tau2) : 0);
    const agrees = Math.abs(at(1) - published) < SVENSSON_TOLERANCE;
    const short = [0.25, 0.5].map((years) => (agrees ? at(years).toFixed(4) : ''));
    return { line: row.line, cells: [...short, ...row.cells] };
  });
  found.notes.push(
    `${table.grid.name}: the 3- and 6-month yields are computed from the curve's parameters`,
  );
  const wider = table.reshaped(['SVENY3M', 'SVENY6M', ...table.header], rows);
  for (const column of columns) wider.use(column + 2);
  return wider;
}
