import { firstDayOf, monthOf } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import { DATE_ORDERS, type DateOrder } from '../hints.js';
import { needsOrder, parseStamp, type Stamp } from './date-spellings.js';

export interface DateColumn {
  readonly cells: readonly string[];
  readonly placeAt: (index: number) => string;
  /** From --date-order, for where the cells allow more than one order. */
  readonly order?: DateOrder;
  /** How often the figures are known to come, which can settle the order too. */
  readonly cadence?: 'daily' | 'monthly';
  readonly pivot?: number;
  readonly note?: (text: string) => void;
}

const ORDER_NAMES = { mdy: 'month first', dmy: 'day first', ymd: 'year first' };

/** Reads a column of dates, all in one order of day and month. Unreadable cells give undefined. */
export function readDates(column: DateColumn): (Stamp | undefined)[] {
  const order = orderOf(column);
  const stamps = column.cells.map((cell) => parseStamp(cell, order, column.pivot));
  // Programs write plain dates as midnight, often in a zone that would make them another day.
  const hasTimes = stamps.some((stamp) => stamp?.clock);
  return hasTimes
    ? stamps
    : stamps.map((stamp) => stamp && { period: stamp.period, day: stamp.day });
}

export function isFirstOfMonth(day: number): boolean {
  return firstDayOf(monthOf(day)) === day;
}

function orderOf({ cells, placeAt, order: given, cadence, pivot, note }: DateColumn): DateOrder {
  const open = [...new Set(cells.filter(needsOrder))];
  if (open.length === 0) return 'mdy';
  const [mdy, dmy, ymd] = DATE_ORDERS.map((order) => {
    const days = open.map((cell) => parseStamp(cell, order, pivot)?.day);
    const read = days.filter((day) => day !== undefined).sort((a, b) => a - b);
    return { order, days, read, span: read[read.length - 1] - read[0] };
  });
  const example = (index: number): string =>
    `${placeAt(cells.indexOf(open[index]))}: ${quoted(open[index])}`;

  const onlyMdy = open.findIndex((_, i) => mdy.days[i] !== undefined && dmy.days[i] === undefined);
  const onlyDmy = open.findIndex((_, i) => dmy.days[i] !== undefined && mdy.days[i] === undefined);
  if (onlyMdy >= 0 && onlyDmy >= 0) {
    if (given) return given;
    throw new InputError(
      `${example(onlyMdy)} has the month first, but ${example(onlyDmy)} has the day first; mend the file, or say which is right with --date-order mdy or dmy`,
    );
  }
  const possible = onlyMdy >= 0 ? [mdy] : onlyDmy >= 0 ? [dmy] : [mdy, dmy];
  const [{ read }] = possible;
  // Year first with two digits is rare, so it counts only if it makes a closer run of dates.
  const isCloser = possible.every(({ span }) => ymd.span < span) || ymd.read.length > read.length;
  if (ymd.read.length >= read.length && (isCloser || given === 'ymd')) possible.push(ymd);
  if (given && possible.some(({ order }) => order === given)) return given;

  const differing = open.findIndex((_, i) =>
    possible.some(({ days }) => days[i] !== possible[0].days[i]),
  );
  if (differing < 0) return possible[0].order;
  const fitting = possible.filter(({ read, span }) =>
    cadence === 'monthly'
      ? read.every(isFirstOfMonth)
      : cadence === 'daily' && read.length > 1 && span <= 4 * read.length,
  );
  if (fitting.length === 1) {
    const [{ order }] = fitting;
    note?.(`dates are read ${ORDER_NAMES[order]}, since only then are they ${cadence}`);
    return order;
  }
  const orders = possible.map(({ order }) => order);
  throw new InputError(
    `${example(differing)} could be ${orders.map((order) => ORDER_NAMES[order]).join(' or ')}; say which with --date-order ${orders.join(' or ')}`,
  );
}
