import { type Day, dayFrom, firstDayOf, monthOf, MS_PER_DAY } from '../../../market/dates.js';
import type { DateOrder } from '../hints.js';

/** A date as a cell gives it. A month or a quarter has its first day. */
export interface Stamp {
  readonly period: 'day' | 'month' | 'quarter';
  readonly day: Day;
  /** Milliseconds since midnight, where a time is given. */
  readonly clock?: number;
  /** Milliseconds ahead of UTC, where the time has an offset. */
  readonly offset?: number;
}

/** Two-digit years below the pivot are in this century. */
export const PIVOTS = { observation: 50, maturity: 80 } as const;

/** Finds the dates in a title or a footer. */
export const DATE_IN_TEXT =
  /\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\b\d\d?(\/\d\d?\/|-[a-z]{3}-)\d\d\b|[a-z]{3,9}\.? \d\d?, ?\d{4}|\d\d?[ -][a-z]{3,9}[ -]\d{4}/gi;

const MONTH_NAMES =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const CLOCK =
  /(?:t|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? *([ap]m)? *(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/;
const THREE_NUMBERS = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})\.?$/;
/** A spreadsheet's day number for 1970-01-01. */
const SERIAL_EPOCH = 25_569;
const LAST_YEAR = 2199;

/** Whether a cell's meaning hangs on the order of day, month and year. */
export function needsOrder(cell: string): boolean {
  return /^\d\d?([-/.]) ?\d\d?\1 ?\d\d/.test(cell);
}

export function parseStamp(
  cell: string,
  order: DateOrder,
  pivot: number = PIVOTS.observation,
): Stamp | undefined {
  if (cell.length > 64) return undefined;
  const text = cell.toLowerCase().replace(/\s+/g, ' ');
  if (/^\d{5}(\.\d+)?$/.test(text)) return fromMs((Number(text) - SERIAL_EPOCH) * MS_PER_DAY, 1000);
  if (/^\d{12,13}$/.test(text)) {
    const stamp = fromMs(Number(text), 1);
    return stamp && { ...stamp, offset: 0 };
  }
  const time = CLOCK.exec(text);
  const date = parseDate(time ? text.slice(0, time.index) : text, order, pivot);
  if (!date || !time) return date;
  const [, hour, minute, second = '0', half, zone] = time;
  if (Number(hour) > (half ? 12 : 23)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const clock =
    60_000 * (60 * hours + Number(minute)) + Math.round(1000 * Number(second.replace(',', '.')));
  return { ...date, clock, offset: zone ? offsetOf(zone) : undefined };
}

/** A month's figure is dated by its first or last day, or business day. Releases come between these. */
export function couldBeRelease(day: Day): boolean {
  const dayOfMonth = day - firstDayOf(monthOf(day)) + 1;
  return dayOfMonth >= 5 && dayOfMonth <= 25;
}

/** From 1, for an English month's name or its first three letters or more. */
export function monthNumber(name: string): number | undefined {
  const index = MONTH_NAMES.findIndex((month) => name.length > 2 && month.startsWith(name));
  return index < 0 ? undefined : index + 1;
}

function parseDate(text: string, order: DateOrder, pivot: number): Stamp | undefined {
  const stamp = (
    period: Stamp['period'],
    year: string,
    month: unknown,
    date = '1',
  ): Stamp | undefined => {
    const century = year.length > 2 ? 0 : Number(year) < pivot ? 2000 : 1900;
    const fullYear = century + Number(year);
    if (!month || fullYear < 1800 || fullYear > LAST_YEAR) return undefined;
    const day = dayFrom(fullYear, Number(month), Number(date));
    return day === undefined ? undefined : { period, day };
  };
  let parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (parts) return stamp('day', parts[1], parts[2], parts[3]);
  if ((parts = THREE_NUMBERS.exec(text))) {
    const [, first, , second, third] = parts;
    if (order === 'ymd') return third.length > 2 ? undefined : stamp('day', first, second, third);
    return order === 'mdy'
      ? stamp('day', third, first, second)
      : stamp('day', third, second, first);
  }
  if ((parts = /^(\d{4})(?:[-/]|[- ]?m)(\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)$/.exec(text))) {
    return stamp('month', parts[1], parts[2]);
  }
  if ((parts = /^(\d\d?)[-/.](\d{4})$/.exec(text))) return stamp('month', parts[2], parts[1]);
  if ((parts = /^(\d{4})[-: ]?q([1-4])$|^q([1-4])[-/ ]?(\d{4})$/.exec(text))) {
    return stamp('quarter', parts[1] ?? parts[4], 3 * Number(parts[2] ?? parts[3]) - 2);
  }

  const words = text
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b/g, '')
    .match(/[a-z]+|\d+/g);
  const named = words?.findIndex((word) => /^[a-z]/.test(word)) ?? -1;
  if (!words || named < 0) return undefined;
  const month = monthNumber(words[named]);
  const numbers = words.filter((_, index) => index !== named);
  if (!numbers.every((word) => /^(\d\d?|\d{4})$/.test(word))) return undefined;
  if (numbers.length === 1) {
    // "21-Nov" is a day with no year; "Nov-08" is how a spreadsheet shows a month.
    const isYear = numbers[0].length === 4 || (named === 0 && numbers[0].length === 2);
    return isYear ? stamp('month', numbers[0], month) : undefined;
  }
  if (numbers.length !== 2) return undefined;
  const [date, year] = numbers[0].length === 4 ? numbers.reverse() : numbers;
  return stamp('day', year, month, date);
}

function fromMs(ms: number, precision: number): Stamp | undefined {
  const time = Math.round(ms / precision) * precision;
  const day = Math.floor(time / MS_PER_DAY);
  if (new Date(time).getUTCFullYear() > LAST_YEAR) return undefined;
  return { period: 'day', day, clock: time - day * MS_PER_DAY };
}

function offsetOf(zone: string): number {
  const parts = /^([+-])(\d\d):?(\d\d)?$/.exec(zone);
  if (!parts) return 0;
  return (parts[1] === '-' ? -60_000 : 60_000) * (60 * Number(parts[2]) + Number(parts[3] ?? 0));
}
