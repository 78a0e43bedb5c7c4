import { InputError } from '../../market/input-error.js';
import { type DateColumn, readDates } from './cells/date-column.js';
import { parseStamp, type Stamp } from './cells/date-spellings.js';
import type { Names } from './cells/names.js';
import { isMissing } from './cells/numbers.js';
import { keyOfHeader, rankOfHeader, type Role, withoutRemark } from './cells/roles.js';
import { type Contents, inFull, listed, mapFlag, Unrecognised } from './contents.js';
import { type Grid, placeOf, type Row } from './open/grid.js';

/** How many cells are enough to show what a column holds. */
const SAMPLE_CELLS = 20;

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
    /** Rows under the header that hold no data: units, headings, totals and footers. */
    readonly remarks: readonly Row[] = [],
  ) {
    this.roles = header.map((name) => names.roleOf(name));
  }

  get titleText(): string {
    return this.title.map(textOfRow).join('\n');
  }

  has(role: Role): boolean {
    return this.roles.includes(role);
  }

  roleAt(column: number): Role | undefined {
    return this.roles[column];
  }

  /** Gives a column the role that its cells show, where its header does not. */
  assign(column: number, role: Role): void {
    this.roles[column] = role;
  }

  /** Every column with a role: first any that the user mapped, then by how well each is named. */
  columns(role: Role): number[] {
    const rank = (column: number): number =>
      this.names.isMapped(this.header[column]) ? -1 : rankOfHeader(this.header[column]);
    return this.roles
      .flatMap((candidate, column) => (candidate === role ? [column] : []))
      .sort((a, b) => rank(a) - rank(b));
  }

  /** The best column for a role, which now counts as used. */
  column(role: Role): number | undefined {
    const column = this.columns(role).at(0);
    if (column !== undefined) this.used.add(column);
    return column;
  }

  required(role: Role): number {
    const column = this.column(role);
    if (column !== undefined) return column;
    throw new Unrecognised(
      `${this.grid.name}: no ${role} column among ${listed(this.header)}; name it with --map 'COLUMN=${role}'`,
    );
  }

  /** Stops if a column has a twin with other figures, such as `Par (prior)` beside `Par (today)`. */
  refuseTwin(column: number, role: Role): void {
    const name = this.header[column];
    const twin = this.columns(role).find(
      (other) =>
        keyOfHeader(this.header[other]) === keyOfHeader(name) &&
        // A bare `Price` is meant, and not `Price (previous)`.
        (name !== withoutRemark(name) || name === this.header[other]) &&
        this.names.isMapped(this.header[other]) === this.names.isMapped(name) &&
        this.rows.some((row) => cellOf(row, other) !== cellOf(row, column)),
    );
    if (twin === undefined) return;
    const other = this.header[twin];
    const advice = other === name ? 'keep one' : `name it, as in ${mapFlag(other, role)}`;
    throw new InputError(
      `${this.grid.name}: ${inFull(name)} and ${inFull(other)} differ, and either could be the ${role}; ${advice}`,
    );
  }

  /** The columns whose headers fit a pattern, but for those that the user has mapped. */
  columnsLike(pattern: RegExp): number[] {
    return this.header.flatMap((name, column) =>
      pattern.test(name.slice(0, 200).replaceAll('_', ' ')) && !this.names.isMapped(name)
        ? [column]
        : [],
    );
  }

  /** Whether most of a column's first cells pass a test. Missing ones do not count. */
  mostlyHolds(column: number, test: (cell: string) => boolean): boolean {
    const sample: string[] = [];
    for (const row of this.rows) {
      if (!isMissing(cellOf(row, column)) && sample.push(cellOf(row, column)) === SAMPLE_CELLS)
        break;
    }
    return sample.filter(test).length > sample.length / 2;
  }

  use(column: number): void {
    this.used.add(column);
  }

  isUsed(column: number): boolean {
    return this.used.has(column);
  }

  unused(): string[] {
    return this.header.flatMap((name, index) => {
      if (this.used.has(index)) return [];
      if (name !== '') return [name];
      return this.rows.some((row) => cellOf(row, index) !== '') ? [`column ${index + 1}`] : [];
    });
  }

  /** The same table laid out another way. */
  reshaped(header: readonly string[], rows: readonly Row[]): Table {
    return new Table(this.grid, header, rows, this.title, this.names, this.remarks);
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

/** A row as one line of text, of a length that is safe to search. */
export function textOfRow({ cells }: Row): string {
  return cells.filter(Boolean).join(', ').slice(0, 1_000);
}

/** A spreadsheet's day number does not count, since it could be any figure. */
export function looksDated(cell: string): boolean {
  return !/^\d{5}(\.|$)/.test(cell) && Boolean(parseStamp(cell, 'mdy') ?? parseStamp(cell, 'dmy'));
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

/** For reference data, where a row that is left out would go unnoticed. */
export function stopAtFault({ faults }: Contents, since = 0): void {
  const fault = faults.at(since)?.event;
  if (fault) throw new InputError(`${fault.place}: ${fault.reason}`);
}
