import { MS_PER_DAY } from '../market/dates.js';

type Figure = number | undefined;

export const MISSING = '–';
const MINUS = '−';

export function fixed(value: Figure, decimals: number, unit = ''): string {
  if (value === undefined) return MISSING;
  const digits = Math.abs(value).toFixed(decimals);
  return `${value < 0 && Number(digits) > 0 ? MINUS : ''}${digits}${unit}`;
}

export function signed(value: Figure, decimals: number, unit = ''): string {
  const text = fixed(value, decimals, unit);
  return Number.parseFloat(text) > 0 ? `+${text}` : text;
}

/** Rounding never makes an outcome look impossible or certain. */
export function probability(value: Figure): string {
  if (value === undefined) return MISSING;
  if (value < 0.0005) return '<0.1%';
  return value >= 0.9995 ? '>99.9%' : fixed(100 * value, 1, '%');
}

export const percent = (value: Figure): string => fixed(value, 2, '%');

/** A number as the user configured it. */
export const plain = (value: number): string =>
  String(Number(value.toPrecision(6))).replace('-', MINUS);

export const tenor = (years: number): string =>
  years < 1 ? `${plain(Number((12 * years).toFixed(1)))}m` : `${plain(years)}y`;

export const marked = (text: string, extrapolated: boolean | undefined): string =>
  extrapolated ? `${text} †` : text;

const grouped = new Intl.NumberFormat('en-US', {
  maximumFractionDigits: 0,
  signDisplay: 'negative',
});
export const money = (value: Figure): string =>
  value === undefined ? MISSING : grouped.format(value).replace('-', MINUS);

/** In the browser's zone, as 2008-11-21 14:45:03. */
export function dateTime(time: number | string): string {
  const date = new Date(time);
  const local = new Date(date.getTime() - 60_000 * date.getTimezoneOffset());
  return local.toISOString().slice(0, 19).replace('T', ' ');
}

export const dateMinute = (time: number | string): string => dateTime(time).slice(0, 16);

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A label on a time axis, as fine as the gap between labels calls for. */
export function timeTick(time: number, gapMs: number): string {
  const date = new Date(time);
  const [month, year] = [MONTHS[date.getMonth()], date.getFullYear()];
  const clock = dateTime(time).slice(11, gapMs < 60_000 ? 19 : 16);
  if (gapMs >= 365 * MS_PER_DAY) return String(year);
  if (gapMs >= 28 * MS_PER_DAY) return `${month} ${year}`;
  return gapMs >= MS_PER_DAY || clock === '00:00' ? `${date.getDate()} ${month}` : clock;
}

const zones = new Intl.DateTimeFormat('en-US', { timeZoneName: 'short' });
export const zoneAt = (time: number): string =>
  zones.formatToParts(time).find(({ type }) => type === 'timeZoneName')?.value ?? '';

const UNITS = [
  ['years', 31_557_600_000],
  ['days', MS_PER_DAY],
  ['hours', 3_600_000],
  ['minutes', 60_000],
] as const;

export function duration(ms: number): string {
  const [unit, size] = UNITS.find(([, size]) => ms >= 2 * size) ?? ['seconds', 1000];
  return `${Math.floor(ms / size)} ${unit}`;
}

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;
