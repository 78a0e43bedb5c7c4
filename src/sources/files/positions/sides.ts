import { InputError, quoted } from '../../../market/input-error.js';
import { inFull, mapFlag } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table, textOfRow } from '../table.js';

const LONG = /^(long( position)?|l|lg|buy|b|bought|bot|\+1?|1)$/i;
const SHORT = /^(short( position| sell| sale)?|s|sh|shrt|sell|sold|sld|(sell|sold) short|-1?)$/i;
const YES = /^(y|yes|true|x|1)$/i;
const NO = /^(n|no|false|0|)$/i;
const NAMES_SIDES = /long.*short|short.*long|buy.*sell/i;
const OF_SIDE = new RegExp(
  `${NAMES_SIDES.source}|position|\\bpos\\b|side|direction|payoff|action`,
  'i',
);
/** Under these headers, "Short" is a holding period or a part of the curve. */
const OF_TIME = /term|period|gain|tax|duration|bucket|tenor|matur|curve/i;
const SHORT_HEADING = /^(# )?shorts?( (positions?|book|sales?))?[^a-z]*$|sold short/i;
/** A cell that may mean a short position. */
const SAYS_SHORT =
  /^shorts?\b(?!.?(term|dur|dated|end|mat))|(sell|sold) short|^(sell|sold|liability)$/i;

/** Makes short positions negative, by a column that says long or short. */
export function signed(
  table: Table,
  rows: readonly Row[],
  faces: readonly number[],
): readonly number[] {
  // A lone letter counts only under a header that leaves no doubt: S may be "settled" elsewhere.
  const holdsSides = (at: number): boolean => {
    const word = NAMES_SIDES.test(table.header[at]) ? /^[a-z]/i : /^[a-z]{3}/i;
    return rows.every((row) => word.test(cellOf(row, at)) && sideIn(cellOf(row, at), ''));
  };
  const column =
    table.column('side') ??
    table.columnsLike(OF_SIDE).find((at) => !OF_TIME.test(table.header[at]) && holdsSides(at));
  if (column === undefined) {
    refuseShortHeading(table, rows, faces);
    refuseUnreadShorts(table, rows, faces);
    return faces;
  }
  table.use(column);
  const name = table.header[column];
  return rows.map((row, index) => {
    const [cell, face] = [cellOf(row, column), faces[index]];
    const side = sideIn(cell, name);
    if (side === 'short') return -Math.abs(face);
    if (face === 0 || (side === 'long' && face > 0)) return face;
    throw new InputError(
      `${table.place(row)}: ${inFull(name)} is ${quoted(cell)} beside a face of ${face}; write long or short, or go by the amounts' own signs with ${mapFlag(name, 'ignore')}`,
    );
  });
}

/** Under a header that names one side, such as `Is Short`, the cells say yes or no. */
function sideIn(cell: string, header: string): 'long' | 'short' | undefined {
  const isOfShorts = /short/i.test(header);
  if (isOfShorts !== /long/i.test(header) && (YES.test(cell) || NO.test(cell))) {
    return YES.test(cell) === isOfShorts ? 'short' : 'long';
  }
  return SHORT.test(cell) ? 'short' : LONG.test(cell) ? 'long' : undefined;
}

function refuseShortHeading(table: Table, rows: readonly Row[], faces: readonly number[]): void {
  const heading = [...table.title.slice(-1), ...table.remarks].find((row) =>
    SHORT_HEADING.test(textOfRow(row)),
  );
  const under = heading && rows.findIndex(({ line }) => line > heading.line);
  if (under === undefined || !(faces[under] > 0)) return;
  throw new InputError(
    `${table.place(rows[under])}: it stands under a heading of short positions, but its face is positive; make shorts negative, or add a column long/short`,
  );
}

/** Some other column may mark shorts whose amounts are positive. */
function refuseUnreadShorts(table: Table, rows: readonly Row[], faces: readonly number[]): void {
  const longs = rows.filter((_, index) => faces[index] > 0);
  table.header.forEach((name, column) => {
    if (OF_TIME.test(name) || table.isUsed(column) || table.names.isMapped(name)) return;
    const cells = rows.map((row) => cellOf(row, column)).filter(Boolean);
    // A code such as S or -1 counts only where the whole column is of sides. Dashes alone are blanks.
    const isOfSides =
      cells.some((cell) => cell !== '-') && cells.every((cell) => sideIn(cell, name));
    const marksShort = (cell: string): boolean =>
      SAYS_SHORT.test(cell) ||
      (isOfSides && sideIn(cell, name) === 'short') ||
      (/short|sold/i.test(name) && /^[1-9]/.test(cell));
    const row = longs.find((one) => marksShort(cellOf(one, column)));
    if (!row) return;
    throw new InputError(
      `${table.place(row)}: ${inFull(name)} is ${quoted(cellOf(row, column))}, but the face is positive; if the column says long or short, give ${mapFlag(name || 'COLUMN', 'side')}, and if not, ${mapFlag(name || 'COLUMN', 'ignore')}`,
    );
  });
}
