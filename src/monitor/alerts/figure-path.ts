import { z } from 'zod';
import { InputError, quoted } from '../../market/input-error.js';
import { type Reading, readingSchema } from '../reading.js';
import { type Item, LIST_KEYS } from './figure-lists.js';

export const EVERY = '*';

/** `key` is the item that `*` stood for, or '' in a path without one. */
export type Visitor = (key: string, value: number) => void;

/** A number in a reading, named by a path such as `horizons/1y/deflation`. */
export interface Figure {
  /** With each key in its one spelling. */
  readonly path: string;
  readonly isProbability: boolean;
  /** Calls the visitor with each value that the reading has: none, one, or one for each item. */
  visit(reading: Reading, visitor: Visitor): void;
}

type Walk = (node: unknown, key: string, visitor: Visitor) => void;
interface Found {
  readonly parts: string[];
  readonly isProbability: boolean;
  readonly walk: Walk;
}

const watchable = readingSchema.omit({ sequence: true });

/** Follows the reading's own schema, so every figure that it gains can be watched. */
export function parseFigure(path: string): Figure {
  const given = path.split('/');
  if (given.filter((part) => part === EVERY).length > 1) {
    throw new InputError(`only one part of ${quoted(path)} may be *`);
  }
  const { parts, isProbability, walk } = follow(watchable, given, 0);
  return {
    path: parts.join('/'),
    isProbability,
    visit: (reading, visitor) => walk(reading, '', visitor),
  };
}

function follow(wrapped: z.core.$ZodType, given: string[], depth: number): Found {
  const schema = unwrap(wrapped);
  const here = depth === 0 ? 'a reading' : given.slice(0, depth).join('/');
  const part = given.at(depth);
  const expected = (what: string): InputError =>
    new InputError(
      part === undefined
        ? `${here} is not a figure: add ${what}`
        : `${here} has no ${quoted(part)}: use ${what}`,
    );

  if (schema instanceof z.ZodObject) {
    const shape = schema.shape as Record<string, z.core.$ZodType>;
    const names = Object.keys(shape).filter((name) => leadsToNumber(name, shape[name]));
    if (part === undefined || !names.includes(part)) throw expected(`one of ${names.join(', ')}`);
    return field(part, follow(shape[part], given, depth + 1));
  }
  if (schema instanceof z.ZodArray) {
    const list = LIST_KEYS[given[depth - 1]];
    if (!list) {
      if (part === undefined || !/^\d{1,3}$/.test(part)) throw expected('a position, from 0');
      return field(String(Number(part)), follow(schema.element, given, depth + 1));
    }
    const wanted = part === EVERY ? part : list.read(part ?? '');
    if (wanted === undefined) throw expected(`a key such as ${list.example}, or * for each`);
    const rest = follow(schema.element, given, depth + 1);
    const walk: Walk = (node, key, visitor) => {
      for (const item of node as Item[]) {
        if (wanted === EVERY) rest.walk(item, list.of(item), visitor);
        else if (list.of(item) === wanted) return rest.walk(item, key, visitor);
      }
    };
    return { ...rest, parts: [wanted, ...rest.parts], walk };
  }
  if (part !== undefined) throw new InputError(`${here} is a figure: drop ${quoted(part)}`);
  return {
    parts: [],
    isProbability: schema instanceof z.ZodNumber && schema.minValue === 0 && schema.maxValue === 1,
    walk: (node, key, visitor) => {
      if (Number.isFinite(node)) visitor(key, node as number);
    },
  };
}

function field(name: string, rest: Found): Found {
  const walk: Walk = (node, key, visitor) => {
    const child = (node as Item)[name];
    if (child !== undefined) rest.walk(child, key, visitor);
  };
  return { ...rest, parts: [name, ...rest.parts], walk };
}

function leadsToNumber(name: string, wrapped: z.core.$ZodType): boolean {
  const schema = unwrap(wrapped);
  if (schema instanceof z.ZodArray) {
    return LIST_KEYS[name] !== undefined || schema.element instanceof z.ZodNumber;
  }
  if (schema instanceof z.ZodObject) {
    const shape = schema.shape as Record<string, z.core.$ZodType>;
    return Object.entries(shape).some(([key, child]) => leadsToNumber(key, child));
  }
  return schema instanceof z.ZodNumber;
}

function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  return schema instanceof z.ZodOptional ? schema.unwrap() : schema;
}
