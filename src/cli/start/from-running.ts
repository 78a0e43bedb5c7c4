import { builtInModelIds, loadModel } from '../../sources/parameter-files.js';
import { referenceFiles } from './reference-files.js';
import { RunningMonitor } from './running-monitor.js';
import { printable } from '../terminal/printer.js';
import { givesReading, marketOrStandIn } from '../../analysis/what-if/from-reading.js';
import { InputError } from '../../market/input-error.js';
import type { Reading } from '../../monitor/reading.js';
import { printNote } from '../file-options.js';
import type { Start, StartFlags } from './options.js';

/** A running monitor's newest reading or a past close, with parameters that are shown to be its own. */
export async function fromRunning(
  url: string,
  flags: StartFlags,
  usualModel?: string,
): Promise<Start> {
  const given = flags.model === undefined ? undefined : loadModel(flags.model);
  const family = usualModel?.split('/')[0];
  const service = new RunningMonitor(url, flags.token);
  const all = await service.latest();
  if (all.length === 0) throw new Error('the monitor has no reading yet');

  const willDo = ({ monitor, model }: Reading): boolean => {
    if (flags.monitor !== undefined) return monitor === flags.monitor;
    return given ? model === given.id : family === undefined || model.startsWith(`${family}/`);
  };
  // Unless asked for, the joint model comes last: scripts that name no monitor were written before it.
  const isJoint = ({ model }: Reading): number => Number(model.startsWith('joint/'));
  const [newest, ...others] = all.filter(willDo).sort((a, b) => isJoint(a) - isJoint(b));
  if (!newest) {
    const wanted = flags.monitor === undefined ? `runs ${given?.id ?? family}` : 'has that name';
    throw new InputError(`no monitor there ${wanted}; it has ${listed(all)}`);
  }
  if (others.length > 0) {
    printNote(`taking ${listed([newest])}; --monitor chooses ${listed(others)}`);
  }
  const reading =
    flags.asOf === undefined ? newest : await service.close(newest.monitor, flags.asOf);
  const served = await service.reference(reading.market);
  const market = served?.market ?? marketOrStandIn(reading.market);
  const own = await referenceFiles(
    flags,
    market,
    reading.bonds !== undefined || Boolean(served?.bonds.length),
  );
  const reference = {
    bonds: flags.bonds === undefined ? (served?.bonds ?? own.bonds) : own.bonds,
    cpi: flags.cpi === undefined ? (served?.cpi ?? own.cpi) : own.cpi,
    positions: own.positions,
  };

  // Never a path: the other end must not choose which of our files is read.
  const source = flags.model ?? builtInModelIds().find((id) => id === reading.model);
  const model = given ?? (source === undefined ? undefined : loadModel(source));
  if (
    source === undefined ||
    !model ||
    !givesReading(model, reading, market, served?.cpi ?? own.cpi)
  ) {
    throw new InputError(
      `${listed([reading])} runs other parameters than ${source ?? 'those built in'}; give its parameter file with --model`,
    );
  }
  return { model, source, state: reading.state, market, reference, reading };
}

function listed(readings: readonly Reading[]): string {
  return printable(readings.map(({ monitor, model }) => `${monitor} (${model})`).join(', '));
}
