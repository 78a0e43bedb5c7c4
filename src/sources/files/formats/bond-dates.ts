import { basename } from 'node:path';
import { type Day, formatDay } from '../../../market/dates.js';
import { InputError } from '../../../market/input-error.js';
import type { Bond } from '../../../market/reference-data.js';
import { readDates } from '../cells/date-column.js';
import { DATE_IN_TEXT, parseStamp } from '../cells/date-spellings.js';
import { parseNumber } from '../cells/numbers.js';
import type { Context } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { datedBy, stampsOf } from './row-dates.js';
import type { Stamps } from './series.js';
import { type Settlement, settlementColumn, settlementRule } from './settlement.js';

/** When a table's bond prices were made, and when they settle. FedInvest's come with their bonds. */
export function bondDates(
  table: Table,
  rows: readonly Row[],
  fedInvest: readonly Bond[] | undefined,
  context: Context,
): { stamps: Stamps; settlement: Settlement } {
  const column = table.column('date') ?? table.column('time');
  const inColumn = settlementColumn(table, context);
  const inTitle = daysInTitle(table, context.hints.dateOrder).settlement;
  const stated = (row: Row): Day | undefined => inColumn.get(row) ?? inTitle;
  const published = fedInvest && fedInvestSettlement(table);
  if (column !== undefined) {
    const stamps = stampsOf(table, [datedBy(table, column)], context);
    return { stamps, settlement: settlementRule(table, rows, { stated, published }, context) };
  }
  const settled = [...new Set(table.rows.map(stated))];
  const trade = oneDay(
    table,
    fedInvest ?? [],
    settled.length === 1 ? settled[0] : undefined,
    context,
  );
  return {
    stamps: new Map(table.rows.map((row) => [row, { period: 'day', day: trade }])),
    settlement: settlementRule(table, rows, { stated, published, trade }, context),
  };
}

/** FedInvest's buy and sell prices settle on the day itself, and its end-of-day price on the next. */
function fedInvestSettlement(table: Table): Settlement {
  const endOfDay = table.column('price');
  return (row, trade) => (parseNumber(cellOf(row, endOfDay)) ? undefined : trade);
}

/** Dates a list of prices by the user's word, its title or its file's name. */
function oneDay(
  table: Table,
  bonds: readonly Bond[],
  settlement: Day | undefined,
  { hints, found }: Context,
): Day {
  const { name } = table.grid;
  const titled = hints.date === undefined ? daysInTitle(table, hints.dateOrder).trade : undefined;
  const named = /(?<!\d)(\d{4})[-_]?(\d\d)[-_]?(\d\d)(?!\d)/.exec(basename(name));
  const inName = parseStamp(named?.slice(1).join('-') ?? '', 'ymd')?.day;
  const day = hints.date ?? titled ?? inName ?? settlement;
  if (day === undefined) {
    throw new InputError(
      `${name}: these prices carry no date; give it with --date YYYY-MM-DD, or put it in the file's name`,
    );
  }
  const matured = bonds.find(({ maturity }) => maturity < day);
  if (matured) {
    throw new InputError(
      `${name}: these cannot be the prices of ${formatDay(day)}, since ${matured.cusip} matured on ${formatDay(matured.maturity)}; give their day with --date YYYY-MM-DD`,
    );
  }
  if (hints.date === undefined) {
    const source =
      titled !== undefined
        ? 'the line above the header'
        : inName !== undefined
          ? "the file's name"
          : 'its settlement date';
    found.notes.push(
      `${name}: taken as traded on ${formatDay(day)}, from ${source}; --date gives another day`,
    );
  }
  return day;
}

/** The dates above the header, told apart by the words before each. */
function daysInTitle(
  table: Table,
  order: Context['hints']['dateOrder'],
): { trade?: Day; settlement?: Day } {
  const days: { trade?: Day; settlement?: Day } = {};
  for (const row of table.title) {
    const text = row.cells.join(', ').slice(0, 500);
    let from = 0;
    for (const { 0: date, index } of text.matchAll(DATE_IN_TEXT)) {
      const label = text.slice(from, index);
      from = index + date.length;
      // The day on which a file was made need not be the day of its prices.
      if (/export|generat|creat|download|print|saved/i.test(label)) continue;
      const kind =
        /settle|value date/i.test(label) && !/T ?\+ ?\d/i.test(label) ? 'settlement' : 'trade';
      days[kind] ??= readDates({ cells: [date], placeAt: () => table.place(row), order })[0]?.day;
    }
  }
  return days;
}
