import type { Snapshot, Unreadable } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Market, Markets, MarketTerms } from '../../market/market.js';
import type { Bond, CpiMonth } from '../../market/reference-data.js';
import type { ReadingHints } from './hints.js';

export type FoundCpi = CpiMonth & { readonly place: string };

/** Longer than any real header, and short enough for a message. */
const LONGEST_NAME = 1_000;

/** What has been found in the tables read so far. */
export class Contents {
  readonly snapshots: Snapshot[] = [];
  readonly faults: { readonly time: number; readonly event: Unreadable }[] = [];
  /** Each series apart, since two may be on different bases. */
  readonly cpi: { readonly index: MarketTerms['index']; readonly months: FoundCpi[] }[] = [];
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
  /** The name for figures that have none, where the kind of file is known. */
  readonly unnamedSeries?: string;
}

/** A table that holds nothing we know. In a workbook, that only leaves one sheet unused. */
export class Unrecognised extends InputError {}

/** The market that a publisher's figures belong to: the one asked for, unless it has another index. */
export function marketOn(index: MarketTerms['index'], { market, markets }: Context): Market {
  return [market, ...markets.values()].find(({ terms }) => terms.index === index) ?? market;
}

/** A header or symbol in quotes, whole, since the user may have to type it. */
export function inFull(name: string): string {
  return `"${name.slice(0, LONGEST_NAME).replace(/\s+/g, ' ')}"`;
}

/** The flag that maps a name, quoted for a shell. */
export function mapFlag(name: string, target: string): string {
  return `--map '${inFull(name).slice(1, -1).replaceAll("'", "'\\''")}=${target}'`;
}

/** Users' names for a message. Where there are many, the rest are only counted. */
export function listed(names: readonly string[], most = 40): string {
  const shown = names
    .slice(0, most)
    .map((name) => (/^[\w.:/-]{1,60}$/.test(name) ? name : inFull(name)));
  return shown.join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}
