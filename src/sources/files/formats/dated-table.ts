import { InputError } from '../../../market/input-error.js';
import { parseInstrument } from '../../../market/instrument.js';
import { isMissing } from '../cells/numbers.js';
import type { Meaning } from '../cells/publishers.js';
import { type Context, inFull, listed, mapFlag, Unrecognised } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, groupRows, stopAtFault, type Table } from '../table.js';
import { withSettlement } from './bond-dates.js';
import { readCpiSeries } from './cpi.js';
import { type Field, splitField } from './fields.js';
import { readQuotes } from './quotes.js';
import { dateColumnOf, datedBy, type DatedRows, datedRowsOf, stampsOf } from './row-dates.js';
import { ofKind, type Series } from './series.js';

interface Found {
  readonly series: Series[];
  readonly dated: DatedRows[];
  /** Symbols of a long table that mean nothing to us. */
  readonly unknown: string[];
}

/** The columns of one series in a wide table. */
type Fields = Partial<Record<Field, number>>;

/** Reads a table of quotes or CPI by date, with a column for each series or a row for each figure. */
export function readDatedTable(table: Table, context: Context): void {
  const { found } = context;
  const { name } = table.grid;
  const isLong = table.has('instrument') && valueCells(table);
  const { series, dated, unknown } = isLong ? longSeries(table, context) : wideSeries(table);
  const quotes = withSettlement(table, ofKind(series, 'quote'), context);
  const cpi = ofKind(series, 'cpi');
  const wrong = ofKind(series, 'wrong').map(
    ({ name, meaning }) =>
      `${inFull(name)} ${meaning.cause.replace(/--map 'COLUMN=(.*?)'/, (_, target: string) => mapFlag(name, target))}`,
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
  const stamps = stampsOf(table, dated, context, cadence);
  if (quotes.length > 0) readQuotes(table, quotes, stamps, context);
  else stopAtFault(found, faultsBefore);
  for (const one of cpi) readCpiSeries(table, one, stamps, context);

  const unused = table.unused();
  const remarks = [
    ...(publishers.length > 0 ? [`read as ${publishers.join(' and ')}`] : []),
    ...(new Set(dated).size > 1 ? ['each series is dated by its own column'] : []),
    ...(unused.length > 0
      ? [`unused columns: ${listed(unused, publishers.length > 0 ? 12 : 200)}`]
      : []),
    ...(unknown.length > 0 ? [`unused symbols: ${listed(unknown)}`] : []),
    ...wrong.slice(0, 3),
  ];
  if (remarks.length > 0) found.notes.push(`${name}: ${remarks.join('; ')}`);
}

function wideSeries(table: Table): Found {
  const { header, names } = table;
  const dateColumn = dateColumnOf(table);
  const all: { name: string; fields: Fields }[] = [];
  header.forEach((text, column) => {
    if (column === dateColumn) return;
    const { name, field } = splitField(text, names);
    const same = name === text ? undefined : all.findLast((one) => one.name === name);
    if (same && same.fields[field] === undefined) same.fields[field] = column;
    else all.push({ name, fields: { [field]: column } });
  });
  const meanings = names.meaningsOf(
    all.map(({ name }) => name),
    table.grid.name,
  );
  // Beside quotes, a column called "index" is more likely a count of rows.
  const index = all.findIndex(({ name }) => /^index( \(.*)?$/i.test(name) && !names.isMapped(name));
  if (index >= 0 && !meanings.some(Boolean)) meanings[index] = { kind: 'cpi' };

  const known = all.flatMap(({ name, fields }, at) =>
    meanings[at] ? [{ name, ...withYieldField(meanings[at], fields) }] : [],
  );
  if (known.length > 0) refuseStackedSeries(table);
  const usable = known.filter(({ meaning }) => meaning.kind !== 'wrong');
  const columns = usable.flatMap(({ fields }) => Object.values(fields));
  const dated = columns.length > 0 ? datedRowsOf(table, columns) : [];
  for (const column of columns) table.use(column);
  const rowsIn = new Map([...new Set(dated)].map((block) => [block, [...block.keys()]]));
  const series = known.map(({ name, meaning, fields }) => {
    const [first] = Object.values(fields);
    const rows = rowsIn.get(dated[columns.indexOf(first)]) ?? [];
    return { name, meaning, rows, header: header[fields.value ?? first], cellsOf: cellsIn(fields) };
  });
  return { series, dated, unknown: [] };
}

/** A field such as YLD_YTM_MID is a rate's value. For a bond it serves only if there is no price. */
function withYieldField(meaning: Meaning, all: Fields): { meaning: Meaning; fields: Fields } {
  const { yield: value, ...fields } = all;
  if (value === undefined) return { meaning, fields };
  if (meaning.kind !== 'quote' || !('cusip' in meaning.instrument)) {
    return { meaning, fields: { value } };
  }
  if (Object.keys(fields).length > 0) return { meaning, fields };
  const instrument = parseInstrument(`bond-yield:${meaning.instrument.cusip}`);
  return { meaning: { ...meaning, instrument }, fields: { value } };
}

/** Figures under a second name, lower down, would be taken for those of the name in the header. */
function refuseStackedSeries(table: Table): void {
  const { header, names, rows } = table;
  const [first = 0, last = 0] = [rows.at(0)?.line, rows.at(-1)?.line];
  for (const remark of table.remarks.filter(({ line }) => line > first && line < last)) {
    const name = remark.cells.find(
      (cell) => names.meaningOf(cell) && !header.some((own) => own.startsWith(cell)),
    );
    if (name === undefined) continue;
    throw new InputError(
      `${table.place(remark)}: ${inFull(name)} starts another series below the first; put the series side by side, or each in a file of its own`,
    );
  }
}

function longSeries(table: Table, { found }: Context): Found {
  const { names } = table;
  const symbolColumn = table.required('instrument');
  const groups = [...groupRows(table.rows, (row) => cellOf(row, symbolColumn))];
  const meanings = names.meaningsOf(
    groups.map(([symbol]) => symbol),
    table.grid.name,
  );
  const values = valueCells(table);
  const unknown = groups.filter(([symbol], index) => !meanings[index] && !names.isMapped(symbol));
  // In a column of our own names, one that we cannot read is a mistake and not another's symbol.
  if (/^instrument$/i.test(table.header[symbolColumn]) && meanings.some(Boolean)) {
    for (const [symbol, rows] of unknown.splice(0)) {
      const reason = `unknown instrument ${inFull(symbol)}; map it with --map, or leave it out with ${mapFlag(symbol, 'ignore')}`;
      for (const row of rows) found.reject(table.place(row), reason);
    }
  }
  const series = groups.flatMap(([name, rows], index) => {
    const meaning = meanings[index];
    return meaning && values ? [{ name, meaning, rows, ...values }] : [];
  });
  const dated =
    series.length > 0 ? [datedBy(table, dateColumnOf(table) ?? table.required('date'))] : [];
  return { series, dated, unknown: unknown.map(([symbol]) => symbol) };
}

function valueCells(table: Table): Pick<Series, 'header' | 'cellsOf'> | undefined {
  const value =
    table.column('value') ??
    table.column('price') ??
    table.column('yield') ??
    table.column('coupon');
  const hasSides = table.has('bid') && table.has('ask');
  const [bid, ask] = hasSides ? [table.required('bid'), table.required('ask')] : [];
  const first = value ?? bid;
  if (first === undefined) return undefined;
  return { header: table.header[first], cellsOf: cellsIn({ value, bid, ask }) };
}

/** A row's value, or else its bid and ask. One missing side is passed on, to be rejected. */
function cellsIn({ value, bid, ask }: Fields): (row: Row) => string[] {
  const sides = [bid, ask].filter((column) => column !== undefined);
  return (row) => {
    if (!isMissing(cellOf(row, value))) return [cellOf(row, value)];
    const cells = sides.map((column) => cellOf(row, column));
    return cells.every(isMissing) ? [] : cells;
  };
}
