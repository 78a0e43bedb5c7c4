import { checkedSettlement } from './bond-calendar.js';
import { type Day, formatDay, MS_PER_DAY, parseDay } from './dates.js';
import {
  type Close,
  type MarketEvent,
  type RawRecord,
  type Snapshot,
  type Tick,
  TICK_ACTIONS,
  type TickAction,
  type Unreadable,
} from './events.js';
import { InputError, messageOf, quoted } from './input-error.js';
import { parseInstrument } from './instrument.js';
import { LIMITS } from './limits.js';
import { type Market, marketNamed, type Markets } from './market.js';
import { isOneSided, priceOf } from './quote-value.js';

type Fields = Readonly<Record<string, unknown>>;

class Refusal extends InputError {
  constructor(
    readonly code: Unreadable['code'],
    reason: string,
  ) {
    super(reason);
  }
}

/** Smaller numbers are epoch seconds, which as milliseconds would all fall in January 1970. */
const EARLIEST_EPOCH_MS = 1e11;
const LATEST_TIME = Date.UTC(2200, 0, 1);
const STRING_OR_NAN = /"(?:[^"\\]|\\.)*"?|-?\b(?:nan|inf|infinity)\b/gi;
/** Two well-kept clocks agree to within this. */
const CLOCK_TOLERANCE_MS = 1_000;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:?\d\d)$/;

/** Turns one record into events. A bad tick becomes an event too, and the rest of its snapshot stands. */
export function decodeRecord(record: RawRecord, markets: Markets): MarketEvent[] {
  let document: unknown;
  try {
    document = parseBoundedJson(record.text);
  } catch (error) {
    return [unreadable(error, record.place, record.text)];
  }
  const items: unknown[] = Array.isArray(document) ? document : [document];
  if (items.length > LIMITS.snapshotTicks) {
    const reason = `a snapshot may hold ${LIMITS.snapshotTicks} ticks; this has ${items.length}`;
    return [unreadable(new Refusal('limit', reason), record.place, record.text)];
  }

  const events: MarketEvent[] = [];
  const open: (Snapshot & { ticks: Tick[] })[] = [];
  for (let index = 0; index < items.length; index++) {
    let market: Market | undefined;
    try {
      const fields = fieldsOf(items[index]);
      const { name } = (market = marketNamed(fields.market, markets));
      if (fields.close !== undefined && fields.instrument === undefined) {
        events.push(decodeClose(fields, market, record));
        open.length = 0;
        continue;
      }
      const tick = decodeTick(fields, market, record);
      let snapshot = open.find((candidate) => candidate.market === name);
      if (!snapshot) {
        snapshot = { type: 'snapshot', market: name, ticks: [], place: record.place };
        open.push(snapshot);
        events.push(snapshot);
      }
      snapshot.ticks.push(tick);
    } catch (error) {
      const inArray = items === document;
      const place = inArray ? `${record.place}, tick ${index + 1}` : record.place;
      const text = inArray ? JSON.stringify(items[index]) : record.text;
      events.push(unreadable(error, place, text, market?.name));
    }
  }
  return events;
}

/** The record that `decodeRecord` reads back as this event. */
export function encodeEvent(event: Snapshot | Close): string {
  const { market } = event;
  if (event.type === 'close') return JSON.stringify({ market, close: formatDay(event.day) });
  const ticks = event.ticks.map((tick) => ({
    time: new Date(tick.time).toISOString(),
    market,
    instrument: tick.instrument.id,
    value: tick.action === 'cancel' || isOneSided(tick) ? undefined : tick.value,
    bid: tick.bid,
    ask: tick.ask,
    settlement: tick.settlement === undefined ? undefined : formatDay(tick.settlement),
    action: tick.action,
  }));
  return JSON.stringify(ticks.length === 1 ? ticks[0] : ticks);
}

/** Python writes a bare NaN or Infinity, which is not JSON. As text it spoils only its own field. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const mended = text.replace(STRING_OR_NAN, (token) =>
      token[0] === '"' ? token : `"${token}"`,
    );
    if (mended === text) throw error;
    return JSON.parse(mended);
  }
}

/** JSON.parse within our limits on length and nesting. Throws an InputError. */
export function parseBoundedJson(text: string): unknown {
  if (text.length > LIMITS.recordLength) {
    const reason = `a record may have ${LIMITS.recordLength} characters; this has ${text.length}`;
    throw new Refusal('limit', reason);
  }
  let document: unknown;
  try {
    document = parseJson(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    if (text.charCodeAt(0) === 0) {
      throw new InputError(
        "not JSON: it may have a schema registry's five-byte prefix, which only a feed's topic may",
      );
    }
    throw new InputError(`not JSON: ${messageOf(error)}`);
  }
  if (isDeeperThan(LIMITS.nesting, document)) {
    throw new Refusal('limit', `a record may be nested ${LIMITS.nesting} deep`);
  }
  return document;
}

/** The event for input that failed with an InputError. Any other error is ours, and is thrown on. */
export function unreadable(
  error: unknown,
  place: string,
  text?: string,
  market?: string,
): Unreadable {
  if (!(error instanceof InputError)) throw error;
  const code = error instanceof Refusal ? error.code : 'malformed';
  return { type: 'unreadable', code, reason: error.message, place, market, text };
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  for (const key in value) {
    if (isDeeperThan(levels - 1, (value as Fields)[key])) return true;
  }
  return false;
}

function fieldsOf(item: unknown): Fields {
  if (typeof item === 'object' && item !== null && !Array.isArray(item)) return item as Fields;
  throw new InputError('a tick is an object with time, market, instrument and value');
}

function decodeClose(fields: Fields, market: Market, record: RawRecord): Close {
  const day = typeof fields.close === 'string' ? parseDay(fields.close) : undefined;
  if (day === undefined || day * MS_PER_DAY >= LATEST_TIME) {
    throw new InputError(`close is ${quoted(fields.close)}; expected a date such as 2008-11-21`);
  }
  refuseFuture(market.endOf(day), record.receivedAt);
  return { type: 'close', market: market.name, day, place: record.place };
}

function decodeTick(fields: Fields, market: Market, record: RawRecord): Tick {
  if (typeof fields.instrument !== 'string') {
    throw new InputError(`instrument is ${quoted(fields.instrument)}; expected a name`);
  }
  const instrument = parseInstrument(fields.instrument);
  const action = actionOf(fields.action);
  const { value, bid, ask } = priceOf(instrument, fields, action);
  const time = timeOf(fields.time, market);
  const latestTime = checkClock(time, market, record.receivedAt);

  const tick: { -readonly [Key in keyof Tick]: Tick[Key] } = { time, instrument, value };
  if (bid !== undefined) tick.bid = bid;
  if (ask !== undefined) tick.ask = ask;
  if (action) tick.action = action;
  if (latestTime !== undefined) tick.latestTime = latestTime;
  if (fields.settlement !== undefined && fields.settlement !== null && 'cusip' in instrument) {
    tick.settlement = checkedSettlement(settlementDay(fields.settlement), market.dayOf(time));
  }
  return tick;
}

function actionOf(given: unknown): TickAction | undefined {
  if (given === undefined || given === null) return undefined;
  const action = TICK_ACTIONS.find((known) => known === given);
  if (action) return action;
  throw new InputError(`action is ${quoted(given)}; expected ${TICK_ACTIONS.join(' or ')}`);
}

function settlementDay(given: unknown): Day {
  const day = typeof given === 'string' ? parseDay(given) : undefined;
  if (day !== undefined) return day;
  throw new InputError(`settlement is ${quoted(given)}; expected a date such as 2008-11-24`);
}

/** The ticks of a snapshot or a burst share their time, and it is slow to parse. */
let lastTime: { text?: string; time: number } = { time: NaN };

function timeOf(given: unknown, market: Market): number {
  let time = NaN;
  if (typeof given === 'number' && given >= EARLIEST_EPOCH_MS) {
    time = Math.floor(given);
  } else if (typeof given === 'string') {
    if (given === lastTime.text) return lastTime.time;
    // Date.parse alone would take 30 February for a day in March.
    const day = parseDay(given.slice(0, 10));
    if (day !== undefined && given.length === 10) time = market.closeOf(day);
    else if (day !== undefined && ISO_TIME.test(given)) {
      time = Date.parse(given);
      if (time < LATEST_TIME) lastTime = { text: given, time };
    }
  }
  if (time < LATEST_TIME) return time;
  throw new InputError(
    `time is ${quoted(given)}; expected ISO 8601 with an offset, a date, or epoch milliseconds`,
  );
}

/**
 * Holds a tick's time against that of its record. Throws an InputError if it is far ahead. If it is
 * a little ahead, gives the latest that it can truly be.
 */
export function checkClock(time: number, market: Market, receivedAt?: number): number | undefined {
  if (receivedAt === undefined || time <= receivedAt + CLOCK_TOLERANCE_MS) return undefined;
  // A date alone stands for the usual close, even on a day when trading stopped sooner.
  const day = market.dayOf(time);
  const isDated = time === market.closeOf(day);
  refuseFuture(isDated ? market.endOf(day) : time, receivedAt);
  return isDated ? undefined : receivedAt + CLOCK_TOLERANCE_MS;
}

/** A record's timestamp, unless it is itself in the future, as a producer's fast clock can make it. */
export function believedTime(timestamp: number, now: number): number {
  return timestamp > now + LIMITS.clockSkewMs ? now : timestamp;
}

function refuseFuture(time: number, receivedAt: number | undefined): void {
  if (receivedAt === undefined || time <= receivedAt + LIMITS.clockSkewMs) return;
  const [dated, received] = [time, receivedAt].map((ms) => new Date(ms).toISOString());
  throw new Refusal('future', `dated ${dated}, but received at ${received}`);
}
