import type { z } from 'zod';
import { InputError } from '../../market/input-error.js';
import { LIMITS } from '../../market/limits.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const REFERENCE = /\$(\$?)\{(\w+)(?::-([^${}]*))?\}/g;

/**
 * Replaces `${NAME}` and `${NAME:-default}` in a parsed document's values, so that a variable can
 * never change the document's shape. It stays text unless the schema wants a number or a boolean.
 */
export function withEnvironment(
  document: unknown,
  schema: z.ZodType,
  environment: Environment,
  place: string,
): unknown {
  const scalars = new Set<string>();

  function expand(value: unknown, key: string, depth: number): unknown {
    if (depth > LIMITS.nesting) {
      throw new InputError(
        `${place}: ${key}: a configuration may be nested ${LIMITS.nesting} deep`,
      );
    }
    if (Array.isArray(value)) {
      return value.map((item, index) => expand(item, `${key}[${index}]`, depth + 1));
    }
    if (typeof value === 'object' && value !== null) {
      return Object.fromEntries(
        Object.entries(value).map(([name, item]) => [
          name,
          expand(item, key === '' ? name : `${key}.${name}`, depth + 1),
        ]),
      );
    }
    if (typeof value !== 'string') return value;
    if (value.includes('\ufffd')) {
      throw new InputError(
        `${place}: ${key}: it has an unreadable character; save the file as UTF-8`,
      );
    }
    const text = value.replace(REFERENCE, (all, escaped, name: string, fallback?: string) => {
      if (escaped) return all.slice(1);
      const found = (Object.hasOwn(environment, name) && environment[name]) || fallback;
      if (found !== undefined) return found;
      throw new InputError(`${place}: ${key}: the environment variable ${name} is not set`);
    });
    const isScalar = text !== value && /^(true|false|-?\d+(\.\d+)?)$/.test(text);
    return isScalar && scalars.has(key) ? JSON.parse(text) : text;
  }

  for (const { path } of schema.safeParse(expand(document, '', 0)).error?.issues ?? []) {
    const parts = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`));
    scalars.add(parts.join('').slice(1));
  }
  return expand(document, '', 0);
}
