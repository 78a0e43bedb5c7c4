import { closeSync, openSync, readSync } from 'node:fs';
import { LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf } from '../../market/input-error.js';

export const CONFIG_BYTES = 256 * 1024;

/** Faults give a line and column but never the line itself, which may hold a secret. */
export function parseYaml(text: string, place: string): unknown {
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
    fault = `line ${line}, column ${col}: ${first.message.split(': ')[0]}${hint}`;
  } catch (error) {
    fault = error instanceof RangeError ? 'it is nested too deeply' : messageOf(error);
  }
  throw new InputError(`${place}: ${fault}`);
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
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes.subarray(0, length));
}
