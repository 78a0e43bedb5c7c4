import { closeSync, openSync, readSync } from 'node:fs';
import { Lexer, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf, quoted } from '../../market/input-error.js';
import { z } from 'zod';

const CONFIG_BYTES = 256 * 1024;
/** The parser needs about a kilobyte for each, so size alone does not bound its memory. */
const CONFIG_TOKENS = 50_000;

/** Faults give a line and column but never the text there, which may be a secret. */
export function parseYaml(text: string, place: string): unknown {
  const tokens = new Lexer().lex(text);
  for (let count = 0; !tokens.next().done; count++) {
    if (count < CONFIG_TOKENS) continue;
    throw new InputError(`${place}: a configuration may have ${CONFIG_TOKENS} YAML tokens`);
  }
  const lineCounter = new LineCounter();
  let fault: string;
  try {
    const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
    const [first] = [...document.errors, ...document.warnings];
    if (!first) return document.toJS({ maxAliasCount: 100 });
    const { line, col } = lineCounter.linePos(first.pos[0]);
    const hint = /[[{,]\s*\$\{/.test(text.split('\n')[line - 1] ?? '')
      ? '; inside [ ] or { }, put ${NAME} in quotes'
      : '';
    fault = `line ${line}, column ${col}: ${causeIn(first.message)}${hint}`;
  } catch (error) {
    fault = causeIn(messageOf(error));
  }
  throw new InputError(`${place}: ${fault}`);
}

/** The library puts the offending text after a colon. */
function causeIn(message: string): string {
  return message.includes('call stack') ? 'it is nested too deeply' : message.split(': ')[0];
}

/** Reads no further than the limit, whatever the path names. */
export function readConfigText(path: string): string {
  const bytes = Buffer.alloc(CONFIG_BYTES + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    try {
      for (let count = 1; count > 0 && length < bytes.length; length += count) {
        count = readSync(file, bytes, length, bytes.length - length, null);
      }
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw new InputError(`cannot read the configuration ${path}: ${messageOf(error)}`);
  }
  if (length > CONFIG_BYTES) {
    throw new InputError(`${path}: a configuration may have ${CONFIG_BYTES} bytes`);
  }
  // Windows PowerShell saves text as UTF-16.
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes.subarray(0, length)).replace(/\r\n?/g, '\n');
}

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
