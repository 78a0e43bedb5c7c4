import { builtInModelIds, loadModel } from '../../sources/parameter-files.js';
import { latestReadings } from './running-monitor.js';
import { printable } from '../terminal/printer.js';
import { givesReading } from '../../analysis/what-if/from-reading.js';
import { InputError } from '../../market/input-error.js';
import type { Reading } from '../../monitor/reading.js';
import { printNote } from '../file-options.js';
import type { StartFlags } from './options.js';
import type { Start } from './start.js';

/** The latest reading of a running monitor, with parameters that are shown to be its own. */
export async function fromRunning(
  url: string,
  flags: StartFlags,
  usualModel?: string,
): Promise<Pick<Start, 'model' | 'source' | 'state' | 'reading'>> {
  const given = flags.model === undefined ? undefined : loadModel(flags.model);
  const family = usualModel?.split('/')[0];
  const all = await latestReadings(url, flags.token);
  if (all.length === 0) throw new Error('the monitor has no reading yet');

  const willDo = ({ monitor, model }: Reading): boolean => {
    if (flags.monitor !== undefined) return monitor === flags.monitor;
    return given ? model === given.id : family === undefined || model.startsWith(`${family}/`);
  };
  const [reading, ...others] = all.filter(willDo);
  if (!reading) {
    const wanted = flags.monitor === undefined ? `runs ${given?.id ?? family}` : 'has that name';
    throw new InputError(`no monitor there ${wanted}; it has ${listed(all)}`);
  }
  if (others.length > 0) {
    printNote(`taking ${listed([reading])}; --monitor chooses ${listed(others)}`);
  }

  // Never a path: the other end must not choose which of our files is read.
  const source = flags.model ?? builtInModelIds().find((id) => id === reading.model);
  const model = given ?? (source === undefined ? undefined : loadModel(source));
  if (source === undefined || !model || !givesReading(model, reading)) {
    throw new InputError(
      `${listed([reading])} runs other parameters than ${source ?? 'those built in'}; give its parameter file with --model`,
    );
  }
  return { model, source, state: reading.state, reading };
}

function listed(readings: readonly Reading[]): string {
  return printable(readings.map(({ monitor, model }) => `${monitor} (${model})`).join(', '));
}
