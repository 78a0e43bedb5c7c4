import { DECIMAL_SCALE } from '../pricing/rounding.js';

const QUOTE = 34;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

const CAPACITY = 1 << 18;
const bytes = Buffer.allocUnsafeSlow(CAPACITY + 1024);
const view = new DataView(bytes.buffer);

const FOUR_DIGITS = Int32Array.from({ length: 10_000 }, (_, n) =>
  Buffer.from(String(n).padStart(4, '0')).readInt32LE(),
);

/** A key as it is written, with the key that followed it last time, which saves looking that one up. */
interface Key {
  readonly name: string;
  /** Its bytes, eight at a time. */
  readonly words: readonly number[];
  readonly length: number;
  next: Key | undefined;
}

const LONGEST_KEY = 100;
const MOST_KEYS = 1_000;
const keys = new Map<string, Key>();
const firstKey: Key = { name: '', words: [], length: 0, next: undefined };

/**
 * Plain data as JSON. Rounded figures get their digits from integer arithmetic, which makes this
 * faster than JSON.stringify on readings. Whatever does not fit the buffer is left to that.
 */
export function writeJson(message: object): string {
  const end = writeValue(message, 0, firstKey);
  return end < CAPACITY ? bytes.toString('utf8', 0, end) : JSON.stringify(message);
}

// Each writer takes the position to write at, and returns the next: CAPACITY or more to give up.

function writeValue(value: unknown, at: number, parent: Key): number {
  if (at >= CAPACITY) return at;
  if (typeof value === 'number') return writeNumber(value, at);
  if (typeof value === 'string') return writeString(value, at);
  if (typeof value !== 'object' || value === null) return writeAscii(String(value ?? null), at);
  if (Array.isArray(value)) return writeList(value, at, parent);
  return writeObject(value as Record<string, unknown>, at, parent);
}

function writeList(items: readonly unknown[], start: number, parent: Key): number {
  let at = start;
  for (let i = 0; i < items.length && at < CAPACITY; i++) {
    bytes[at] = COMMA;
    at = writeValue(items[i], at + 1, parent);
  }
  return enclose(start, at, OPEN_LIST, CLOSE_LIST);
}

function writeObject(
  fields: Readonly<Record<string, unknown>>,
  start: number,
  parent: Key,
): number {
  let at = start;
  let last = parent;
  for (const name in fields) {
    const value = fields[name];
    if (value === undefined) continue;
    let key = last.next;
    if (key === undefined || key.name !== name) key = last.next = keyOf(name);
    if (key === undefined || at >= CAPACITY) return CAPACITY;
    const { words } = key;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
    at += key.length;
    at = typeof value === 'number' ? writeNumber(value, at) : writeValue(value, at, key);
    last = key;
  }
  return enclose(start, at, OPEN_OBJECT, CLOSE_OBJECT);
}

/** Every member was written after a comma. The first comma becomes the opening bracket. */
function enclose(start: number, end: number, open: number, close: number): number {
  const last = end === start ? start + 1 : end;
  bytes[start] = open;
  bytes[last] = close;
  return last + 1;
}

function keyOf(name: string): Key | undefined {
  if (
    !keys.has(name) &&
    keys.size < MOST_KEYS &&
    name.length < LONGEST_KEY &&
    /^[\w-]*$/.test(name)
  ) {
    const text = `,"${name}":`;
    const padded = Buffer.from(text.padEnd(8 * Math.ceil(text.length / 8)));
    const words = Array.from({ length: padded.length / 8 }, (_, i) => padded.readDoubleLE(8 * i));
    keys.set(name, { name, words, length: text.length, next: undefined });
  }
  return keys.get(name);
}

function writeNumber(value: number, start: number): number {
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
  const eight = (fraction / 100) | 0;
  const four = (eight / 10_000) | 0;
  bytes[at] = POINT;
  view.setInt32(at + 1, FOUR_DIGITS[four], true);
  view.setInt32(at + 5, FOUR_DIGITS[eight - 10_000 * four], true);
  view.setInt32(at + 9, FOUR_DIGITS[(fraction - 100 * eight) | 0] >> 16, true);
  at += 11;
  while (bytes[at - 1] === ZERO) at--;
  return at;
}

function writeString(text: string, start: number): number {
  if (start + 6 * text.length >= CAPACITY) return CAPACITY;
  let at = start;
  bytes[at++] = QUOTE;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH) {
      return start + bytes.write(JSON.stringify(text), start);
    }
    bytes[at++] = code;
  }
  bytes[at] = QUOTE;
  return at + 1;
}

function writeAscii(text: string, start: number): number {
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + text.length;
}
