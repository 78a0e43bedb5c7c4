import { formatDay } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import { DATE_IN_TEXT } from '../cells/date-spellings.js';
import { isMissing } from '../cells/numbers.js';
import { type Context, inFull, mapFlag } from '../contents.js';
import { holdsDates } from '../formats/row-dates.js';
import { MOST_TITLE_ROWS } from '../headers.js';
import type { Row } from '../open/grid.js';
import { cellOf, groupRows, type Table, textOfRow } from '../table.js';

// The columns beside the amount that change what a row of positions means.

const AS_OF =
  /as ?(of|at)|(valuation|business|position|holdings?|report(ing)?|snapshot|statement|cob|eod) ?(date|dt)/i;
/** Dates that differ between the lots of one bond in one book. */
const OF_A_LOT = /trade|acqui|purchas|bought|open|settle|issue|accru|\blot\b/i;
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
  [/^(dr.?cr|debit.?credit)$/i, /^c/i, 'may be short'],
  [/^(scale|multiplier)$/i, /^(?!1(\.0*)?$|0?\.01$)\d/, 'may be scaled'],
];

/** Where a file holds the book of several days, the rows of the newest. */
export function newestRows(
  table: Table,
  rows: readonly Row[],
  cusipAt: (row: Row) => string,
  { hints, found }: Pick<Context, 'hints' | 'found'>,
): readonly Row[] {
  refuseJoinedDays(table, rows, cusipAt);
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
    const bonds = groupRows(rows, cusipAt).size;
    const mayDateBooks = (at: number): boolean =>
      groupRows(rows, (row) => cusipAt(row) + cellOf(row, at)).size > bonds ||
      (table.roleAt(at) === 'date' && !/price/i.test(table.header[at]));
    const ofLots = table.columnsLike(OF_A_LOT);
    const doubtful = varied.find((at) => !ofLots.includes(at) && mayDateBooks(at));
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
  for (const at of table.columnsLike(/^(account|portfolio|book|fund)\b/i)) {
    const accounts = groupRows(kept, (row) => cellOf(row, at));
    const lost = rows.find((row) => !accounts.has(cellOf(row, at)));
    if (!lost) continue;
    throw new InputError(
      `${table.place(lost)}: ${quoted(cellOf(lost, at))} has no rows as of ${formatDay(newest)}, the newest day; if it now holds nothing, give ${mapFlag(table.header[at], 'ignore')}, or add up the rows of all days with ${mapFlag(table.header[column], 'ignore')}`,
    );
  }
  if (kept.length < rows.length) {
    found.notes.push(
      `${table.grid.name}: the book is taken as of ${formatDay(newest)}, the newest under ${inFull(table.header[column])}; rows of earlier days left out: ${rows.length - kept.length}`,
    );
  }
  return kept;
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

/** Exports of several days, joined end to end, each under a dated line of its own. */
function refuseJoinedDays(table: Table, rows: readonly Row[], cusipAt: (row: Row) => string): void {
  const datesIn = (pattern: RegExp, lines: readonly Row[]): { line: number; date: string }[] =>
    lines.flatMap((row) => {
      const date = pattern.exec(textOfRow(row))?.[0].match(DATE_IN_TEXT)?.[0];
      return date === undefined ? [] : [{ line: row.line, date }];
    });
  const around = [...table.title, ...table.remarks];
  const spans = [...groupRows(rows, cusipAt).values()].map((lots) => [lots[0], ...lots.slice(-1)]);
  const asOf = datesIn(/\bas (of|at)\b.*/i, [...around, ...table.rows]);
  const dated = datesIn(/.*/, around.slice(0, MOST_TITLE_ROWS));
  const joined = asOf.some(({ line }) => line > rows[0].line && line < rows[rows.length - 1].line)
    ? asOf
    : // Without the words "as of", a date starts a new book only if a bond is listed again below it.
      dated.some(({ line }) => spans.some(([first, last]) => first.line < line && line < last.line))
      ? dated
      : [];
  const dates = [...new Set(joined.map(({ date }) => date))];
  if (dates.length < 2) return;
  throw new InputError(
    `${table.grid.name}: it holds books as of ${dates[0]} and ${dates[1]}; keep one, or date each row in a column "as of"`,
  );
}
