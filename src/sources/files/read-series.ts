import type { Day } from '../../market/dates.js';
import { InputError, quoted } from '../../market/input-error.js';
import { isFirstOfMonth } from './cells/date-column.js';
import type { Stamp } from './cells/date-spellings.js';
import { Names } from './cells/names.js';
import { isMissing, parseNumber, provenMark } from './cells/numbers.js';
import { Contents, listed, Unrecognised } from './contents.js';
import { readSheets } from './formats/recognise.js';
import {
  dateColumnOf,
  type DatedRows,
  datedRowsOf,
  holdsDates,
  stampsOf,
} from './formats/row-dates.js';
import { rowAboveData, tablesOf } from './headers.js';
import type { ReadingHints } from './hints.js';
import type { Row } from './open/grid.js';
import { openTables } from './open/open-file.js';
import { cellOf, stopAtFault, type Table } from './table.js';

export interface SeriesPoint {
  /** The first day of a month or a quarter. */
  readonly day: Day;
  readonly value: number;
}

export interface DatedSeries {
  /** `month` also where every date is the first of its month. */
  readonly period: Stamp['period'];
  /** Each column of numbers by its header, oldest first, as written and without missing values. */
  readonly columns: ReadonlyMap<string, readonly SeriesPoint[]>;
}

export interface SeriesOptions extends ReadingHints {
  /** Keeps only the rows with these cells, for a table of several areas: `{ area: 'US' }`. */
  readonly where?: Readonly<Record<string, string>>;
}

type Dated = readonly (readonly [Row, Stamp])[];

/** Reads any table of numbers with one row for each day, month or quarter. A bad cell stops it. */
export async function readSeries(path: string, options: SeriesOptions = {}): Promise<DatedSeries> {
  const found = new Contents();
  const all: DatedSeries[] = [];
  readSheets(path, await openTables(path, options.sheet), { found }, (grid) => {
    for (const table of tablesOf(grid, new Names(options), found, rowAboveData(grid))) {
      all.push(seriesOf(table, options, found));
    }
  });
  stopAtFault(found);
  if (all.length === 1) return all[0];
  throw new InputError(
    `${path}: it holds ${all.length} tables; keep one, or choose a sheet with --sheet`,
  );
}

function seriesOf(table: Table, options: SeriesOptions, found: Contents): DatedSeries {
  const { header } = table;
  const { name } = table.grid;
  const dateColumn = dateColumnOf(table) ?? table.required('date');
  const conditions = Object.entries(options.where ?? {}).map(([key, wanted]) => {
    const column = header.findIndex((cell) => cell.toLowerCase() === key.toLowerCase());
    if (column < 0)
      throw new Unrecognised(`${name}: no column ${quoted(key)} among ${listed(header)}`);
    return { column, wanted: wanted.toLowerCase() };
  });
  const figures = header.flatMap((title, column) =>
    title === '' || column === dateColumn || holdsDates(table, column) ? [] : [column],
  );
  const blocks = datedRowsOf(table, figures);
  const stamps = stampsOf(table, blocks, { hints: options, found });
  const chosenIn = (block: DatedRows): Dated =>
    [...stamps]
      .filter(([row]) => block.has(row))
      .filter(([row]) =>
        conditions.every(({ column, wanted }) => cellOf(row, column).toLowerCase() === wanted),
      )
      .sort(([, a], [, b]) => a.day - b.day);
  const chosen = new Map([...new Set(blocks)].map((block) => [block, chosenIn(block)]));
  for (const dated of chosen.values()) refuseRepeatedDate(table, dated);

  const columns = new Map<string, SeriesPoint[]>();
  figures.forEach((column, at) => {
    const title = header[column];
    const given = (chosen.get(blocks[at]) ?? []).filter(([row]) => !isMissing(cellOf(row, column)));
    const cells = given.map(([row]) => cellOf(row, column));
    const mark = provenMark(cells) ?? options.decimalMark;
    const values = cells.map((cell) => parseNumber(cell, mark));
    const points = given.flatMap(([, { day }], index) => {
      const value = values[index];
      return value === undefined ? [] : [{ day, value }];
    });
    // A column that is mostly text is a label.
    if (points.length === 0 || points.length < given.length / 2) return;
    const bad = values.indexOf(undefined);
    if (bad >= 0)
      found.reject(table.place(given[bad][0]), `${title}: ${quoted(cells[bad])} is not a number`);
    columns.set(title, points);
  });
  if (columns.size === 0)
    throw new Unrecognised(`${name}: no column of numbers was found in the rows chosen`);
  const dated = [...chosen.values()].flat();
  const isMonthly = dated.length > 1 && dated.every(([, { day }]) => isFirstOfMonth(day));
  const { period } = dated[0][1];
  return { period: period === 'day' && isMonthly ? 'month' : period, columns };
}

function refuseRepeatedDate(table: Table, dated: Dated): void {
  const { header } = table;
  const repeat = dated.findIndex(
    ([, { day }], index) => index > 0 && day === dated[index - 1][1].day,
  );
  if (repeat > 0) {
    const [[first], [second]] = dated.slice(repeat - 1);
    const key = header.findIndex((_, column) => cellOf(first, column) !== cellOf(second, column));
    const choice =
      key < 0 ? '' : `; choose rows by a column, such as ${header[key]}=${cellOf(first, key)}`;
    throw new InputError(
      `${table.place(second)}: its date is also that of line ${first.line}${choice}`,
    );
  }
}
