import { readdirSync, readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { InputError, messageOf, quoted } from '../market/input-error.js';
import { createModel, type ParameterSet, parseParameterSet } from '../models/families.js';
import type { Model } from '../models/model.js';
import { packagePath } from './package-files.js';

const FOLDER = packagePath('streams/parameters');

/** The ids of the parameter sets that ship with the package. */
export function builtInModelIds(): string[] {
  return readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => name.slice(0, -'.json'.length).replaceAll(sep, '/'))
    .sort();
}

export function loadParameterSet(idOrPath: string, relativeTo = '.'): ParameterSet {
  const ids = builtInModelIds();
  const path = ids.includes(idOrPath)
    ? resolve(FOLDER, `${idOrPath}.json`)
    : resolve(relativeTo, idOrPath);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch {
    throw new InputError(
      `model ${quoted(idOrPath)} is neither a file that can be read nor one of ${ids.join(', ')}`,
    );
  }
  // PowerShell saves UTF-16 by default. The decoder drops either byte-order mark.
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  return parseParameterSet(parseJson(text, idOrPath), idOrPath);
}

/** The parser counts characters, or quotes several lines. A person editing the file needs one line. */
function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = messageOf(error)
      .replace(/\s+/g, ' ')
      .replace(
        /at position (\d+).*/,
        (_, position: string) => `at line ${text.slice(0, Number(position)).split('\n').length}`,
      );
    throw new InputError(`${place}: not JSON: ${cause}`);
  }
}

/** A model from a built-in id or from the path of a parameter file. */
export function loadModel(idOrPath: string, relativeTo?: string): Model {
  return createModel(loadParameterSet(idOrPath, relativeTo));
}
