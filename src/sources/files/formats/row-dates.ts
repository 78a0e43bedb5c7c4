import { InputError, quoted } from '../../../market/input-error.js';
import { readDates } from '../cells/date-column.js';
import type { Stamp } from '../cells/date-spellings.js';
import { isMissing, parseNumber } from '../cells/numbers.js';
import { type Role, roleOfHeader } from '../cells/roles.js';
import { type Context, inFull, mapFlag } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, looksDated, type Table } from '../table.js';
import type { Stamps } from './series.js';

/** Dates that are about a figure, but are not the day that it belongs to. */
const OTHER_DATES = /releas|updat|load|creat|modif|publi|vintage|realtime|expir|matur|start|\bend/i;
const OF_A_BOND: readonly (Role | undefined)[] = ['maturity', 'dated-date', 'call-date'];
/** A spreadsheet's day numbers from 1954 to 2064. No quote or index is this large. */
const DAY_NUMBER = /^[2-5]\d{4}(\.\d+)?$/;

/** The rows that hold figures of some columns, and the text that dates each. */
export type DatedRows = ReadonlyMap<Row, string>;

/** The column named as dates are, or else the first that holds them. */
export function dateColumnOf(table: Table): number | undefined {
  const named = table.column('date') ?? table.column('time') ?? table.column('month');
  if (named !== undefined) return named;
  const column = table.header.findIndex(
    (name, at) =>
      !OF_A_BOND.includes(table.roleAt(at)) &&
      !table.names.isIgnored(name) &&
      holdsDates(table, at),
  );
  // A --map applies to every file. One that ignores the positions' Date must not cost quotes theirs.
  const found =
    column < 0
      ? table.header.findIndex(
          (name) => roleOfHeader(name) === 'date' && table.names.isIgnored(name),
        )
      : column;
  if (found < 0) return undefined;
  table.use(found);
  return found;
}

/** Day numbers count only under a header that is empty or speaks of dates. */
export function holdsDates(table: Table, column: number): boolean {
  const takesNumbers =
    table.roleAt(column) === 'date' ||
    /^$|date|\bas.?(of|at)\b|^x(\.\d+)?$/i.test(table.header[column]);
  return table.mostlyHolds(
    column,
    (cell) => looksDated(cell) || (takesNumbers && DAY_NUMBER.test(cell)),
  );
}

export function datedBy(table: Table, column: number): DatedRows {
  return new Map(table.rows.map((row) => [row, cellOf(row, column)]));
}

/**
 * The dated rows for each of some columns of figures. Most tables have one column of dates. Bloomberg's
 * add-in gives each series its own, and then the cells of one row are of different days.
 */
export function datedRowsOf(table: Table, columns: readonly number[]): DatedRows[] {
  const main = dateColumnOf(table) ?? table.required('date');
  const own = ownDateColumns(table, columns, main);
  if (own.every((column) => column === main)) {
    return Array<DatedRows>(columns.length).fill(datedBy(table, main));
  }
  const blocks = new Map([...new Set(own)].map((date) => [date, new Map<Row, string>()]));
  for (const [date, block] of blocks) {
    const figures = columns.filter((_, index) => own[index] === date);
    const clock =
      table.roleAt(date + 1) === 'time' && !holdsDates(table, date + 1) ? date + 1 : undefined;
    for (const used of [date, clock ?? date]) table.use(used);
    for (const row of table.rows) {
      if (figures.every((column) => isMissing(cellOf(row, column)))) continue;
      // A copy, since the same row has another date in the next block.
      block.set({ ...row }, `${cellOf(row, date)} ${cellOf(row, clock)}`.trim());
    }
  }
  return own.map((date) => blocks.get(date) ?? new Map());
}

/** Each row's date, all in one order of day and month. A row without one is a fault. */
export function stampsOf(
  table: Table,
  blocks: readonly DatedRows[],
  { hints, found }: Pick<Context, 'hints' | 'found'>,
  cadence?: 'daily' | 'monthly',
): Stamps {
  const dated = [...new Set(blocks)].flatMap((block) => [...block]);
  const read = readDates({
    cells: dated.map(([, cell]) => cell),
    placeAt: (index) => table.place(dated[index][0]),
    order: hints.dateOrder,
    cadence,
    note: (text) => found.notes.push(`${table.grid.name}: ${text}`),
  });
  const notADate = (cell: string): string => `${quoted(cell)} is not a date, such as 2008-11-21`;
  if (dated.length > 0 && !read.some(Boolean)) {
    const [[row, cell]] = dated;
    throw new InputError(
      `${table.place(row)}: ${notADate(cell)}; if another column has the dates, name it with --map 'COLUMN=date'`,
    );
  }
  const stamps = new Map<Row, Stamp>();
  dated.forEach(([row, cell], index) => {
    const stamp = read[index];
    if (stamp) stamps.set(row, stamp);
    else found.reject(table.place(row), notADate(cell));
  });
  return stamps;
}

/** Figures that run on past their dates, beside other dates that do too, are dated by those. */
function refuseLongerDates(table: Table, columns: readonly number[], main: number): void {
  const last = table.rows.at(-1);
  const isGiven = (column: number): boolean =>
    last !== undefined && !isMissing(cellOf(last, column));
  if (isGiven(main) || !columns.some(isGiven)) return;
  const other = table.header.findIndex(
    (name, at) => isGiven(at) && !table.names.isIgnored(name) && holdsDates(table, at),
  );
  if (other < 0) return;
  const name = table.header[other] || 'COLUMN';
  throw new InputError(
    `${table.grid.name}: ${inFull(name)} has more dates than ${inFull(table.header[main])}; if it dates the series to its right, give ${mapFlag(name, 'date')}, and if not, ${mapFlag(name, 'ignore')}`,
  );
}

/** Whether a header of dates names a series, as `USSWIT5 Curncy date` or `Date 5y` does. */
function isDateOf(dates: string, series: string): boolean {
  const name = dates.replace(/^dates?[\W_]+|[\W_]+dates?$/i, '').toLowerCase();
  const words = series.toLowerCase();
  return name !== dates.toLowerCase() && (words === name || words.endsWith(`:${name}`));
}

function ownDateColumns(table: Table, columns: readonly number[], main: number): number[] {
  const isDates = table.header.map((name, column) => {
    const role = table.roleAt(column);
    if (column === main) return true;
    if (columns.includes(column) || table.names.isIgnored(name)) return false;
    const isOther = OTHER_DATES.test(name) && !OTHER_DATES.test(table.header[main]);
    const mayBe = role ? ['date', 'time', 'month'].includes(role) : !isOther;
    // A series that the vendor could not find leaves its dates empty.
    return mayBe && (holdsDates(table, column) || /^dates?$/i.test(name));
  });
  // Dates with no figures between them, such as the ECB's DATE and TIME PERIOD, date the same series.
  const runs: number[] = [];
  let afterFigures = true;
  isDates.forEach((is, column) => {
    if (is && afterFigures) runs.push(column);
    else if (column === main) runs[runs.length - 1] = main;
    const isText = (): boolean =>
      table.mostlyHolds(column, (cell) => parseNumber(cell) === undefined);
    afterFigures = !is && (afterFigures || !isText());
  });
  const all = isDates.flatMap((is, column) => (is ? [column] : []));
  const named = columns.map((column) =>
    all.find((date) => isDateOf(table.header[date], table.header[column])),
  );
  if (named.every((date) => date !== undefined)) return named;
  if (runs.length === 1) {
    refuseLongerDates(table, columns, main);
    return columns.map(() => main);
  }

  const onLeft = columns.map((column) => runs.findLast((date) => date < column) ?? -1);
  const onRight = columns.map((column) => runs.find((date) => date > column) ?? -1);
  const datesLead = !table.header.slice(0, runs[0]).some((name) => table.names.meaningOf(name));
  const side = datesLead && !onLeft.includes(-1) ? onLeft : onRight;
  if (!side.includes(-1)) return side;
  const spare = table.header[runs.find((date) => date !== main) ?? main] || 'COLUMN';
  throw new InputError(
    `${table.grid.name}: it has ${runs.length} columns of dates, and it is not clear which series each belongs to; put each to the left of its series, or leave one out with ${mapFlag(spare, 'ignore')}`,
  );
}
