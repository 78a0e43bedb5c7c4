import type { Tick, TickAction } from './events.js';
import { InputError, quoted } from './input-error.js';
import type { Instrument } from './instrument.js';

/** Far outside anything traded. Merely unlikely values are left to the wild-quote screen. */
const RANGES: Partial<Record<Instrument['kind'], readonly [number, number]>> = {
  'bond-price': [1, 1_000],
  'inflation-cap': [0, 1e6],
  'inflation-floor': [0, 1e6],
  cpi: [1, 1e6],
};
const PERCENT_RANGE = [-50, 100] as const;
/** In percent. A rate's side of zero that is this far from the other side is an empty one. */
const WIDEST_SPREAD_FROM_ZERO = 0.25;
/** Spreads past these say nothing of where the market is. In percent, and as a share of the price. */
const WIDEST_RATE_SPREAD = 1;
const WIDEST_PRICE_SPREAD = 0.05;
/** In basis points. An option far out of the money may well be bid at nothing. */
const WIDEST_PREMIUM_SPREAD = 100;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Many programs send numbers as text. Anything else is left as it is. */
export function asNumber(given: unknown): unknown {
  return typeof given === 'string' && DECIMAL.test(given.trim()) ? Number(given) : given;
}

/** Reads a price in 32nds: `99-16`, `99-16+` (half a 32nd more) or `99-162` (two eighths of one). */
function parseThirtySeconds(text: string): number | undefined {
  const parts = /^(\d{1,3})-([0-2]\d|3[01])([0-7+])?$/.exec(text);
  if (!parts) return undefined;
  const eighths = parts[3] === '+' ? 4 : Number(parts[3] ?? 0);
  return Number(parts[1]) + (Number(parts[2]) + eighths / 8) / 32;
}

/** A quote as a number in its instrument's range, or an InputError. */
export function quoteValue(instrument: Instrument, given: unknown): number {
  let value = asNumber(given);
  if (typeof value === 'string' && instrument.kind === 'bond-price')
    value = parseThirtySeconds(value);
  if (typeof value !== 'number') {
    throw new InputError(`${instrument.id}: ${quoted(given)} is not a number`);
  }
  const [lowest, highest] = RANGES[instrument.kind] ?? PERCENT_RANGE;
  if (!(value >= lowest && value <= highest)) {
    throw new InputError(`${instrument.id}: ${value} is outside ${lowest} to ${highest}`);
  }
  // JSON has no negative zero, so one would not survive a checkpoint.
  return value + 0;
}

/** The middle of a bid and an ask, or an InputError if they are crossed, absurdly wide or half empty. */
export function midValue(instrument: Instrument, bid: unknown, ask: unknown): number {
  const [low, high] = [sideValue(instrument, 'bid', bid), sideValue(instrument, 'ask', ask)];
  const fault = spreadFault(instrument, low, high);
  if (fault) throw new InputError(`${instrument.id}: ${fault}`);
  return (low + high) / 2;
}

/** Why a bid and an ask make no quote, if they make none. */
export function spreadFault({ kind }: Instrument, bid: number, ask: number): string | undefined {
  const width = Math.abs(ask - bid);
  const mid = (bid + ask) / 2;
  const isRate = RANGES[kind] === undefined;
  const isOption = kind === 'inflation-cap' || kind === 'inflation-floor';
  const widest = isRate
    ? WIDEST_RATE_SPREAD
    : isOption
      ? Math.max(WIDEST_PREMIUM_SPREAD, mid)
      : WIDEST_PRICE_SPREAD * mid;
  // A bond's bid is the lower price and so the higher yield, and vendors write yields both ways round.
  const isYield = isRate && kind !== 'inflation-swap';

  let fault: string | undefined;
  if (isRate && bid * ask === 0 && width > WIDEST_SPREAD_FROM_ZERO) fault = 'have an empty side';
  else if (bid > ask && (!isYield || width > widest)) fault = 'are crossed';
  else if (width > widest) fault = 'are too wide apart to give a price';
  return fault && `a bid of ${bid} and an ask of ${ask} ${fault}`;
}

/** A tick's numbers, from whichever of a value, a bid and an ask were given. Throws an InputError. */
export function priceOf(
  instrument: Instrument,
  given: { readonly value?: unknown; readonly bid?: unknown; readonly ask?: unknown },
  action?: TickAction,
): Pick<Tick, 'value' | 'bid' | 'ask'> {
  if (action === 'cancel') return { value: NaN };
  const [hasBid, hasAsk] = [isGiven(given.bid), isGiven(given.ask)];
  if (isGiven(given.value)) {
    const value = quoteValue(instrument, given.value);
    const [bid, ask] = [asNumber(given.bid), asNumber(given.ask)];
    // Sound sides are kept for a later one-sided update. The value stands with or without them.
    const hasSides = typeof bid === 'number' && typeof ask === 'number';
    return hasSides && !spreadFault(instrument, bid, ask) ? { value, bid, ask } : { value };
  }
  const bid = hasBid ? sideValue(instrument, 'bid', given.bid) : undefined;
  const ask = hasAsk ? sideValue(instrument, 'ask', given.ask) : undefined;
  if (hasBid && hasAsk) return { value: midValue(instrument, bid, ask), bid, ask };
  const value = bid ?? ask;
  if (value !== undefined && !action && instrument.kind !== 'cpi') return { value, bid, ask };
  throw new InputError(`${instrument.id}: needs a value, or both bid and ask`);
}

export function isOneSided({ bid, ask }: Pick<Tick, 'bid' | 'ask'>): boolean {
  return (bid === undefined) !== (ask === undefined);
}

function isGiven(field: unknown): boolean {
  return field !== undefined && field !== null;
}

function sideValue(instrument: Instrument, side: 'bid' | 'ask', given: unknown): number {
  if (asNumber(given) === 0 && instrument.kind === 'bond-price') {
    throw new InputError(`${instrument.id}: the ${side} is 0, which is an empty side`);
  }
  return quoteValue(instrument, given);
}
