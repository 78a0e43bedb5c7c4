import { memoised } from '../../numerics/memo.js';
import type { BondFigures, Figures } from '../../pricing/figures.js';
import { writeBond } from './bond.js';
import {
  CAPACITY,
  type Fragment,
  fragmentOf,
  takeText,
  writeAscii,
  writeByte,
  writeFragment,
  writeNumber,
  writeString,
} from './bytes.js';

const COMMA = 44;
const OPEN_LIST = 91;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;
const REMEMBERED_KEYS = 1_000;

/** A key as it is written, with the key that followed it last time, which saves looking that one up. */
interface Key {
  readonly name: string;
  readonly text: Fragment;
  next: Key | undefined;
}

const keyOf = memoised(
  (name: string): Key => ({ name, text: fragmentOf(`,${JSON.stringify(name)}:`), next: undefined }),
  REMEMBERED_KEYS,
);
const firstKey = keyOf('');
let bonds: readonly BondFigures[] | undefined;

/** A reading as JSON, in half the time of JSON.stringify. What does not fit is left to that. */
export function writeJson(message: Pick<Figures, 'bonds'>): string {
  bonds = message.bonds;
  return takeText(writeValue(message, 0, firstKey)) ?? JSON.stringify(message);
}

function writeValue(value: unknown, at: number, parent: Key): number {
  if (at >= CAPACITY) return at;
  if (typeof value === 'number') return writeNumber(value, at);
  if (typeof value === 'string') return writeString(value, at);
  if (typeof value !== 'object' || value === null) return writeAscii(String(value ?? null), at);
  if (value === bonds) return writeBonds(bonds, at);
  if (Array.isArray(value)) return writeList(value, at, parent);
  return writeObject(value as Record<string, unknown>, at, parent);
}

function writeBonds(items: readonly BondFigures[], start: number): number {
  let at = start;
  for (let i = 0; i < items.length && at < CAPACITY; i++)
    at = writeBond(items[i], writeByte(COMMA, at));
  return enclose(start, at, OPEN_LIST, CLOSE_LIST);
}

function writeList(items: readonly unknown[], start: number, parent: Key): number {
  let at = start;
  for (let i = 0; i < items.length && at < CAPACITY; i++) {
    const item = items[i];
    at = writeByte(COMMA, at);
    at = typeof item === 'number' ? writeNumber(item, at) : writeValue(item, at, parent);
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
    if (at + key.text.length >= CAPACITY) return CAPACITY;
    at = writeFragment(key.text, at);
    at = typeof value === 'number' ? writeNumber(value, at) : writeValue(value, at, key);
    last = key;
  }
  return enclose(start, at, OPEN_OBJECT, CLOSE_OBJECT);
}

/** Every member was written after a comma. The first comma becomes the opening bracket. */
function enclose(start: number, end: number, open: number, close: number): number {
  writeByte(open, start);
  return writeByte(close, end === start ? start + 1 : end);
}
