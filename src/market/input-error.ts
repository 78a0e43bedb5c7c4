import type { z } from 'zod';

/** A fault in what the user gave us. Its message names the place and the cause; commands exit with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A user's text, short and quoted, for use inside a message. */
export function quoted(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** Checks a document against its schema, naming each key at fault. */
export function validated<Schema extends z.ZodType>(
  schema: Schema,
  document: unknown,
  place: string,
  wording?: z.core.$ZodErrorMap,
): z.output<Schema> {
  const result = schema.safeParse(document, { error: wording });
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => {
    const key = path
      .map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`))
      .join('')
      .replace(/^\./, '');
    return key === '' ? message : `${key}: ${message}`;
  });
  throw new InputError(`${place}: ${faults.join('; ')}`);
}
