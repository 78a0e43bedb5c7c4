import { z } from 'zod';
import { type Day, MS_PER_DAY, parseDay } from './dates.js';
import { InputError, quoted } from './input-error.js';
import { instantIn, isTimeZone, msOfDay } from './time-zone.js';

/** Names become topic keys, tags and labels, so they keep to characters that are plain in all. */
export const nameSchema = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, 'use up to 64 letters, digits, ".", "_" or "-"');

export const daySchema = z.iso.date().transform((text) => parseDay(text) ?? NaN);

export const clockTimeSchema = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'write it as HH:MM');

export const timeZoneSchema = z
  .string()
  .refine(isTimeZone, 'not a time zone such as America/New_York');

export const PREMIUMS = ['spot', 'forward'] as const;

export const marketTermsSchema = z.strictObject({
  timeZone: timeZoneSchema,
  close: clockTimeSchema,
  index: z.enum(['us-cpi-u', 'euro-hicpxt', 'other']),
  /** Whether cap and floor premiums are paid today (spot) or at maturity (forward). */
  premiums: z.enum(PREMIUMS),
});
export type MarketTerms = z.infer<typeof marketTermsSchema>;

export const BUILT_IN_MARKETS = {
  us: { timeZone: 'America/New_York', close: '17:00', index: 'us-cpi-u', premiums: 'spot' },
  euro: { timeZone: 'Europe/Berlin', close: '17:30', index: 'euro-hicpxt', premiums: 'spot' },
} as const satisfies Record<string, MarketTerms>;

const REMEMBERED_CLOSES = 64;

/** A stream of ticks with a price index, a time zone and a closing time. */
export class Market {
  private readonly closes = new Map<Day, number>();

  constructor(
    readonly name: string,
    readonly terms: MarketTerms,
  ) {}

  /** The instant of a day's close, in epoch milliseconds. */
  closeOf(day: Day): number {
    let close = this.closes.get(day);
    if (close === undefined) {
      if (this.closes.size >= REMEMBERED_CLOSES) this.closes.clear();
      close = instantIn(this.terms.timeZone, day, msOfDay(this.terms.close));
      this.closes.set(day, close);
    }
    return close;
  }

  /** The first day, weekend or not, whose close is at or after an instant. */
  dayOf(time: number): Day {
    let day = Math.floor(time / MS_PER_DAY) - 1;
    while (this.closeOf(day) < time) day++;
    return day;
  }
}

export type Markets = ReadonlyMap<string, Market>;

/** The built-in markets, with any given ones added or put in their place. */
export function createMarkets(given: Readonly<Record<string, MarketTerms>> = {}): Markets {
  const all: Record<string, MarketTerms> = { ...BUILT_IN_MARKETS, ...given };
  return new Map(Object.entries(all).map(([name, terms]) => [name, new Market(name, terms)]));
}

/** The same markets with their option premiums quoted another way, as `--premiums` asks. */
export function withPremiums(markets: Markets, premiums?: MarketTerms['premiums']): Markets {
  if (premiums === undefined) return markets;
  return new Map(
    [...markets].map(([name, { terms }]) => [name, new Market(name, { ...terms, premiums })]),
  );
}

export function unknownMarket(name: unknown, markets: Markets): string {
  return `market is ${quoted(name)}; expected ${[...markets.keys()].join(' or ')}`;
}

/** `US` is taken for `us`. Throws an InputError, which begins with `prefix`, if there is none. */
export function marketNamed(name: unknown, markets: Markets, prefix = ''): Market {
  const market = typeof name === 'string' && (markets.get(name) ?? markets.get(name.toLowerCase()));
  if (market) return market;
  throw new InputError(prefix + unknownMarket(name, markets));
}
