import { basename } from 'node:path';
import { settlementAfter } from '../../../market/bond-calendar.js';
import { type Day, formatDay } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { Bond } from '../../../market/reference-data.js';
import { PERCENT } from '../../../market/units.js';
import { streetYield } from '../../../pricing/traded-bond.js';
import { readDates } from '../cells/date-column.js';
import { DATE_IN_TEXT, parseStamp } from '../cells/date-spellings.js';
import { isMissing, parseNumber } from '../cells/numbers.js';
import { type Context, mapFlag } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table, textOfRow } from '../table.js';
import { readSchedules } from './bond-terms.js';
import { datedBy, stampsOf } from './row-dates.js';
import type { Series, Settlement, Stamps } from './series.js';

/** A yield printed beside a price shows its settlement only if it is this close, in percent. */
const SAME_YIELD_PCT = 1e-4;

/** When a table's bond prices were made, and when they settle. FedInvest's come with their bonds. */
export function bondDates(
  table: Table,
  rows: readonly Row[],
  fedInvest: readonly Bond[] | undefined,
  context: Context,
): { stamps: Stamps; settlement: Settlement } {
  const column = table.column('date') ?? table.column('time');
  const stated = statedSettlement(table, context);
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

/** Gives the bonds among a table's dated series the settlement that the file or the user states. */
export function withSettlement(
  table: Table,
  all: readonly Series<'quote'>[],
  context: Context,
): readonly Series<'quote'>[] {
  const isBond = ({ meaning }: Series<'quote'>): boolean => 'cusip' in meaning.instrument;
  if (!all.some(isBond)) return all;
  const stated = statedSettlement(table, context);
  const settlement = settlementRule(table, table.rows, { stated }, context);
  return all.map((series) => (isBond(series) ? { ...series, settlement } : series));
}

/** FedInvest's buy and sell prices settle on the day itself, and its end-of-day price on the next. */
function fedInvestSettlement(table: Table): Settlement {
  const endOfDay = table.column('price');
  return (row, trade) => (parseNumber(cellOf(row, endOfDay)) ? undefined : trade);
}

/** Dates a list of prices by --date, its title or its file's name. */
function oneDay(
  table: Table,
  bonds: readonly Bond[],
  settlement: Day | undefined,
  { hints, found }: Context,
): Day {
  const { name } = table.grid;
  const titled = hints.date === undefined ? dayIn(table, table.title, 'trade', hints) : undefined;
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

/** The first date of a kind in some lines of text. The words before a date show its kind. */
function dayIn(
  table: Table,
  lines: readonly Row[],
  wanted: 'trade' | 'settlement',
  { dateOrder: order }: Context['hints'],
): Day | undefined {
  for (const row of lines) {
    const text = textOfRow(row);
    let from = 0;
    for (const { 0: date, index } of text.matchAll(DATE_IN_TEXT)) {
      const label = text.slice(from, index);
      from = index + date.length;
      // The day on which a file was made need not be the day of its prices.
      if (/export|generat|creat|download|print|saved/i.test(label)) continue;
      const isSettlement = /settle|value date/i.test(label) && lagIn(label) === undefined;
      if (isSettlement !== (wanted === 'settlement')) continue;
      const [stamp] = readDates({ cells: [date], placeAt: () => table.place(row), order });
      if (stamp) return stamp.day;
    }
  }
  return undefined;
}

/** Each row's settlement date, from its own cell or else from a title or a footer. */
function statedSettlement(table: Table, { hints }: Context): (row: Row) => Day | undefined {
  const inText = dayIn(table, [...table.title, ...table.remarks], 'settlement', hints);
  const column = table.column('settlement');
  if (column === undefined) return () => inText;
  const days = new Map<string, Day>();
  const stamps = table.dates(table.rows, column, { order: hints.dateOrder });
  table.rows.forEach((row, index) => {
    const cell = cellOf(row, column);
    if (stamps[index]?.period === 'day') days.set(cell, stamps[index].day);
    else if (!isMissing(cell) && lagIn(cell) === undefined) {
      throw new InputError(
        `${table.place(row)}: settlement ${quoted(cell)} is neither a date nor a lag such as T+1; leave the column out with ${mapFlag(table.header[column], 'ignore')}`,
      );
    }
  });
  return (row) => days.get(cellOf(row, column)) ?? inText;
}

/**
 * Finds when a table's prices settle. What the file states comes first, then the user's flag, then
 * the publisher's convention, and last what the file's own yields show.
 */
function settlementRule(
  table: Table,
  rows: readonly Row[],
  known: { stated: (row: Row) => Day | undefined; published?: Settlement; trade?: Day },
  context: Context,
): Settlement {
  const column = table.column('settlement');
  const title = [...table.title, ...table.remarks].map(textOfRow).join(' ');
  const tableLag =
    lagIn(title) ??
    context.hints.settlementLag ??
    (known.published || known.trade === undefined || rows.some(known.stated)
      ? undefined
      : lagShownByYields(table, rows, known.trade, context));
  return (row, trade) => {
    const lag = lagIn(cellOf(row, column)) ?? tableLag;
    const usual = lag === undefined ? known.published?.(row, trade) : settlementAfter(trade, lag);
    return known.stated(row) ?? usual;
  };
}

function lagIn(text: string): number | undefined {
  if (/same.day settle/i.test(text)) return 0;
  const digit = /\bT ?\+ ?([0-5])\b/i.exec(text)?.[1];
  return digit === undefined ? undefined : Number(digit);
}

/** The lag at which the prices give the yields beside them, if it is not the usual one. */
function lagShownByYields(
  table: Table,
  rows: readonly Row[],
  trade: Day,
  { hints, found }: Context,
): number | undefined {
  if (!table.has('price') || !table.has('yield') || !table.has('maturity')) return undefined;
  const [price, rate] = [table.required('price'), table.required('yield')];
  const schedules = readSchedules(table, rows, hints);
  const matchesAt = (lag: number): number =>
    rows.filter((row, index) => {
      const schedule = schedules[index];
      const [clean, given] = [price, rate].map((column) => parseNumber(cellOf(row, column)) ?? NaN);
      if (!schedule || !(clean > 0)) return false;
      const bond: Bond = { kind: 'nominal', cusip: '', ...schedule };
      const yieldPct = streetYield(bond, clean, settlementAfter(trade, lag)) / PERCENT;
      return [given, given / PERCENT].some((pct) => Math.abs(pct - yieldPct) < SAME_YIELD_PCT);
    }).length;
  const usual = matchesAt(1);
  const lag = [0, 2].find((other) => matchesAt(other) > Math.max(usual, rows.length / 2));
  if (lag !== undefined) {
    found.notes.push(
      `${table.grid.name}: taken to settle on ${formatDay(settlementAfter(trade, lag))}, since only then do its prices give its yields`,
    );
  }
  return lag;
}
