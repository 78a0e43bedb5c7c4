import { z } from 'zod';
import { parseJson } from '../../../market/decode.js';
import { InputError, messageOf, quoted, validated } from '../../../market/input-error.js';
import { LIMITS } from '../../../market/limits.js';
import { checkShape, type Grid } from './grid.js';
import type { TickLine } from './tick-lines.js';

const blsSeriesSchema = z.object({
  series: z.array(z.object({ seriesID: z.string(), data: z.array(z.looseObject({})) })),
});
const blsAnswerSchema = z.object({ Results: blsSeriesSchema });
const envelopeSchema = z.object({
  status: z.string().optional(),
  message: z.unknown().optional(),
  data: z.array(z.unknown()).optional(),
});

/** Reads an answer of the BLS's API or of Fiscal Data's, or a plain array of records. */
export function jsonGrid(name: string, text: string): Grid {
  const document = parsed(name, text);
  if (Array.isArray(document)) return gridOfRecords(name, document);

  const { status, message, data } = validated(envelopeSchema, document, name);
  if (status === undefined) return gridOfRecords(name, data ?? [document]);
  // The BLS reports failure, its daily quota included, in an answer that otherwise looks whole.
  if (status.toUpperCase() !== 'REQUEST_SUCCEEDED') {
    const said = [message].flat().filter((part) => typeof part === 'string');
    const detail = JSON.stringify(said.join(' ').slice(0, 300));
    throw new InputError(`${name}: the BLS answered ${quoted(status)}: ${detail}`);
  }
  const { series } = validated(blsAnswerSchema, document, name).Results;
  return gridOfRecords(
    name,
    series.flatMap(({ seriesID, data }) =>
      data.map(({ year, period, value }) => ({ seriesID, year, period, value })),
    ),
  );
}

/** Ticks saved as one array instead of a line each. Each is then read as its line would be. */
export function ticksInArray(
  name: string,
  text: string,
): AsyncGenerator<TickLine[], void> | undefined {
  if (!/^\s*\[[\s[]*\{[^{}]*"market"/.test(text.slice(0, 2_000))) return undefined;
  const items = parsed(name, text) as unknown[];
  checkShape(name, items.length, 0, 0);
  return (async function* () {
    yield items.map((item, index): TickLine => ({
      type: 'record',
      text: JSON.stringify(item),
      place: `${name}, record ${index + 1}`,
    }));
  })();
}

/** Checks the limits before parsing, since a small file of brackets can fill the heap. */
function parsed(name: string, text: string): unknown {
  let [depth, objects, values, inText] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inText = !inText;
    else if (inText) at += character === '\\' ? 1 : 0;
    else if (character === ',') checkShape(name, 0, 0, ++values);
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{') {
      if (++depth > LIMITS.nesting)
        throw new InputError(`${name}: JSON may be nested ${LIMITS.nesting} deep`);
      checkShape(name, ++objects, 0, 0);
    }
  }
  try {
    return parseJson(text);
  } catch (error) {
    throw new InputError(`${name}: not JSON, or cut short: ${messageOf(error)}`);
  }
}

/** The records of a JSON or XML document, under a header of every key that they use. */
export function gridOfRecords(name: string, records: readonly unknown[]): Grid {
  const keys = new Set<string>();
  const objects = records.map((record) => {
    const fields = new Map(typeof record === 'object' && record ? Object.entries(record) : []);
    for (const key of fields.keys()) keys.add(key);
    checkShape(name, records.length, keys.size, records.length * keys.size);
    return fields;
  });
  const header = [...keys];
  const rows = objects.map((fields, index) => ({
    line: index + 1,
    cells: header.map((key) => {
      const value: unknown = fields.get(key);
      return value === undefined || typeof value === 'object' ? '' : String(value).trim();
    }),
  }));
  return { name, prefix: `${name}, record `, rows: [{ line: 0, cells: header }, ...rows] };
}
