import { settlementAfter } from '../../../market/bond-calendar.js';
import { type Day, formatDay } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { Bond } from '../../../market/reference-data.js';
import { PERCENT } from '../../../market/units.js';
import { streetYield } from '../../../pricing/traded-bond.js';
import { isMissing, parseNumber } from '../cells/numbers.js';
import { type Context, mapFlag } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { readSchedules } from './bond-terms.js';

/** When the price in a row settles. Undefined means the market's usual next business day. */
export type Settlement = (row: Row, trade: Day) => Day | undefined;

/** A yield printed beside a price shows its settlement only if it is this close, in percent. */
const SAME_YIELD_PCT = 1e-4;

/** The settlement date in each row, if the table has a column of them. */
export function settlementColumn(table: Table, { hints }: Context): Map<Row, Day> {
  const column = table.column('settlement');
  const days = new Map<Row, Day>();
  if (column === undefined) return days;
  const stamps = table.dates(table.rows, column, { order: hints.dateOrder });
  table.rows.forEach((row, index) => {
    const cell = cellOf(row, column);
    if (stamps[index]?.period === 'day') days.set(row, stamps[index].day);
    else if (!isMissing(cell) && lagIn(cell) === undefined) {
      throw new InputError(
        `${table.place(row)}: settlement ${quoted(cell)} is neither a date nor a lag such as T+1; leave the column out with ${mapFlag(table.header[column], 'ignore')}`,
      );
    }
  });
  return days;
}

/**
 * Finds when a table's prices settle. What the file states comes first, then the user's flag, then
 * the publisher's convention, and last what the file's own yields show.
 */
export function settlementRule(
  table: Table,
  rows: readonly Row[],
  known: { stated: (row: Row) => Day | undefined; published?: Settlement; trade?: Day },
  context: Context,
): Settlement {
  const column = table.column('settlement');
  const title = table.title.map(({ cells }) => cells.join(' ')).join(' ');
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
