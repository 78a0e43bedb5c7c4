import type { Snapshot, Unreadable } from '../../market/events.js';
import { InputError, quoted } from '../../market/input-error.js';
import type { Market, Markets, MarketTerms } from '../../market/market.js';
import type { Bond, CpiMonth } from '../../market/reference-data.js';
import type { ReadingHints } from './hints.js';

/** What has been found in the tables read so far. */
export class Contents {
  readonly snapshots: Snapshot[] = [];
  readonly faults: { readonly time: number; readonly event: Unreadable }[] = [];
  readonly cpi: (CpiMonth & { readonly place: string })[] = [];
  readonly bonds: Bond[] = [];
  readonly notes: string[] = [];

  /** A fault with no time of its own is reported before the first quote. */
  reject(place: string, reason: string, time = -Infinity): void {
    this.faults.push({ time, event: { type: 'unreadable', code: 'malformed', reason, place } });
  }
}

export interface Context {
  readonly markets: Markets;
  /** The market of tables that do not say. */
  readonly market: Market;
  readonly hints: ReadingHints;
  readonly found: Contents;
}

/** A table that holds nothing we know. In a workbook, that only leaves one sheet unused. */
export class Unrecognised extends InputError {}

/** The market that a publisher's figures belong to: the one asked for, unless it has another index. */
export function marketOn(index: MarketTerms['index'], { market, markets }: Context): Market {
  return [market, ...markets.values()].find(({ terms }) => terms.index === index) ?? market;
}

/** Users' names for a message, cut short where there are many. */
export function listed(names: readonly string[], most = 40): string {
  const shown = names
    .slice(0, most)
    .map((name) => (/^[\w.:/-]{1,60}$/.test(name) ? name : quoted(name)));
  return shown.join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}
