import { InputError, quoted } from '../../market/input-error.js';
import { type DateColumn, readDates } from './cells/date-column.js';
import { parseStamp, type Stamp } from './cells/date-spellings.js';
import type { Names } from './cells/names.js';
import { isMissing, parseNumber } from './cells/numbers.js';
import type { Role } from './cells/roles.js';
import { type Contents, listed, Unrecognised } from './contents.js';
import { type Grid, placeOf, type Row } from './open/grid.js';

const MOST_TITLE_ROWS = 100;
const UNIT = /^([([].*[)\]]|%|percent|pct|bps?|units?:?|index)$/i;
const SUMMARY = /^((grand |sub-?)?total|sum|average|mean):?$/i;

/** The rows under one header. It remembers which columns were asked for, to list the others. */
export class Table {
  private readonly roles: (Role | undefined)[];
  private readonly used = new Set<number>();

  constructor(
    readonly grid: Grid,
    readonly header: readonly string[],
    readonly rows: readonly Row[],
    /** Whatever stood above the header. */
    readonly title: readonly Row[],
    readonly names: Names,
  ) {
    this.roles = header.map((name) => names.roleOf(name));
  }

  has(role: Role): boolean {
    return this.roles.includes(role);
  }

  /** The column with a role, preferring one that the user mapped, then one named as the role is. */
  column(role: Role): number | undefined {
    const all = this.roles.flatMap((candidate, index) => (candidate === role ? [index] : []));
    const index =
      all.find((at) => this.names.isMapped(this.header[at])) ??
      all.find((at) => this.header[at].toLowerCase() === role) ??
      all.at(0);
    if (index !== undefined) this.used.add(index);
    return index;
  }

  required(role: Role): number {
    const index = this.column(role);
    if (index !== undefined) return index;
    throw new Unrecognised(
      `${this.grid.name}: no ${role} column among ${listed(this.header)}; name it with --map 'COLUMN=${role}'`,
    );
  }

  use(column: number): void {
    this.used.add(column);
  }

  unused(): string[] {
    return this.header.flatMap((name, index) => {
      if (this.used.has(index)) return [];
      if (name !== '') return [name];
      return this.rows.some((row) => cellOf(row, index) !== '') ? [`column ${index + 1}`] : [];
    });
  }

  place(row: Row): string {
    return placeOf(this.grid, row);
  }

  dates(
    rows: readonly Row[],
    column: number,
    options: Omit<DateColumn, 'cells' | 'placeAt'>,
  ): (Stamp | undefined)[] {
    const cells = rows.map((row) => cellOf(row, column));
    return readDates({ ...options, cells, placeAt: (index) => this.place(rows[index]) });
  }
}

export function cellOf(row: Row, column: number | undefined): string {
  return column === undefined ? '' : (row.cells[column] ?? '');
}

export function looksDated(cell: string): boolean {
  return !/^\d{5}(\.|$)/.test(cell) && Boolean(parseStamp(cell, 'mdy') ?? parseStamp(cell, 'dmy'));
}

/** Finds the header under any title. Files joined end to end give a table for each of their headers. */
export function tablesOf(
  grid: Grid,
  names: Names,
  found: Contents,
  start = headerRowOf(grid, names),
): Table[] {
  const { rows } = grid;
  if (rows.length === 0 || rows[0].cells.length === 0) {
    throw new Unrecognised(`${grid.name}: the file is empty`);
  }
  const lead = rows[start].cells.findIndex((cell) => cell !== '');
  const first = rows[start].cells[lead].toLowerCase();
  const starts = rows.flatMap((row, index) =>
    index >= start && cellOf(row, lead).toLowerCase() === first ? [index] : [],
  );
  const bodies = new Map<string, Row[]>();
  starts.forEach((from, index) => {
    const key = JSON.stringify(rows[from].cells);
    const body = bodies.get(key) ?? [];
    for (const row of rows.slice(from + 1, starts[index + 1])) body.push(row);
    bodies.set(key, body);
  });
  return [...bodies].map(([key, body]) => {
    const header = (JSON.parse(key) as string[]).map((name) => name.replace(/^# */, ''));
    return new Table(
      grid,
      header,
      soundRows(grid, header, body, found),
      rows.slice(0, start),
      names,
    );
  });
}

/** The row above the first that has a date and a figure, and above any row of units. */
export function rowAboveData({ rows }: Grid): number {
  const firstData = rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(
      ({ cells }, index) =>
        index > 0 &&
        cells.some(looksDated) &&
        cells.some((cell) => !looksDated(cell) && parseNumber(cell) !== undefined),
    );
  const above = Math.max(0, firstData - 1);
  if (above === 0) return 0;
  // A title has fewer cells than the header, and so has a row that gives only some columns' units.
  const [upper, lower] = [above - 1, above].map((index) => rows[index].cells.filter(Boolean));
  return lower.length < upper.length || lower.every((cell) => UNIT.test(cell)) ? above - 1 : above;
}

/** For reference data, where a row that is left out would go unnoticed. */
export function stopAtFault({ faults }: Contents, since = 0): void {
  const fault = faults.at(since)?.event;
  if (fault) throw new InputError(`${fault.place}: ${fault.reason}`);
}

function headerRowOf(grid: Grid, names: Names): number {
  const scores = grid.rows
    .slice(0, MOST_TITLE_ROWS)
    .map(({ cells }) => cells.filter((cell) => names.isKnown(cell)).length);
  const best = Math.max(0, ...scores);
  return best > 1 ? scores.indexOf(best) : rowAboveData(grid);
}

/** Leaves out remarks, and rejects rows whose cells may have slipped into the wrong columns. */
function soundRows(grid: Grid, header: readonly string[], body: Row[], found: Contents): Row[] {
  const width = header.findLastIndex((name) => name !== '') + 1;
  const padsRows = body.some(({ cells }) => cells.length >= width && cells[width - 1] === '');
  const short: Row[] = [];
  const remarks: string[] = [];
  const rows = body.filter((row) => {
    const { cells } = row;
    const filled = cells.filter((cell) => !isMissing(cell));
    if (filled.length === 0) return false;
    const isLoneText = filled.length === 1 && /^\D/.test(filled[0]) && !looksDated(filled[0]);
    const isAside = /^(#(?![A-Z/0]+[!?]?$)|\/\/)/.test(cells[0]) || SUMMARY.test(filled[0]);
    if (isAside || isLoneText || !filled.some((cell) => /\d/.test(cell))) {
      remarks.push(String(row.line));
      return false;
    }
    const isLong = cells.slice(header.length).some((cell) => cell !== '');
    const isShort = cells.length < width && filled.length > 1;
    if (isLong || (isShort && (padsRows || row.unterminated))) {
      const reason = `the row has ${cells.length} cells and the header ${width}: ${quoted(cells.join(grid.delimiter))}`;
      found.reject(placeOf(grid, row), reason);
      return false;
    }
    if (isShort) short.push(row);
    return true;
  });
  if (remarks.length > 0) {
    found.notes.push(`${grid.name}: lines passed over as remarks: ${listed(remarks)}`);
  }
  if (short.length > 0) {
    const lines = listed(short.map(({ line }) => String(line)));
    found.notes.push(
      `${grid.name}: lines shorter than the header, taken to lack their last cells: ${lines}`,
    );
  }
  return rows;
}
