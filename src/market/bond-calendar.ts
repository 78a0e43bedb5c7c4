import { memoised } from '../numerics/memo.js';
import { type Day, firstDayOf, formatDay, isWeekend, weekdayOf, yearOf } from './dates.js';
import { InputError } from './input-error.js';

const MONDAY = 0;
const THURSDAY = 3;
const FIRST_JUNETEENTH = 2022;
/** Long enough for a bond that trades before it is issued. */
const LONGEST_SETTLEMENT_DAYS = 45;

/** Treasuries settle on the bond market's next business day. */
export const settlementOf = memoised((trade: Day): Day => {
  let day = trade + 1;
  const year = yearOf(day);
  const closed = [...holidaysIn(year), ...holidaysIn(year + 1)];
  while (isWeekend(day) || closed.includes(day)) day++;
  return day;
}, 16);

/** The settlement date that is `lag` business days after a trade: T+0, T+1 and so on. */
export function settlementAfter(trade: Day, lag: number): Day {
  return lag === 0 ? trade : settlementAfter(settlementOf(trade), lag - 1);
}

/** Gives back a stated settlement date, or throws an InputError if no such trade could have it. */
export function checkedSettlement(settlement: Day, trade: Day): Day {
  // A quote just after the close belongs to the next day, but may still settle on its own.
  if (settlement >= trade - 1 && settlement <= trade + LONGEST_SETTLEMENT_DAYS) return settlement;
  throw new InputError(
    `a quote of ${formatDay(trade)} cannot settle on ${formatDay(settlement)}; expected that day or up to ${LONGEST_SETTLEMENT_DAYS} days later`,
  );
}

/** SIFMA's standing full closes. One-off closes, such as days of mourning, are not known here. */
function holidaysIn(year: number): Day[] {
  const date = (month: number, day: number): Day => firstDayOf(12 * year + month - 1) + day - 1;
  const onOrAfter = (day: Day, weekday: number): Day => day + ((weekday + 7 - weekdayOf(day)) % 7);
  const mondayIfSunday = (day: Day): Day => (weekdayOf(day) === 6 ? day + 1 : day);
  const nearestWeekday = (day: Day): Day => (weekdayOf(day) === 5 ? day - 1 : mondayIfSunday(day));
  return [
    mondayIfSunday(date(1, 1)),
    onOrAfter(date(1, 15), MONDAY), // Martin Luther King Day
    onOrAfter(date(2, 15), MONDAY), // Presidents' Day
    date(3, easterFromFirstOfMarch(year)) - 2,
    onOrAfter(date(5, 25), MONDAY), // Memorial Day
    ...(year >= FIRST_JUNETEENTH ? [nearestWeekday(date(6, 19))] : []),
    nearestWeekday(date(7, 4)),
    onOrAfter(date(9, 1), MONDAY), // Labor Day
    onOrAfter(date(10, 8), MONDAY), // Columbus Day
    mondayIfSunday(date(11, 11)),
    onOrAfter(date(11, 22), THURSDAY), // Thanksgiving
    nearestWeekday(date(12, 25)),
  ];
}

/** Gauss's rule, for 1900 to 2099. 32 is the first of April. */
function easterFromFirstOfMarch(year: number): number {
  const moon = (19 * (year % 19) + 24) % 30;
  const toSunday = (2 * (year % 4) + 4 * (year % 7) + 6 * moon + 5) % 7;
  const weekEarly = toSunday === 6 && (moon === 29 || (moon === 28 && year % 19 > 10));
  return 22 + moon + toSunday - (weekEarly ? 7 : 0);
}
