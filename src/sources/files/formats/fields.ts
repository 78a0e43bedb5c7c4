import type { Names } from '../cells/names.js';
import { type Role, roleOfHeader, withoutRemark } from '../cells/roles.js';
import { MOST_TITLE_ROWS, UNNAMED } from '../headers.js';
import type { Grid, Row } from '../open/grid.js';
import { cellOf, looksDated } from '../table.js';

// Vendors name a column twice: by its series, such as USSWIT5 Curncy, and by its field, such as PX_BID.

export type Field = 'value' | 'bid' | 'ask' | 'yield';

const FIELDS: Partial<Record<Role, Field>> = {
  value: 'value',
  price: 'value',
  bid: 'bid',
  ask: 'ask',
  yield: 'yield',
};
/** Fields that are not a closing quote, and Bloomberg's mnemonics in general. */
const OTHER_FIELD = /^(open|high|low|volume|adj close|(net |% ?)?ch(an)?ge?)( price)?$/i;
const MNEMONIC = /^[A-Z]+(_[A-Z0-9]+)+$/;
/** How far above and below the row of fields the names may stand. */
const REACH = { above: 12, below: 2 };

/** Joins a row of names and a row of fields into one header, and says which row that now is. */
export function withJoinedHeader(grid: Grid, names: Names): { grid: Grid; start?: number } {
  const { rows } = grid;
  const holdsFields = (row: Row): boolean => isFieldRow(row, names);
  let at = rows.slice(0, MOST_TITLE_ROWS).findIndex(holdsFields);
  if (at < 0) return { grid };
  const firstFields = at;
  // Bloomberg prints each field's description above its mnemonic.
  if (at + 1 < rows.length && holdsFields(rows[at + 1])) at++;

  const from = Math.max(0, at - REACH.above);
  const counts = rows
    .slice(from, at + 1 + REACH.below)
    .map(({ cells }) =>
      cells.some(looksDated) ? 0 : cells.filter((cell) => names.meaningOf(cell)).length,
    );
  const most = Math.max(...counts);
  const fields = rows[at].cells;
  // With no name that we know, repeated fields still show that the row above names them.
  const repeats = new Set(fields.filter(Boolean)).size < fields.filter(Boolean).length;
  const named = most > 0 ? from + counts.lastIndexOf(most) : repeats ? firstFields - 1 : -1;
  if (named < 0) return { grid };

  const header = { line: rows[at].line, cells: joined(rows[named], fields, names) };
  const last = Math.max(at, named);
  const title = rows.slice(0, last).filter((_, index) => index !== named && index !== at);
  return {
    grid: { ...grid, rows: [...title, header, ...rows.slice(last + 1)] },
    start: title.length,
  };
}

/** Splits a header such as `USSWIT5 Curncy PX_BID`. Any other header is a series' value. */
export function splitField(header: string, names: Names): { name: string; field: Field } {
  const whole = { name: header, field: 'value' } as const;
  if (header.length > 200 || names.isMappedWhole(header)) return whole;
  for (const { 0: gap, index } of header.matchAll(/[\s_.|(-]+/g)) {
    const name = header.slice(0, index);
    const field = fieldOf(header.slice(index + gap.length).replace(/^([^(]*)\)$/, '$1'));
    if (field && names.meaningOf(name)) return { name, field };
  }
  return whole;
}

export function fieldOf(text: string): Field | undefined {
  const role = roleOfHeader(text);
  return role && FIELDS[role];
}

function isField(cell: string, names: Names): boolean {
  if (names.isMapped(cell) || names.meaningOf(cell) || isDateHeader(cell, names)) return false;
  const isKnown = fieldOf(cell) !== undefined;
  return isKnown || OTHER_FIELD.test(cell) || (MNEMONIC.test(cell) && !roleOfHeader(cell));
}

function isDateHeader(cell: string, names: Names): boolean {
  return ['date', 'time', 'month'].includes(names.roleOf(cell) ?? '');
}

function isFieldRow({ cells }: Row, names: Names): boolean {
  const filled = cells.filter((cell) => cell !== '' && !/^fields?$/i.test(cell));
  const fields = cells.slice(1).filter((cell) => isField(cell, names));
  const others = filled.filter((cell) => !isDateHeader(cell, names) && !isField(cell, names));
  // A user may have added a column of remarks.
  return (
    others.length < fields.length &&
    !others.some((cell) => names.isKnown(cell) || /^[-\d]/.test(cell))
  );
}

function joined(nameRow: Row, fields: readonly string[], names: Names): string[] {
  // A name stands above its first field or above its dates, and reaches to the right from there.
  let name = '';
  const taken = new Set<string>();
  const owners = fields.map((field, column) => {
    const isOwn = isField(field, names);
    const above = cellOf(nameRow, column).replace(UNNAMED, '');
    if (above !== '' || !isOwn || taken.has(field)) {
      name = above;
      taken.clear();
    }
    taken.add(field);
    return isOwn ? name : '';
  });
  return fields.map((field, column) => {
    const owner = owners[column];
    if (owner === '') return /^fields?$/i.test(field) ? '' : field;
    const isAlone = owners.indexOf(owner) === owners.lastIndexOf(owner);
    const isPlain = field === withoutRemark(field) && fieldOf(field) === 'value';
    return isAlone && isPlain ? owner : `${owner} ${field}`;
  });
}
