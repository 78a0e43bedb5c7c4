import { InputError } from '../../market/input-error.js';
import type { Market } from '../../market/market.js';
import type { ReferenceData } from '../../market/reference-data.js';
import { mergeReference, readNamedReference } from '../../sources/files/read-files.js';
import { printNote } from '../file-options.js';
import type { StartFlags } from './options.js';

/** What --bonds, --cpi and --positions name. `knowsBonds` says that their terms are in hand already. */
export async function referenceFiles(
  flags: StartFlags,
  market: Market,
  knowsBonds: boolean,
): Promise<ReferenceData> {
  const { bonds, cpi, positions } = flags;
  if (bonds !== undefined && cpi === undefined) throw new InputError('--bonds needs --cpi');
  if (positions !== undefined && bonds === undefined && !knowsBonds) {
    throw new InputError('--positions needs --bonds and --cpi');
  }
  return mergeReference(await readNamedReference(flags, { ...flags, market, onNote: printNote }));
}
