import { isImplausibleMove } from '../../../market/cpi-history.js';
import { firstDayOf, formatDay, formatMonth, monthOf } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { CpiMonth } from '../../../market/reference-data.js';
import { parseNumber, provenMark } from '../cells/numbers.js';
import type { Contents, Context } from '../contents.js';
import type { Table } from '../table.js';
import { allCells, type Series, type Stamps } from './series.js';

/** A month goes by its first or last day, or business day. Releases come between these. */
const MID_MONTH = { from: 5, to: 25 };

/** Reads index levels by month. Every floor hangs on them, so a bad one stops the reading. */
export function readCpiSeries(
  table: Table,
  series: Series<'cpi'>,
  stamps: Stamps,
  context: Context,
): void {
  const { found, market, hints } = context;
  const { name } = table.grid;
  const { index = market.terms.index } = series.meaning;
  if (market.terms.index !== 'other' && index !== market.terms.index) {
    found.notes.push(
      `${name}: ${series.name} is left out, since it is not the index of market ${market.name}`,
    );
    return;
  }
  const title = table.title.flatMap(({ cells }) => cells).join(' ');
  if (
    /(?<!not |non-?|un)seasonally[ -]adjusted/i.test(title) &&
    !table.names.isMapped(series.name)
  ) {
    throw new InputError(
      `${name}: its title says that it is seasonally adjusted, but TIPS follow the unadjusted index; get CPIAUCNS or CUUR0000SA0, or use it all the same with --map '${series.name}=cpi'`,
    );
  }
  const mark = provenMark(allCells([series])) ?? hints.decimalMark;
  for (const row of series.rows) {
    const stamp = stamps.get(row);
    const cell = series.cellsOf(row).at(0);
    if (!stamp || cell === undefined) continue;
    const place = table.place(row);
    if (stamp.period === 'quarter') throw new InputError(`${place}: the CPI must be monthly`);
    const month = monthOf(stamp.day);
    const dayOfMonth = stamp.day - firstDayOf(month) + 1;
    if (dayOfMonth >= MID_MONTH.from && dayOfMonth <= MID_MONTH.to) {
      throw new InputError(
        `${place}: ${formatDay(stamp.day)} could be the day on which the CPI of ${formatMonth(month - 1)} came out; date each figure by the month that it measures, as YYYY-MM`,
      );
    }
    const value = cell.endsWith('%') ? undefined : parseNumber(cell, mark);
    if (value === undefined || value < 1 || value > 1e6) {
      throw new InputError(
        `${place}: ${quoted(cell)} is not an index level, such as 216.573; leave the cell empty if the month is missing`,
      );
    }
    found.cpi.push({ month, value, place });
  }
}

/** One value for each month, in order. */
export function checkedCpi({ cpi }: Contents): CpiMonth[] {
  const months: CpiMonth[] = [];
  let last: Contents['cpi'][number] | undefined;
  for (const next of cpi.toSorted((a, b) => a.month - b.month)) {
    const { month, value, place } = next;
    if (last?.month === month) {
      if (last.value === value) continue;
      throw new InputError(
        `${place}: the CPI of ${formatMonth(month)} is ${value}, but ${last.value} at ${last.place}; it needs one figure for each month, with its year in full`,
      );
    }
    if (last?.month === month - 1 && isImplausibleMove(last.value, value)) {
      throw new InputError(
        `${place}: the CPI goes from ${last.value} to ${value} in a month; it must be index levels on one base, not rates of inflation`,
      );
    }
    months.push({ month, value });
    last = next;
  }
  return months;
}
