import { type Month, parseMonth } from './dates.js';
import { InputError, quoted } from './input-error.js';
import { LIMITS } from './limits.js';

export const RATE_KINDS = [
  'nominal-zero',
  'real-zero',
  'nominal-par',
  'real-par',
  'inflation-swap',
] as const;

export interface Rate {
  readonly kind: (typeof RATE_KINDS)[number];
  /** One spelling for each instrument: `nominal-zero:12m` has the id `nominal-zero:1y`. */
  readonly id: string;
  readonly years: number;
}
export interface BondQuote {
  readonly kind: 'bond-price' | 'bond-yield';
  readonly id: string;
  readonly cusip: string;
}
export interface InflationOption {
  readonly kind: 'inflation-cap' | 'inflation-floor';
  readonly id: string;
  readonly years: number;
  readonly strikePct: number;
}
export interface Survey {
  readonly kind: 'survey';
  readonly id: string;
  readonly startYears: number;
  readonly years: number;
}
export interface CpiPrint {
  readonly kind: 'cpi';
  readonly id: string;
  readonly month: Month;
}
export type Instrument = Rate | BondQuote | InflationOption | Survey | CpiPrint;

const LONGEST_TENOR_YEARS = 100;
const known = new Map<string, Instrument>();

/** Reads a name such as `real-zero:5y`, or throws an InputError that says what is wrong with it. */
export function parseInstrument(name: string): Instrument {
  let instrument = known.get(name);
  if (!instrument) {
    instrument = read(name);
    if (known.size >= LIMITS.instruments) known.clear();
    known.set(name, instrument);
  }
  return instrument;
}

/** A CUSIP in capitals. A US ISIN is a CUSIP between `US` and a check digit. */
export function parseCusip(text: string): string | undefined {
  const parts = /^(?:US([0-9A-Z]{9})\d|([0-9A-Z]{9}))$/.exec(text.toUpperCase());
  return parts?.[1] ?? parts?.[2];
}

/** Reads `3m` or `5y` as years. */
export function parseTenor(text: string): number | undefined {
  const parts = /^(\d{1,4}(?:\.\d{1,6})?)([my])$/.exec(text);
  if (!parts) return undefined;
  const years = Number(parts[1]) / (parts[2] === 'm' ? 12 : 1);
  return years > 0 && years <= LONGEST_TENOR_YEARS ? years : undefined;
}

export function formatTenor(years: number): string {
  return Number.isInteger(years) ? `${years}y` : `${Number((12 * years).toFixed(6))}m`;
}

function read(name: string): Instrument {
  const [kind, ...parts] = name.slice(0, 64).toLowerCase().split(':');
  const expected = (example: string): InputError =>
    new InputError(`instrument ${quoted(name)} should look like ${kind}:${example}`);
  const only = parts.length === 1 ? parts[0] : '';

  const rateKind = RATE_KINDS.find((candidate) => candidate === kind);
  if (rateKind) {
    const years = parseTenor(only);
    if (years === undefined) throw expected('5y');
    return { kind: rateKind, id: `${kind}:${formatTenor(years)}`, years };
  }
  switch (kind) {
    case 'bond-price':
    case 'bond-yield': {
      const cusip = parseCusip(only);
      if (cusip === undefined) throw expected('912828HW3');
      return { kind, id: `${kind}:${cusip}`, cusip };
    }
    case 'inflation-cap':
    case 'inflation-floor': {
      const years = parts.length === 2 ? parseTenor(parts[0]) : undefined;
      if (years === undefined || !/^[+-]?\d{1,2}(\.\d{1,6})?$/.test(parts[1])) {
        throw expected('5y:2');
      }
      const strikePct = Number(parts[1]) || 0;
      return { kind, id: `${kind}:${formatTenor(years)}:${strikePct}`, years, strikePct };
    }
    case 'survey': {
      const [, start, length = ''] = /^([\d.]+[my])?([\d.]+[my])$/.exec(only) ?? [];
      const startYears = start ? parseTenor(start) : 0;
      const years = parseTenor(length);
      if (startYears === undefined || years === undefined) throw expected('1y or survey:4y1y');
      const id = `survey:${start ? formatTenor(startYears) : ''}${formatTenor(years)}`;
      return { kind, id, startYears, years };
    }
    case 'cpi': {
      const month = parseMonth(only);
      if (month === undefined) throw expected('2008-10');
      return { kind, id: `cpi:${only}`, month };
    }
    default:
      throw new InputError(`unknown instrument ${quoted(name)}; names look like real-zero:5y`);
  }
}
