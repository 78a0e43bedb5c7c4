import { MS_PER_DAY } from '../../market/dates.js';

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
  extrapolated ? `${text}\u00a0†` : text;

const grouped = new Intl.NumberFormat('en-US', {
  maximumFractionDigits: 0,
  signDisplay: 'negative',
});
export const whole = (value: number): string => grouped.format(value).replace('-', MINUS);

export const money = (value: Figure): string => (value === undefined ? MISSING : whole(value));

export function signedMoney(value: Figure): string {
  return value !== undefined && value >= 0.5 ? `+${money(value)}` : money(value);
}

/** A change in a probability, in percentage points. */
export const points = (change: Figure): string => signed(change && 100 * change, 2);

export const decimals =
  (count: number, unit?: string) =>
  (value: Figure): string =>
    fixed(value, count, unit);

export const difference = (now: Figure, before: Figure): Figure =>
  now === undefined || before === undefined ? undefined : now - before;

const UNITS = [
  ['year', 31_557_600_000],
  ['day', MS_PER_DAY],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

export function duration(ms: number): string {
  const [unit, size] = UNITS.find(([, size]) => ms >= 2 * size) ?? ['second', 1000];
  return counted(Math.floor(ms / size), unit);
}

export const counted = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const MARKET_NAMES = new Map([
  ['us', 'United States'],
  ['euro', 'Euro area'],
]);
export const marketName = (market: string): string => MARKET_NAMES.get(market) ?? market;

export const percentTick = (fraction: number): string => `${plain(100 * fraction)}%`;

/** More risk is the bad direction. A change that rounds to nothing has none. */
export const directionOf = (change: number): string =>
  Math.abs(change) < 0.00005 ? 'flat' : change > 0 ? 'up' : 'down';
