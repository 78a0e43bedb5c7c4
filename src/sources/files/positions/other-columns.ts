import { formatDay } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import { DATE_IN_TEXT } from '../cells/date-spellings.js';
import { isMissing } from '../cells/numbers.js';
import { type Context, inFull, mapFlag } from '../contents.js';
import { holdsDates } from '../formats/row-dates.js';
import type { Row } from '../open/grid.js';
import { cellOf, groupRows, type Table, textOfRow } from '../table.js';

// The columns beside the amount that change what a row of positions means.

const LONG = /^(long|l|buy|b|bought|bot|\+1?|1)$/i;
const SHORT = /^(short|s|sh|sell|sold|sld|(sell|sold) short|short s(ell|ale)|-1?)$/i;
/** Here "Short" is a holding period or a part of the curve. */
const OF_TIME = /term|period|gain|tax|duration|bucket|tenor|matur|curve/i;
const AS_OF =
  /as ?(of|at)|(valuation|business|position|holdings?|report(ing)?|snapshot|statement|cob|eod) ?(date|dt)/i;
/** Dates of a lot or of its bond, which differ within one book. */
const OF_A_LOT =
  /trade|acqui|purchas|bought|open|settle|matur|issue|dated|accru|effective|coupon|call|pric|\blot\b/i;
/** Columns that are not read, with the cells that would make a row count for something else. */
const DOUBTFUL: readonly (readonly [RegExp, RegExp, string])[] = [
  [
    /status|state|active/i,
    /cancel|closed|sold|void|delet|revers|inactive|^(n|no|false)$/i,
    'may not be held',
  ],
  [/^(ccy|currency)$/i, /^(?!USD?\b|U\.S\.|\$)\S/i, 'may not be in dollars'],
  [
    /level|discriminator|(row|record|line) ?type/i,
    /^(lot|detail)/i,
    'may also be counted in a summary row',
  ],
  [/^(scale|multiplier)$/i, /^(?!1(\.0*)?$|0?\.01$)\d/, 'may be scaled'],
];

/** Where a file holds the book of several days, the rows of the newest. */
export function newestRows(
  table: Table,
  rows: readonly Row[],
  cusipAt: (row: Row) => string,
  { hints, found }: Pick<Context, 'hints' | 'found'>,
): readonly Row[] {
  refuseJoinedDays(table);
  const varied = table.header.flatMap((name, column) =>
    !table.names.isIgnored(name) &&
    holdsDates(table, column) &&
    groupRows(rows, (row) => cellOf(row, column)).size > 1
      ? [column]
      : [],
  );
  const isMapped = (at: number): boolean =>
    table.names.isMapped(table.header[at]) && table.roleAt(at) === 'date';
  const column =
    varied.find(isMapped) ?? table.columnsLike(AS_OF).find((at) => varied.includes(at));
  if (column === undefined) {
    const repeats = groupRows(rows, cusipAt).size < rows.length;
    const ofLots = table.columnsLike(OF_A_LOT);
    const doubtful = varied.find(
      (at) => !ofLots.includes(at) && (repeats || table.roleAt(at) === 'date'),
    );
    if (doubtful === undefined) return rows;
    const name = table.header[doubtful];
    throw new InputError(
      `${table.grid.name}: ${name ? inFull(name) : `column ${doubtful + 1}, which needs a header,`} holds several dates. If each is the whole book on that day, keep the newest with ${mapFlag(name || 'COLUMN', 'date')}; if they are lots to add up, give ${mapFlag(name || 'COLUMN', 'ignore')}`,
    );
  }
  table.use(column);
  const days = table.dates(rows, column, { order: hints.dateOrder }).map((stamp, index) => {
    if (stamp) return stamp.day;
    throw new InputError(
      `${table.place(rows[index])}: ${quoted(cellOf(rows[index], column))} is not a date`,
    );
  });
  const newest = days.reduce((a, b) => Math.max(a, b));
  const kept = rows.filter((_, index) => days[index] === newest);
  if (kept.length < rows.length) {
    found.notes.push(
      `${table.grid.name}: the book is taken as of ${formatDay(newest)}, the newest under ${inFull(table.header[column])}; rows of earlier days left out: ${rows.length - kept.length}`,
    );
  }
  return kept;
}

/** Makes short positions negative, by a column that says long or short. */
export function signed(
  table: Table,
  rows: readonly Row[],
  faces: readonly number[],
): readonly number[] {
  const inWords = (at: number): boolean =>
    rows.every(
      (row) =>
        /^([a-z ]{3,})?$/i.test(cellOf(row, at)) &&
        (LONG.test(cellOf(row, at)) || SHORT.test(cellOf(row, at))),
    );
  const column =
    table.column('side') ??
    table
      .columnsLike(/position|side|direction|long.*short|buy.*sell|action|transaction/i)
      .find(inWords);
  if (column === undefined) {
    refuseUnreadShorts(table, rows, faces);
    return faces;
  }
  table.use(column);
  const name = table.header[column];
  return rows.map((row, index) => {
    const [side, face] = [cellOf(row, column), faces[index]];
    if (SHORT.test(side)) return -Math.abs(face);
    if (face === 0 || (LONG.test(side) && face > 0)) return face;
    throw new InputError(
      `${table.place(row)}: ${inFull(name)} is ${quoted(side)} beside a face of ${face}; write long or short, or go by the amounts' own signs with ${mapFlag(name, 'ignore')}`,
    );
  });
}

export function refuseDoubtfulColumns(table: Table, rows: readonly Row[]): void {
  for (const [header, cells, effect] of DOUBTFUL) {
    for (const column of table.columnsLike(header).filter((at) => !table.isUsed(at))) {
      const row = rows.find(
        (one) => !isMissing(cellOf(one, column)) && cells.test(cellOf(one, column)),
      );
      if (!row) continue;
      const name = table.header[column];
      throw new InputError(
        `${table.place(row)}: ${inFull(name)} is ${quoted(cellOf(row, column))}, so this position ${effect}; take out such rows, or count them as they stand with ${mapFlag(name, 'ignore')}`,
      );
    }
  }
}

/** A heading or some other column may mark shorts whose amounts are positive. */
function refuseUnreadShorts(table: Table, rows: readonly Row[], faces: readonly number[]): void {
  const longs = rows.filter((_, index) => faces[index] > 0);
  const heading = [...table.title.slice(-1), ...table.remarks].find((row) =>
    /^(# )?(shorts?( positions?)?|.*sold short):?$/i.test(textOfRow(row)),
  );
  const under = heading && rows.findIndex(({ line }) => line > heading.line);
  if (under !== undefined && faces[under] > 0) {
    throw new InputError(
      `${table.place(rows[under])}: it stands under a heading of short positions, but its face is positive; make shorts negative, or add a column long/short`,
    );
  }
  const ofTime = table.columnsLike(OF_TIME);
  table.header.forEach((name, column) => {
    if (ofTime.includes(column) || table.isUsed(column) || table.names.isMapped(name)) return;
    const marks = /short/i.test(name)
      ? /^(y|yes|true|x|s|short|[1-9].*)$/i
      : /^(short|sell|sold|(sell|sold) short|short s(ell|ale))$/i;
    const isLetters = rows.every((one) => /^[LBS]$/i.test(cellOf(one, column)));
    const row = longs.find((one) => (isLetters ? SHORT : marks).test(cellOf(one, column)));
    if (!row) return;
    throw new InputError(
      `${table.place(row)}: ${inFull(name)} is ${quoted(cellOf(row, column))}, but the face is positive; if the column says long or short, give ${mapFlag(name || 'COLUMN', 'side')}, and if not, ${mapFlag(name || 'COLUMN', 'ignore')}`,
    );
  });
}

/** Exports of several days, joined end to end, each under its own "as of" line. */
function refuseJoinedDays(table: Table): void {
  const lines = [...table.title, ...table.remarks, ...table.rows].map(textOfRow);
  const dates = new Set(
    lines.flatMap((text) => /\bas (?:of|at)\b(.*)/i.exec(text)?.[1].match(DATE_IN_TEXT)?.[0] ?? []),
  );
  const isFollowed = table.remarks
    .concat(table.rows)
    .some(
      (row) => /\bas (of|at)\b/i.test(textOfRow(row)) && row.line < (table.rows.at(-1)?.line ?? 0),
    );
  if (dates.size < 2 || !isFollowed) return;
  throw new InputError(
    `${table.grid.name}: it holds books as of ${[...dates].slice(0, 2).join(' and ')}; keep one, or date each row in a column "as of"`,
  );
}
