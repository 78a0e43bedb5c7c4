// The pieces of JSON, written into one reused buffer. Each writer takes the position to write at,
// and returns the next: CAPACITY or more to give up.
import { DECIMAL_SCALE } from '../../pricing/rounding.js';

const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const BACKSLASH = 92;

export const CAPACITY = 1 << 18;
/** What may be written past CAPACITY before the position is looked at again. */
const SLACK = 1024;
const LONGEST_FRAGMENT = 128;
const bytes = Buffer.allocUnsafeSlow(CAPACITY + SLACK);
const view = new DataView(bytes.buffer);
let isAscii = true;

const FOUR_DIGITS = Int32Array.from({ length: 10_000 }, (_, n) =>
  Buffer.from(String(n).padStart(4, '0')).readInt32LE(),
);

/** What has been written from position 0, unless a writer gave up. */
export function takeText(end: number): string | undefined {
  const encoding = isAscii ? 'latin1' : 'utf8';
  isAscii = true;
  return end < CAPACITY ? bytes.toString(encoding, 0, end) : undefined;
}

/** Text that is written again and again, with its bytes ready eight at a time. */
export interface Fragment {
  readonly words: readonly number[];
  readonly length: number;
}

/** One that is long, or is not ASCII, makes its writer give up. */
export function fragmentOf(text: string): Fragment {
  if (text.length > LONGEST_FRAGMENT || /[^ -~]/.test(text)) return { words: [], length: CAPACITY };
  const padded = Buffer.from(text.padEnd(8 * Math.ceil(text.length / 8)));
  const words = Array.from({ length: padded.length / 8 }, (_, i) => padded.readDoubleLE(8 * i));
  return { words, length: text.length };
}

export function writeFragment({ words, length }: Fragment, at: number): number {
  for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
  return at + length;
}

export function writeByte(code: number, at: number): number {
  bytes[at] = code;
  return at + 1;
}

/** A rounded figure gets its digits from integer arithmetic. */
export function writeNumber(value: number, start: number): number {
  if (value === 0) return writeByte(ZERO, start);
  const size = Math.abs(value);
  const scaled = Math.floor(size * DECIMAL_SCALE + 0.5);
  if (!(size < 10_000) || scaled / DECIMAL_SCALE !== size) {
    return writeAscii(Number.isFinite(value) ? String(value) : 'null', start);
  }
  let at = start;
  if (value < 0) bytes[at++] = MINUS;
  const whole = size | 0;
  const width = whole < 10 ? 1 : whole < 100 ? 2 : whole < 1_000 ? 3 : 4;
  view.setInt32(at, FOUR_DIGITS[whole] >> (32 - 8 * width), true);
  at += width;
  const fraction = scaled - whole * DECIMAL_SCALE;
  if (fraction === 0) return at;

  // Ten decimals: four, four, and two.
  const eight = ((fraction + 0.5) * 0.01) | 0;
  const four = (eight / 10_000) | 0;
  bytes[at] = POINT;
  view.setInt32(at + 1, FOUR_DIGITS[four], true);
  view.setInt32(at + 5, FOUR_DIGITS[eight - 10_000 * four], true);
  view.setInt32(at + 9, FOUR_DIGITS[(fraction - 100 * eight) | 0] >> 16, true);
  at += 11;
  while (bytes[at - 1] === ZERO) at--;
  return at;
}

export function writeString(text: string, start: number): number {
  if (start + 6 * text.length >= CAPACITY) return CAPACITY;
  let at = writeByte(QUOTE, start);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH) {
      isAscii = false;
      return start + bytes.write(JSON.stringify(text), start);
    }
    bytes[at++] = code;
  }
  return writeByte(QUOTE, at);
}

export function writeAscii(text: string, start: number): number {
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + text.length;
}
