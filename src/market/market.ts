import { z } from 'zod';
import { type Calendar, CALENDAR_NAMES, CALENDARS } from './calendars.js';
import { type Day, formatDay, isWeekend, MS_PER_DAY, parseDay } from './dates.js';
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
  /** The default follows from the index. */
  calendar: z.enum(CALENDAR_NAMES).optional(),
  /** Closed days that the calendar does not know. */
  holidays: z.array(z.iso.date()).max(1_000).optional(),
  /** How long after the close, in event time, a step still takes its closing quotes. */
  graceMinutes: z.number().min(0).max(720).optional(),
});
export type MarketTerms = z.infer<typeof marketTermsSchema>;

export const BUILT_IN_MARKETS = {
  us: { timeZone: 'America/New_York', close: '17:00', index: 'us-cpi-u', premiums: 'spot' },
  euro: { timeZone: 'Europe/Berlin', close: '17:30', index: 'euro-hicpxt', premiums: 'spot' },
} as const satisfies Record<string, MarketTerms>;

const USUAL_CALENDARS = {
  'us-cpi-u': 'us-bond',
  'euro-hicpxt': 'target',
  other: 'weekdays',
} as const;
/** As long as a tick may be ahead of its record, so that no fast clock can end a day early. */
const USUAL_GRACE_MINUTES = 5;
const REMEMBERED_DAYS = 128;

interface Session {
  readonly close: number;
  readonly end: number;
  readonly trades: boolean;
}

/** A stream of ticks with a price index, a time zone, a closing time and a calendar. */
export class Market {
  readonly graceMs: number;
  private readonly calendar: Calendar;
  private readonly sessions = new Map<Day, Session>();
  /** Nearly every tick falls on the same day as the one before. */
  private lastSpan = { from: 0, to: 0, tradingDay: 0 };

  constructor(
    readonly name: string,
    readonly terms: MarketTerms,
  ) {
    this.calendar = CALENDARS[terms.calendar ?? USUAL_CALENDARS[terms.index]];
    this.graceMs = Math.round(60_000 * (terms.graceMinutes ?? USUAL_GRACE_MINUTES));
  }

  /** The usual closing time of a day, in epoch milliseconds. A date with no time stands for it. */
  closeOf(day: Day): number {
    return this.sessionOf(day).close;
  }

  /** When trading stops on a day: at its close, or at the calendar's early close. */
  endOf(day: Day): number {
    return this.sessionOf(day).end;
  }

  /** False on weekends and holidays. */
  trades(day: Day): boolean {
    return !isWeekend(day) && this.sessionOf(day).trades;
  }

  /** The first day on or after this one on which the market trades. */
  tradingDayFrom(day: Day): Day {
    let next = day;
    while (!this.trades(next)) next++;
    return next;
  }

  /** The first day, trading or not, whose close is at or after an instant. */
  dayOf(time: number): Day {
    let day = Math.floor(time / MS_PER_DAY) - 1;
    while (this.closeOf(day) < time) day++;
    return day;
  }

  /**
   * The day that a tick belongs to: the first trading day that had not ended by its time. A dated
   * row keeps its weekday whatever the calendar says, since its source states that there was a close.
   */
  tradingDayOf(time: number): Day {
    if (time > this.lastSpan.from && time < this.lastSpan.to) return this.lastSpan.tradingDay;
    let day = this.dayOf(time);
    const { close, end } = this.sessionOf(day);
    if (time !== close) {
      const tradingDay = this.tradingDayFrom(time > end ? day + 1 : day);
      if (time < end) this.lastSpan = { from: this.closeOf(day - 1), to: end, tradingDay };
      return tradingDay;
    }
    while (isWeekend(day)) day++;
    return day;
  }

  /** The earliest day that still takes quotes once a tick of this time has come. */
  openDayAt(time: number): Day {
    return Math.min(this.tradingDayOf(time), this.tradingDayOf(time - this.graceMs + 1));
  }

  private sessionOf(day: Day): Session {
    let session = this.sessions.get(day);
    if (!session) {
      if (this.sessions.size >= REMEMBERED_DAYS) this.sessions.clear();
      const { terms, calendar } = this;
      const close = instantIn(terms.timeZone, day, msOfDay(terms.close));
      const trades = calendar.isBusinessDay(day) && !terms.holidays?.includes(formatDay(day));
      session = { close, end: Math.min(close, calendar.earlyClose(day) ?? close), trades };
      this.sessions.set(day, session);
    }
    return session;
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
