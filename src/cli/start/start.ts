import { loadModel } from '../../sources/parameter-files.js';
import { marketOrStandIn } from '../../analysis/what-if/from-reading.js';
import { checkState, wholeState } from '../../analysis/what-if/given-state.js';
import { InputError } from '../../market/input-error.js';
import type { FigureFlags } from '../figure-options.js';
import { printNote } from '../file-options.js';
import type { Start, StartFlags } from './options.js';
import { referenceFiles } from './reference-files.js';

/** `usualModel` stands in for --model, and limits a running service's monitors to its family. */
export async function startOf(
  flags: StartFlags & FigureFlags,
  usualModel?: string,
): Promise<Start> {
  if (flags.url !== undefined) {
    const { fromRunning } = await import('./from-running.js');
    return fromRunning(flags.url, flags, usualModel);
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
  const market = marketOrStandIn(model.market);
  const reference = await referenceFiles(flags, market, false);
  return { model, source, state: wholeState(model, flags.state), market, reference };
}
