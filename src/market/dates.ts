/** A calendar date with no zone, as days since 1970-01-01. */
export type Day = number;
/** A calendar month, as 12 × year + month − 1. */
export type Month = number;

export const MS_PER_DAY = 86_400_000;
/** Model time: actual days / 365.25. */
export const DAYS_PER_YEAR = 365.25;

export function yearsBetween(from: Day, to: Day): number {
  return (to - from) / DAYS_PER_YEAR;
}

/** Undefined where the calendar has no such date. Months run from 1. */
export function dayFrom(year: number, month: number, dayOfMonth: number): Day | undefined {
  if (year < 1000 || month < 1 || month > 12 || dayOfMonth < 1) return undefined;
  const inMonth = 12 * year + month - 1;
  return dayOfMonth > daysIn(inMonth) ? undefined : firstDayOf(inMonth) + dayOfMonth - 1;
}

/** A feed's ticks nearly all share their date. */
let lastParsed: { text: string; day?: Day } = { text: '' };

/** Reads YYYY-MM-DD. */
export function parseDay(text: string): Day | undefined {
  if (text === lastParsed.text) return lastParsed.day;
  const parts = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  const day = parts ? dayFrom(Number(parts[1]), Number(parts[2]), Number(parts[3])) : undefined;
  lastParsed = { text, day };
  return day;
}

export function formatDay(day: Day): string {
  return new Date(day * MS_PER_DAY).toISOString().slice(0, 10);
}

/** Reads YYYY-MM. */
export function parseMonth(text: string): Month | undefined {
  const first = parseDay(`${text}-01`);
  return first === undefined ? undefined : monthOf(first);
}

export function formatMonth(month: Month): string {
  return formatDay(firstDayOf(month)).slice(0, 7);
}

export function monthOf(day: Day): Month {
  const date = new Date(day * MS_PER_DAY);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

export function yearOf(day: Day): number {
  return Math.floor(monthOf(day) / 12);
}

export function firstDayOf(month: Month): Day {
  return Date.UTC(Math.floor(month / 12), month % 12, 1) / MS_PER_DAY;
}

export function daysIn(month: Month): number {
  return firstDayOf(month + 1) - firstDayOf(month);
}

/** 0 is Monday, 6 is Sunday. */
export function weekdayOf(day: Day): number {
  // Every tick asks this several times, and `%` is slow on a number that is stored as a double.
  return day + 3 - 7 * Math.floor((day + 3) / 7);
}

export function isWeekend(day: Day): boolean {
  return weekdayOf(day) > 4;
}
