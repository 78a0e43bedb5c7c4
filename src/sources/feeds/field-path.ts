import { z } from 'zod';

/** Parts of the Kafka record itself, which a path can name in place of a field of its JSON. */
export const RECORD_KEY = '$key';
export const RECORD_TIMESTAMP = '$timestamp';

export type FieldPath = readonly string[];

/** `quote.levels[0].px`, or a list of keys where a key has a dot in it. */
export const fieldPathSchema = z
  .union([
    z.string().regex(/^([^.[\]]+|\[\d+\])(\.[^.[\]]+|\[\d+\])*$/, 'write a path such as a.b[0].c'),
    z.array(z.string()).min(1),
  ])
  .transform((path): FieldPath => (typeof path === 'string' ? splitPath(path) : path));

export function splitPath(path: string): FieldPath {
  return path.split(/[.[\]]/).filter(Boolean);
}

export function formatPath(path: FieldPath): string {
  return path.join('.');
}

/** Null and empty text count as absent, as feeds mean them. */
export function fieldAt(document: unknown, path: FieldPath): unknown {
  let value = document;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
  }
  return value === null || value === '' ? undefined : value;
}
