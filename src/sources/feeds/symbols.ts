import { formatMonth, monthOf } from '../../market/dates.js';
import { InputError, quoted } from '../../market/input-error.js';
import { type Instrument, parseInstrument } from '../../market/instrument.js';
import { type Market, marketNamed, type Markets } from '../../market/market.js';
import { couldBeRelease, parseStamp } from '../files/cells/date-spellings.js';
import { publishedMeaning } from '../files/cells/publishers.js';
import { CPI, type FeedSettings, WILDCARD } from './settings.js';

export interface Target {
  /** The CPI is not yet an instrument if the symbol does not give its month. */
  readonly instrument: Instrument | typeof CPI;
  readonly market: Market;
  readonly scale: number;
}

type Match = (symbol: string) => Target | undefined;

/**
 * Finds what a symbol stands for: by its exact name, or else by the first pattern that makes an
 * instrument of it. Throws an InputError at once if the feed names an unknown market.
 */
export function symbolTable(feed: FeedSettings, markets: Markets): Match {
  const marketOf = (name: string): Market => marketNamed(name, markets, `feed ${feed.topic}: `);
  if (!feed.symbols) return builtInSymbols(marketOf(feed.market), feed.scale);
  const exact = new Map<string, Target>();
  const patterns: Match[] = [];
  const lastResorts: Match[] = [];

  for (const [symbol, given] of Object.entries(feed.symbols)) {
    // The feed's scale turns its rates into percent, which an index level has no need of.
    const { instrument, scale = instrument === CPI ? 1 : feed.scale } = given;
    const market = marketOf(given.market ?? feed.market);
    if (!symbol.includes(WILDCARD)) {
      exact.set(symbol, {
        instrument: instrument === CPI ? CPI : parseInstrument(instrument),
        market,
        scale,
      });
      continue;
    }
    const [before, after] = symbol.split(WILDCARD);
    const fits = (candidate: string): boolean =>
      candidate.startsWith(before) && candidate.endsWith(after);
    patterns.push((candidate) => {
      if (!fits(candidate)) return undefined;
      const middle = candidate.slice(before.length, candidate.length - after.length);
      const found = instrumentOrNone(instrument.split(WILDCARD).join(middle));
      return found && { instrument: found, market, scale };
    });
    // A CPI symbol without its month must be rejected, and not ignored as another's symbol.
    if (instrument.startsWith(`${CPI}:`) && symbol !== WILDCARD) {
      lastResorts.push((candidate) =>
        fits(candidate) ? { instrument: CPI, market, scale } : undefined,
      );
    }
  }
  const matches = [...patterns, ...lastResorts];
  return (symbol) =>
    exact.get(symbol) ??
    matches.reduce<Target | undefined>((found, match) => found ?? match(symbol), undefined);
}

/** The CPI of the month that a field gives, as `2026-02`, `Feb 2026`, 202602 or a date. */
export function cpiOfMonth(given: unknown): Instrument {
  // Five digits would be read as a spreadsheet's day number.
  const text = typeof given === 'object' || /^\d{5}$/.test(String(given)) ? '' : String(given);
  const [stamp, other = stamp] = (['mdy', 'dmy'] as const).flatMap(
    (order) => parseStamp(text, order) ?? [],
  );
  if (!stamp || stamp.period === 'quarter' || other.day !== stamp.day) {
    throw new InputError(`month ${quoted(given)} is not a month such as 2008-10`);
  }
  const month = monthOf(stamp.day);
  if (couldBeRelease(stamp.day)) {
    throw new InputError(
      `month ${quoted(given)} could be the day of the release; give the month that is measured`,
    );
  }
  return parseInstrument(`${CPI}:${formatMonth(month)}`);
}

function builtInSymbols(market: Market, scale: number): Match {
  return (symbol) => {
    const meaning = publishedMeaning(symbol.slice(0, 100));
    if (!meaning || meaning.kind === 'wrong') {
      const own = symbol.includes(':') || symbol === CPI ? instrumentOrNone(symbol) : undefined;
      return own && { instrument: own, market, scale: own === CPI ? 1 : scale };
    }
    if ((meaning.index ?? 'us-cpi-u') !== market.terms.index) return undefined;
    if (meaning.kind === 'cpi') return { instrument: CPI, market, scale: 1 };
    return { instrument: meaning.instrument, market, scale };
  };
}

function instrumentOrNone(name: string): Target['instrument'] | undefined {
  try {
    return name === CPI ? CPI : parseInstrument(name);
  } catch {
    return undefined;
  }
}
