import { type Instrument, parseInstrument } from '../../market/instrument.js';
import { type Market, marketNamed, type Markets } from '../../market/market.js';
import { type FeedSettings, WILDCARD } from './settings.js';

export interface Target {
  readonly instrument: Instrument;
  readonly market: Market;
  readonly scale: number;
}

/**
 * Finds what a symbol stands for: by its exact name, or else by the first pattern that makes an
 * instrument of it. Throws an InputError at once if the feed names an unknown market.
 */
export function symbolTable(
  feed: FeedSettings,
  markets: Markets,
): (symbol: string) => Target | undefined {
  const exact = new Map<string, Target>();
  const patterns: ((symbol: string) => Target | undefined)[] = [];

  for (const [symbol, given] of Object.entries(feed.symbols)) {
    const { instrument, scale = feed.scale, market: name = feed.market } = given;
    const market = marketNamed(name, markets, `feed ${feed.topic}: `);
    if (!symbol.includes(WILDCARD)) {
      exact.set(symbol, { instrument: parseInstrument(instrument), market, scale });
      continue;
    }
    const [before, after] = symbol.split(WILDCARD);
    patterns.push((candidate) => {
      if (!candidate.startsWith(before) || !candidate.endsWith(after)) return undefined;
      const middle = candidate.slice(before.length, candidate.length - after.length);
      const found = instrumentOrNone(instrument.split(WILDCARD).join(middle));
      return found && { instrument: found, market, scale };
    });
  }
  return (symbol) =>
    exact.get(symbol) ??
    patterns.reduce<Target | undefined>((found, match) => found ?? match(symbol), undefined);
}

function instrumentOrNone(name: string): Instrument | undefined {
  try {
    return parseInstrument(name);
  } catch {
    return undefined;
  }
}
