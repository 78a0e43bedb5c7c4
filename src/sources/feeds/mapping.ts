import { checkedSettlement, settlementAfter } from '../../market/bond-calendar.js';
import { type Day, parseDay } from '../../market/dates.js';
import { believedTime, checkClock, parseBoundedJson, unreadable } from '../../market/decode.js';
import type { Tick, TickAction, Unreadable } from '../../market/events.js';
import { InputError, quoted } from '../../market/input-error.js';
import type { Instrument } from '../../market/instrument.js';
import { LIMITS } from '../../market/limits.js';
import type { Markets } from '../../market/market.js';
import { asNumber, priceOf } from '../../market/quote-value.js';
import {
  CPI,
  type FeedSettings,
  type FieldPath,
  RECORD_KEY,
  RECORD_TIMESTAMP,
  splitPath,
} from './settings.js';
import { cpiOfMonth, symbolTable } from './symbols.js';
import { timeReader } from './time-format.js';

/** A message of a user's topic, as text. */
export interface ForeignRecord {
  readonly key?: string;
  readonly text: string;
  readonly timestamp: number;
  readonly place: string;
  /** Why its bytes could not be made into text. */
  readonly fault?: string;
}

/** What became of one quote in a message. */
export type Mapped =
  | { readonly type: 'tick'; readonly symbol: string; readonly market: string; readonly tick: Tick }
  | { readonly type: 'ignored'; readonly symbol: string }
  | { readonly type: 'filtered' }
  | Unreadable;

type Lookup = (path: FieldPath) => unknown;

/** Reads a feed's messages. A bad quote is reported, and the rest of its message stands. */
export function createMapping(
  feed: FeedSettings,
  markets: Markets,
): (record: ForeignRecord) => Mapped[] {
  const { fields, each } = feed;
  const targetOf = symbolTable(feed, markets);
  const timeFormat = fields.time[0] === RECORD_TIMESTAMP ? 'epoch-ms' : feed.time.format;
  const readTime = timeReader(timeFormat, feed.time.zone);
  const conditions = Object.entries(feed.where).map(([path, is]) => ({
    path: splitPath(path),
    is,
  }));

  function mapQuote(quote: unknown, inMessage: Lookup, sentAt: number): Mapped {
    // What a message's quotes share, such as the time, may stand beside their list. A value may not.
    const lookup: Lookup = (path) => fieldAt(quote, path) ?? inMessage(path);
    if (conditions.some(({ path, is }) => lookup(path) !== is)) return { type: 'filtered' };
    const given = required(lookup, fields.symbol);
    if (typeof given === 'object') throw new InputError(`symbol ${quoted(given)} is not text`);
    const symbol = String(given).trim();
    const target = targetOf(symbol);
    if (!target) {
      if (feed.otherSymbols === 'ignore') return { type: 'ignored', symbol };
      throw new InputError(`symbol ${quoted(symbol)} is not among the feed's symbols`);
    }
    const { market, scale } = target;
    if (target.instrument === CPI && !fields.month) {
      throw new InputError(
        `symbol ${quoted(symbol)} is the CPI, but names no month; give fields.month`,
      );
    }
    const instrument =
      target.instrument === CPI
        ? cpiOfMonth(required(lookup, fields.month ?? []))
        : target.instrument;
    const time = readTime(required(lookup, fields.time), market);
    // A future time is judged by when the message was sent, since the relay may run hours later.
    checkClock(time, market, sentAt > 0 ? believedTime(sentAt, Date.now()) : Date.now());
    const action = actionIn(lookup, feed);
    const price = priceIn(quote, feed, instrument, scale, action);
    const settlement =
      'cusip' in instrument ? settlementIn(lookup, feed, market.dayOf(time)) : undefined;
    const tick = {
      time,
      instrument,
      ...price,
      ...(action && { action }),
      ...(settlement !== undefined && { settlement }),
    };
    return { type: 'tick', symbol, market: market.name, tick };
  }

  function quotesIn(document: unknown, inMessage: Lookup): unknown[] {
    // A message that `where` filters out, such as a heartbeat, need not have the list.
    if (conditions.some(({ path, is }) => (inMessage(path) ?? is) !== is)) return [document];
    const found = each ? required(inMessage, each) : document;
    const quotes: unknown[] = Array.isArray(found) ? found : [found];
    if (quotes.length <= LIMITS.snapshotTicks) return quotes;
    throw new InputError(`a message may hold ${LIMITS.snapshotTicks} quotes`);
  }

  return ({ key, text, timestamp, place, fault }) => {
    if (fault !== undefined) return [unreadable(new InputError(fault), place, text)];
    const record = { [RECORD_KEY]: key, [RECORD_TIMESTAMP]: timestamp };
    let document: unknown;
    let quotes: unknown[];
    const inMessage: Lookup = (path) => fieldAt(record, path) ?? fieldAt(document, path);
    try {
      document = parseBoundedJson(text);
      quotes = quotesIn(document, inMessage);
    } catch (error) {
      return [unreadable(error, place, text)];
    }
    return quotes.map((quote, index) => {
      try {
        return mapQuote(quote, inMessage, timestamp);
      } catch (error) {
        if (quotes.length === 1) return unreadable(error, place, text);
        return unreadable(error, `${place}, quote ${index + 1}`, JSON.stringify(quote));
      }
    });
  };
}

function required(lookup: Lookup, path: FieldPath): unknown {
  const value = lookup(path);
  if (value === undefined) throw new InputError(`it has no ${formatPath(path)}`);
  return value;
}

function settlementIn(lookup: Lookup, feed: FeedSettings, trade: Day): Day | undefined {
  const { fields, settlementLag } = feed;
  const given = fields.settlement && lookup(fields.settlement);
  if (given === undefined) {
    return settlementLag === undefined ? undefined : settlementAfter(trade, settlementLag);
  }
  const parts = /^"?(\d{4})-?(\d\d)-?(\d\d)(?!\d)/.exec(JSON.stringify(given));
  const day = parts ? parseDay(parts.slice(1).join('-')) : undefined;
  if (day !== undefined) return checkedSettlement(day, trade);
  throw new InputError(`settlement ${quoted(given)} is not a date such as 2008-11-24`);
}

/** Any other value of the field, such as "NEW", marks an ordinary quote. */
function actionIn(lookup: Lookup, { fields, actions }: FeedSettings): TickAction | undefined {
  const given = fields.action && lookup(fields.action);
  if (given === undefined || typeof given === 'object') return undefined;
  const matches = (mark: unknown): boolean =>
    String(mark).toLowerCase() === String(given).trim().toLowerCase();
  if (actions.cancel.some(matches)) return 'cancel';
  return actions.correct.some(matches) ? 'correct' : undefined;
}

function priceIn(
  quote: unknown,
  { fields, missing }: FeedSettings,
  instrument: Instrument,
  scale: number,
  action: TickAction | undefined,
): Pick<Tick, 'value' | 'bid' | 'ask'> {
  const [value, bid, ask] = [fields.value, fields.bid, fields.ask].map((path) => {
    const given = path && fieldAt(quote, path);
    const number = asNumber(given);
    if (given === undefined || missing.some((mark) => asNumber(mark) === number)) return undefined;
    // Rounding takes off the binary noise of scaling: 0.0362 × 100 is 3.6200000000000006.
    return typeof number === 'number' ? tidy(number * scale) : given;
  });
  if (action === 'cancel' || (value ?? bid ?? ask) !== undefined) {
    const price = priceOf(instrument, { value, bid, ask }, action);
    return { ...price, value: tidy(price.value) };
  }
  const sides =
    fields.bid && fields.ask && `both ${[fields.bid, fields.ask].map(formatPath).join(' and ')}`;
  const wanted = [fields.value && formatPath(fields.value), sides].filter(Boolean);
  throw new InputError(`${instrument.id}: needs ${wanted.join(', or ')}`);
}

function tidy(value: number): number {
  return Number(value.toPrecision(15));
}

function formatPath(path: FieldPath): string {
  return path.join('.');
}

/** Null and empty text count as absent, as feeds mean them. */
function fieldAt(document: unknown, path: FieldPath): unknown {
  let value = document;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
  }
  return value === null || value === '' ? undefined : value;
}
