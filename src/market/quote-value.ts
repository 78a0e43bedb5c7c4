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
/** In percent. No market in a rate is this wide. */
const WIDEST_SPREAD_FROM_ZERO = 0.25;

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

/** The middle of a bid and an ask. Feeds send zero for an empty side, which would halve a rate. */
export function midValue(instrument: Instrument, bid: unknown, ask: unknown): number {
  const [a, b] = [quoteValue(instrument, bid), quoteValue(instrument, ask)];
  const isRate = RANGES[instrument.kind] === undefined;
  if (isRate && a * b === 0 && Math.abs(a - b) > WIDEST_SPREAD_FROM_ZERO) {
    throw new InputError(`${instrument.id}: a bid of ${a} and an ask of ${b} have an empty side`);
  }
  return (a + b) / 2;
}
