import { z } from 'zod';
import { quoted } from '../../market/input-error.js';

const INDENTED_KEYS = 'keys and values, indented under it';
const YAML_NAMES: Readonly<Record<string, string>> = {
  array: 'a list, with "- " before each item',
  object: INDENTED_KEYS,
  record: INDENTED_KEYS,
  boolean: 'true or false',
};

/** Says in YAML's terms what the schema would say in JavaScript's. It shows no value, which may be a secret. */
export function yamlWording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
    const known = Object.keys(issue.inst.shape).join(', ');
    return `Unrecognized key: ${issue.keys.map(quoted).join(', ')} (the keys here are ${known})`;
  }
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'it is missing';
  const expected = YAML_NAMES[issue.expected];
  return expected && `expected ${expected}`;
}
