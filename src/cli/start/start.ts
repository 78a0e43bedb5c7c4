import { mergeReference, readNamedReference } from '../../sources/files/read-files.js';
import { loadModel } from '../../sources/parameter-files.js';
import { checkState } from '../../analysis/what-if/given-state.js';
import { InputError } from '../../market/input-error.js';
import { createMarkets, Market } from '../../market/market.js';
import type { ReferenceData } from '../../market/reference-data.js';
import type { Model } from '../../models/model.js';
import type { Reading } from '../../monitor/reading.js';
import type { State } from '../../numerics/affine.js';
import type { FigureFlags } from '../figure-options.js';
import { printNote } from '../file-options.js';
import type { StartFlags } from './options.js';

/** A model and its state, with the reading that they came from unless the state was given by hand. */
export interface Start {
  readonly model: Model;
  /** The id or path that the model was loaded from. */
  readonly source: string;
  readonly state: State;
  readonly market: Market;
  readonly reference: ReferenceData;
  readonly reading?: Reading;
}

/** `usualModel` stands in for --model, and limits a running service's monitors to its family. */
export async function startOf(
  flags: StartFlags & FigureFlags,
  usualModel?: string,
): Promise<Start> {
  if (flags.url !== undefined) {
    const { fromRunning } = await import('./from-running.js');
    return withReference(await fromRunning(flags.url, flags, usualModel), flags);
  }
  if (flags.monitor !== undefined) throw new InputError('--monitor needs --url');
  const source = flags.model ?? usualModel;
  if (!flags.state) {
    const { fromHistory } = await import('./from-history.js');
    return fromHistory({ ...flags, model: source });
  }
  if (source === undefined) {
    throw new InputError('--state needs --model; "deflation-monitor models" lists them');
  }
  const model = loadModel(source);
  checkState(model, flags.state, '--state').forEach(printNote);
  return withReference({ model, source, state: flags.state }, flags);
}

async function withReference(
  start: Omit<Start, 'market' | 'reference'>,
  flags: StartFlags,
): Promise<Start> {
  const market = marketOrStandIn(start.reading?.market ?? start.model.market);
  const options = { ...flags, market, onNote: printNote };
  const { bonds, cpi, positions } = flags;
  if (bonds !== undefined && cpi === undefined) throw new InputError('--bonds needs --cpi');
  if (positions !== undefined && bonds === undefined && !start.reading?.bonds) {
    throw new InputError('--positions needs --bonds and --cpi');
  }
  const reference = mergeReference(await readNamedReference(flags, options));
  return { ...start, market, reference };
}

/** A market of the user's own needs no more here than its name. */
function marketOrStandIn(name: string): Market {
  const terms = { timeZone: 'UTC', close: '23:59', index: 'other', premiums: 'spot' } as const;
  return createMarkets().get(name) ?? new Market(name, terms);
}
