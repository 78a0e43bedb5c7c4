import { checkedSettlement } from '../../../market/bond-calendar.js';
import { firstDayOf, formatDay, isWeekend, monthOf, MS_PER_DAY } from '../../../market/dates.js';
import type { Tick } from '../../../market/events.js';
import { InputError, quoted } from '../../../market/input-error.js';
import { type Market, unknownMarket } from '../../../market/market.js';
import { midValue, quoteValue } from '../../../market/quote-value.js';
import { instantIn } from '../../../market/time-zone.js';
import { isFirstOfMonth } from '../cells/date-column.js';
import type { Stamp } from '../cells/date-spellings.js';
import { parseNumber, provenMark, readsBothWays, shifted } from '../cells/numbers.js';
import { type Context, marketOn } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { allCells, isRate, placesToPercent, type Series, type Stamps } from './series.js';

type Quotes = Series<'quote'>;

interface RowSnapshot {
  readonly market: Market;
  readonly time: number;
  readonly place: string;
  readonly ticks: Tick[];
}

/** Turns each row of a table into a snapshot, and each bad cell into a fault. */
export function readQuotes(
  table: Table,
  all: readonly Quotes[],
  stamps: Stamps,
  context: Context,
): void {
  const { hints, found } = context;
  const { name } = table.grid;
  const mark = provenMark(allCells(all)) ?? hints.decimalMark;
  if (!mark) refuseGroupedPremiums(name, all);
  const places = placesToPercent(name, all, mark, hints.units);
  const monthly = isMonthly(name, all, stamps, context);
  const isPublished = all.some(({ meaning }) => meaning.publisher && !meaning.index);
  const usual = isPublished ? marketOn('us-cpi-u', context) : context.market;
  const stated = statedMarkets(table, stamps, context);

  const byRow = new Map<Row, RowSnapshot[]>([...stamps.keys()].map((row) => [row, []]));
  const snapshotOf = (row: Row, stamp: Stamp, market: Market): RowSnapshot => {
    const known = byRow.get(row)?.find((one) => one.market === market);
    if (known) return known;
    const time = monthly ? lastCloseOfMonth(stamp, market) : timeOf(stamp, market, hints.timeZone);
    if (time === undefined) {
      throw new InputError(
        `${table.place(row)}: the time has no offset; say where it was taken with --time-zone, such as --time-zone ${market.terms.timeZone}`,
      );
    }
    const snapshot = { market, time, place: table.place(row), ticks: [] };
    byRow.get(row)?.push(snapshot);
    return snapshot;
  };

  for (const series of all) {
    const { instrument, index } = series.meaning;
    const home = index ? marketOn(index, context) : usual;
    const valueOf = (cell: string): number => {
      const value = parseNumber(cell, mark);
      const shift = cell.endsWith('%') ? 0 : (places.get(series) ?? 0);
      return quoteValue(instrument, value === undefined ? cell : shifted(value, shift));
    };
    for (const row of series.rows) {
      const [stamp, cells] = [stamps.get(row), series.cellsOf(row)];
      const market = stated.has(row) ? stated.get(row) : home;
      if (!stamp || !market || cells.length === 0) continue;
      const { time, place, ticks } = snapshotOf(row, stamp, market);
      try {
        const [bid, ask = bid] = cells.map(valueOf);
        const tick = { time, instrument, value: midValue(instrument, bid, ask), place };
        const settlement = series.settlement?.(row, market.dayOf(time));
        if (settlement === undefined) ticks.push(tick);
        else ticks.push({ ...tick, settlement: checkedSettlement(settlement, market.dayOf(time)) });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        found.reject(place, error.message, time);
      }
    }
  }

  for (const { market, time, place, ticks } of [...byRow.values()].flat()) {
    if (
      ticks.length > 3 &&
      ticks.every(({ value, instrument }) => value === 0 && isRate(instrument))
    ) {
      found.reject(place, 'every rate is 0, which is how some files mark a holiday', time);
    } else if (ticks.length > 0) {
      found.snapshots.push({ type: 'snapshot', market: market.name, ticks, place });
    }
  }
}

/** The market of each row that names one. An unknown name is a fault, and gives undefined. */
function statedMarkets(
  table: Table,
  stamps: Stamps,
  { markets, found }: Context,
): Map<Row, Market | undefined> {
  const column = table.column('market');
  const stated = new Map<Row, Market | undefined>();
  for (const row of stamps.keys()) {
    const given = cellOf(row, column);
    if (given === '') continue;
    const market = markets.get(given) ?? markets.get(given.toLowerCase());
    if (!market) found.reject(table.place(row), unknownMarket(given, markets));
    stated.set(row, market);
  }
  return stated;
}

function timeOf(
  { day, clock, offset }: Stamp,
  market: Market,
  timeZone?: string,
): number | undefined {
  if (clock === undefined) return market.closeOf(day);
  if (offset !== undefined) return day * MS_PER_DAY + clock - offset;
  return timeZone === undefined ? undefined : instantIn(timeZone, day, clock);
}

/** A monthly mean is dated at its month's last close, since it is not known sooner. */
function lastCloseOfMonth({ day, period }: Stamp, market: Market): number {
  let last = firstDayOf(monthOf(day) + (period === 'quarter' ? 3 : 1)) - 1;
  while (isWeekend(last)) last--;
  return market.closeOf(last);
}

/** Whether market quotes are dated by the month. Stops if they are means that the user has not allowed. */
function isMonthly(
  name: string,
  all: readonly Quotes[],
  stamps: Stamps,
  { hints }: Context,
): boolean {
  const traded = all.filter(({ meaning }) => !['survey', 'cpi'].includes(meaning.instrument.kind));
  // Monthly CPI may stand beside daily quotes, under dates of its own.
  const blocks = new Set((traded.length > 0 ? traded : all).map(({ rows }) => rows));
  const given = [...blocks].flat().flatMap((row) => stamps.get(row) ?? []);
  const days = [...new Set(given.map(({ day }) => day))];
  const byPeriod = given.some(({ period }) => period !== 'day');
  if (traded.length === 0) return byPeriod;
  // FRED dates a monthly mean by the first of the month, even when that is a weekend.
  const isPublished = traded.some(({ meaning }) => meaning.publisher);
  const onFirsts =
    days.length > 2 && days.every(isFirstOfMonth) && (isPublished || days.some(isWeekend));
  const fromFred = [...allCells(traded.filter(({ meaning }) => meaning.publisher === 'FRED'))];
  const unrounded = fromFred.filter((cell) => /[.,]\d\d(?!00|99)\d{4}/.test(cell));
  const areMeans = unrounded.length > fromFred.length / 2;
  if ((byPeriod || onFirsts || areMeans) && !hints.monthly) {
    const sign =
      byPeriod || onFirsts
        ? `rows are dated by the month, from ${formatDay(days[0])}`
        : `a figure such as ${unrounded[0]} is an average`;
    throw new InputError(
      `${name}: these look like monthly means, not daily closes (${sign}); get the daily series, or use them all the same with --monthly`,
    );
  }
  return byPeriod || onFirsts;
}

/** Premiums in basis points are the only quotes that run to thousands. */
function refuseGroupedPremiums(name: string, all: readonly Quotes[]): void {
  const premiums = all.filter(({ meaning }) => 'strikePct' in meaning.instrument);
  const doubtful = [...allCells(premiums)].find(
    (cell) => cell.includes(',') && readsBothWays(cell),
  );
  if (doubtful) {
    throw new InputError(
      `${name}: the comma in ${quoted(doubtful)} could mark decimals or thousands; say which with --decimal-mark comma or point`,
    );
  }
}
