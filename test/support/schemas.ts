import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect } from 'vitest';

const ajv = new Ajv({ allErrors: true, allowUnionTypes: true });
const validators = new Map();

export const schemaNamed = (name: string, reviver?) =>
  JSON.parse(readFileSync(`streams/schemas/${name}.schema.json`, 'utf8'), reviver);

const closed = (_, part) =>
  part?.type === 'object' && part.properties ? { ...part, additionalProperties: false } : part;

/**
 * What is wrong with a document by a published schema. `exactly` closes the schema to added
 * fields, which shows any that we send but do not describe.
 */
export function faultsOf(name: string, document: unknown, { exactly = false } = {}) {
  const key = `${name} ${exactly}`;
  if (!validators.has(key)) {
    validators.set(key, ajv.compile(schemaNamed(name, exactly ? closed : undefined)));
  }
  const validate = validators.get(key);
  if (validate(document)) return [];
  return validate.errors.map(
    ({ instancePath, message, params }) => `${instancePath} ${message} ${JSON.stringify(params)}`,
  );
}

/** Our own output: there must be some, and all of it as described. */
export function expectValid(name: string, ...documents: unknown[]) {
  expect(documents.length, `${name} messages`).toBeGreaterThan(0);
  for (const document of documents) expect(faultsOf(name, document, { exactly: true })).toEqual([]);
}
