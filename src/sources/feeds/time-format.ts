import { dayFrom } from '../../market/dates.js';
import { InputError, quoted } from '../../market/input-error.js';
import type { Market } from '../../market/market.js';
import { instantIn } from '../../market/time-zone.js';

/** Gives epoch milliseconds, or throws an InputError. A date alone means that day's close. */
export type TimeReader = (given: unknown, market: Market) => number;

const UNITS_PER_SECOND = new Map([
  ['epoch-s', 1],
  ['epoch-ms', 1e3],
  ['epoch-us', 1e6],
  ['epoch-ns', 1e9],
]);
/** 1973 to 2200. A count in the wrong unit is a thousand times off, and so falls outside. */
const EPOCH_SECONDS = [1e8, 7.25e9] as const;

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

const TOKENS: Readonly<Record<string, string>> = {
  YYYY: '(?<year>\\d{4})',
  MMM: '(?<monthName>[a-z]{3})',
  MM: '(?<month>\\d\\d)',
  M: '(?<month>\\d\\d?)',
  DD: '(?<day>\\d\\d)',
  D: '(?<day>\\d\\d?)',
  HH: '(?<hour>[01]\\d|2[0-3])',
  H: '(?<hour>[01]?\\d|2[0-3])',
  mm: '(?<minute>[0-5]\\d)',
  ss: '(?<second>[0-5]\\d)',
  SSS: '(?<fraction>\\d{1,9})',
  Z: '(?<offset>Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?)',
};
const TOKEN_OR_OTHER = new RegExp(`${Object.keys(TOKENS).join('|')}|[^]`, 'g');

const { YYYY, MM, DD, HH, mm, ss, SSS, Z } = TOKENS;
const ISO = new RegExp(`^${YYYY}-${MM}-${DD}(?:[T ]${HH}:${mm}(?::${ss}(?:[.,]${SSS})?)?${Z}?)?$`);

/** What is wrong with a format, if anything. */
export function timeFormatFault(format: string, zone: string | undefined): string | undefined {
  if (format === 'iso' || UNITS_PER_SECOND.has(format)) return undefined;
  const parts: string[] = format.match(TOKEN_OR_OTHER) ?? [];
  const letters = parts.filter((part) => part in TOKENS).map((token) => token[0]);
  const stray = parts.some((part) => !(part in TOKENS) && /[a-su-z]/i.test(part));
  const dated = ['Y', 'M', 'D'].every((letter) => letters.includes(letter));
  if (stray || !dated || new Set(letters).size < letters.length) {
    const names = [...UNITS_PER_SECOND.keys()].join(', ');
    return `expected iso, ${names}, or a pattern with a full date, such as DD/MM/YYYY HH:mm:ss.SSS`;
  }
  const unplaced = letters.includes('H') && !letters.includes('Z') && zone === undefined;
  return unplaced ? 'this format has no offset, so give time.zone too' : undefined;
}

export function timeReader(format: string, zone: string | undefined): TimeReader {
  const perSecond = UNITS_PER_SECOND.get(format);
  if (perSecond) {
    // A timestamp that Avro or Protobuf marks as one has been turned into ISO text on the way here.
    const readIso = timeReader('iso', zone);
    return (given, market) =>
      typeof given === 'string' && given.endsWith('Z')
        ? readIso(given, market)
        : readEpoch(given, format, perSecond);
  }
  const source = format.replace(TOKEN_OR_OTHER, (part) => TOKENS[part] ?? literal(part));
  const pattern = format === 'iso' ? ISO : new RegExp(`^${source}$`, 'i');
  return (given, market) => {
    const parts = typeof given === 'object' ? undefined : pattern.exec(String(given))?.groups;
    const time = parts && instantOf(parts, market, zone);
    if (time === undefined || !isPlausible(time / 1e3)) throw notIn(format, given);
    return time;
  };
}

function literal(character: string): string {
  return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
}

function instantOf(
  parts: Partial<Record<string, string>>,
  market: Market,
  zone: string | undefined,
): number | undefined {
  const { year, month, monthName, day, hour, minute = 0, second = 0, fraction = '' } = parts;
  const monthNumber = monthName ? MONTHS.indexOf(monthName.toLowerCase()) + 1 : Number(month);
  const date = dayFrom(Number(year), monthNumber, Number(day));
  if (date === undefined) return undefined;
  if (hour === undefined) return market.closeOf(date);

  const seconds = 3_600 * Number(hour) + 60 * Number(minute) + Number(second);
  const msOfDay = 1_000 * seconds + Number(fraction.padEnd(3, '0').slice(0, 3));
  if (parts.offset) return instantIn('UTC', date, msOfDay) - offsetMs(parts.offset);
  if (zone) return instantIn(zone, date, msOfDay);
  throw new InputError('its time has no offset: give the feed a time.zone');
}

function offsetMs(offset: string): number {
  const digits = offset.replace(/\D/g, '');
  const minutes = 60 * Number(digits.slice(0, 2)) + Number(digits.slice(2));
  return (offset.startsWith('-') ? -60_000 : 60_000) * minutes;
}

function readEpoch(given: unknown, format: string, perSecond: number): number {
  const count = epochCount(given);
  if (!isPlausible(count / perSecond)) throw notIn(format, given);
  // By way of whole microseconds, as 1.001 s times 1,000 falls just short of 1,001 ms.
  return Math.floor(Math.round(count * (1e6 / perSecond)) / 1e3);
}

function epochCount(given: unknown): number {
  if (typeof given === 'number') return given;
  return typeof given === 'string' && /^\d+(\.\d+)?$/.test(given) ? Number(given) : NaN;
}

function isPlausible(seconds: number): boolean {
  return seconds >= EPOCH_SECONDS[0] && seconds < EPOCH_SECONDS[1];
}

function notIn(format: string, given: unknown): InputError {
  const fitting = [...UNITS_PER_SECOND].find(([, units]) => isPlausible(epochCount(given) / units));
  const hint = fitting ? `; it would fit ${fitting[0]}` : '';
  return new InputError(`time ${quoted(given)} does not fit time.format ${format}${hint}`);
}
