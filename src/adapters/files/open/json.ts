import { z } from 'zod';
import { InputError, messageOf, quoted, validated } from '../../../market/input-error.js';
import { type Grid, gridOfRecords } from './grid.js';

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
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${name}: not JSON, or cut short: ${messageOf(error)}`);
  }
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
