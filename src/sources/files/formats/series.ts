import type { Stamp } from '../cells/date-spellings.js';
import type { Meaning } from '../cells/publishers.js';
import type { Row } from '../open/grid.js';
import type { Settlement } from './settlement.js';

/** A column of a wide table, or the rows of one symbol in a long one. */
export interface Series<Kind extends Meaning['kind'] = Meaning['kind']> {
  readonly name: string;
  readonly meaning: Extract<Meaning, { kind: Kind }>;
  readonly rows: readonly Row[];
  /** The cells to average: a value, or a bid and an ask. None if the figure is missing. */
  readonly cellsOf: (row: Row) => readonly string[];
  /** Of a bond's quotes. */
  readonly settlement?: Settlement;
  /** The header that may state a unit. */
  readonly header: string;
}

export type Stamps = ReadonlyMap<Row, Stamp>;

export function ofKind<Kind extends Meaning['kind']>(
  all: readonly Series[],
  kind: Kind,
): Series<Kind>[] {
  return all.filter((series) => series.meaning.kind === kind) as unknown[] as Series<Kind>[];
}

export function* allCells(all: readonly Pick<Series, 'rows' | 'cellsOf'>[]): Generator<string> {
  for (const { rows, cellsOf } of all) for (const row of rows) yield* cellsOf(row);
}
