import { monthNumber } from '../cells/date-spellings.js';
import type { Names } from '../cells/names.js';
import { parseNumber } from '../cells/numbers.js';
import type { Context } from '../contents.js';
import { checkShape, type Grid, type Row } from '../open/grid.js';
import { cellOf, looksDated, type Table } from '../table.js';
import { fieldOf } from './fields.js';
import { holdsDates } from './row-dates.js';

/** The BLS's and FRED's names for a price index, as a title gives them. */
const SERIES_ID = /\b([CS][UW][US]R\d\w{4,}|CPI(AUC|LFE)(NS|SL))\b/i;
const SVENSSON = ['BETA0', 'BETA1', 'BETA2', 'BETA3', 'TAU1', 'TAU2', 'SVENY01'];
/** How near the parameters must come to the published one-year yield, in percent. */
const SVENSSON_TOLERANCE = 0.001;

/** Brings the layouts that are neither plainly wide nor plainly long to one that is. */
export function plainLayout(table: Table, context: Context): Table {
  const plain =
    monthsAcross(table) ??
    namesAboveDates(table) ??
    joinedDates(table) ??
    withShortYields(table, context) ??
    table;
  return withSeriesNamed(fieldsAcross(plain), context);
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
  // Rows whose names we do not know are turned too, so that the message lists them for --map.
  const isPlain = (): boolean =>
    below.slice(0, 1).some(hasFigure) && !below.some(({ cells }) => cells.some(looksDated));
  if (!below.some((row) => nameOf(row) && hasFigure(row)) && !isPlain()) return grid;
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

/** A series' name typed above its dates, with nothing or only a field above the figures beside them. */
function namesAboveDates(table: Table): Table | undefined {
  const header = [...table.header];
  table.header.forEach((name, column) => {
    const next = table.header.at(column + 1) ?? 'none';
    if ((next !== '' && fieldOf(next) !== 'value') || !table.names.meaningOf(name)) return;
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
  const series = SERIES_ID.exec(table.titleText)?.[0] ?? 'index';
  const rows = table.rows.flatMap((row) =>
    months.flatMap((month, column) =>
      month
        ? [{ line: row.line, cells: [`${cellOf(row, year)}-${month}`, cellOf(row, column)] }]
        : [],
    ),
  );
  return table.reshaped(['date', series], rows);
}

/** A long table with a row for each field, such as PX_BID and PX_ASK, gets a column for each. */
function fieldsAcross(table: Table): Table {
  const value = table.columns('value').at(0) ?? table.columns('price').at(0);
  const field = table
    .columnsLike(/^(field|side|(quote|price) ?type)$/i)
    .find((column) => table.rows.some((row) => fieldOf(cellOf(row, column))));
  const keys = (['date', 'market', 'instrument', 'cusip'] as const).flatMap((role) =>
    table.columns(role),
  );
  if (value === undefined || field === undefined || keys.length === 0) return table;
  const fields = [...new Set(table.rows.map((row) => cellOf(row, field)))];
  checkShape(table.grid.name, 0, fields.length, fields.length * table.rows.length);
  const kept = table.header.flatMap((_, at) => (at === value || at === field ? [] : [at]));
  const open = new Map<string, string[]>();
  const rows = table.rows.flatMap((row) => {
    const key = JSON.stringify(keys.map((column) => cellOf(row, column)));
    const at = kept.length + fields.indexOf(cellOf(row, field));
    const earlier = open.get(key);
    const isNew = earlier?.[at] !== '';
    const cells = isNew
      ? [...kept.map((one) => cellOf(row, one)), ...fields.map(() => '')]
      : earlier;
    cells[at] = cellOf(row, value);
    open.set(key, cells);
    return isNew ? [{ line: row.line, cells }] : [];
  });
  return table.reshaped([...kept.map((column) => table.header[column]), ...fields], rows);
}

/** A lone column called "value" is the series that its title or sheet names, or the one that was asked for. */
function withSeriesNamed(table: Table, { unnamedSeries }: Context): Table {
  const { header, names } = table;
  const { sheet = '' } = table.grid;
  const name =
    SERIES_ID.exec(table.titleText)?.[0] ?? (names.meaningOf(sheet) ? sheet : unnamedSeries);
  const values = table.columns('value');
  const isNamed = table.has('instrument') || header.some((one) => names.meaningOf(one));
  if (name === undefined || values.length !== 1 || isNamed || table.has('cusip')) return table;
  return table.reshaped(header.with(values[0], name), table.rows);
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
