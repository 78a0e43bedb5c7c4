import { basename } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { draftFile, outputFile } from '../output-file.js';
import { loadParameterSet } from '../../sources/parameter-files.js';
import { calibrate, type Calibration } from '../../analysis/calibration/calibrate.js';
import { fitSummary, recordedSet } from '../../analysis/calibration/fit-record.js';
import { withPrintedCpi } from '../../analysis/calibration/printed-cpi-terms.js';
import { between, type Sample, weekly } from '../../analysis/calibration/sample.js';
import { type Selection, selectSpecification } from '../../analysis/calibration/select.js';
import type { Day } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import { withShift } from '../../models/afns/shift.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import { parameterHeaderSchema } from '../../models/parameter-set.js';
import { type Climb, CONVERGED_GAIN, MOST_ITERATIONS } from '../../numerics/scoring.js';
import { printNote } from '../file-options.js';
import { dayOption, wholeNumberOption, withExamples } from '../options.js';
import { progressBar } from '../progress.js';
import {
  calibrationText,
  calibrationWarnings,
  selectionText,
} from '../reports/calibration-text.js';
import {
  readSamples,
  type SampleFlags,
  samplePaths,
  shiftOption,
  withSampleFiles,
  withSurveyQuotes,
} from '../sample-files.js';

interface Flags extends SampleFlags {
  readonly model: string;
  readonly out: string;
  readonly id?: string;
  readonly from?: Day;
  readonly to?: Day;
  readonly weekly?: boolean;
  readonly shift?: number[];
  readonly select?: boolean;
  readonly maxIterations: number;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description("estimate a model's parameters from history, and write a parameter file")
    .argument('<files...>', 'history, in any form that replay reads')
    .requiredOption('--model <id>', 'the set or parameter file to start from; its zeros stay zero')
    .requiredOption('--out <file>', 'the parameter file to write')
    .option('--id <id>', "the new set's id (default: its family and the file's name)", idOption)
    .option('--from <date>', 'the first day of the sample', dayOption)
    .option('--to <date>', 'the last day of the sample', dayOption)
    .option('--weekly', 'use one day of each week only')
    .option(
      '--shift <nominal,real>',
      'for afns-sv: let the levels go this many percent below zero',
      shiftOption,
    )
    .option('--select', 'for AFNS: choose the zeros of the mean-reversion matrix by BIC')
    .option('--max-iterations <n>', 'when to give up', wholeNumberOption, MOST_ITERATIONS)
    .option('--json', 'print the summary as a line of JSON')
    .action(run);
  withExamples(
    withSampleFiles(command),
    'calibrate yields.csv swaps.csv --cpi CPIAUCNS.csv --model joint/us-2026 --weekly --out mine.json',
    'calibrate yields.csv --model afns-cv/us-2025 --weekly --out mine.json',
    'calibrate yields.csv --model afns-sv/clr-2009 --shift 1,3 --weekly --select --out mine.json',
    'calibrate swaps.csv --model swap-heston/fll-us-2015 --from 2015-01-01 --out mine.json --json',
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const start = startingSet(flags);
  if ((flags.from ?? -Infinity) > (flags.to ?? Infinity))
    throw new InputError('--from is after --to');
  const inputs = samplePaths(paths, flags);
  const write = outputFile(flags.out, inputs);
  const draft = draftFile(flags.out, inputs);
  const model = createModel(start);
  const [history] = await readSamples(paths, [model], flags);
  const chosen = between(history, flags.from, flags.to);
  const sample = await withSurveyQuotes(flags.weekly ? weekly(chosen, model) : chosen, flags);

  const name = basename(flags.out, '.json')
    .replace(/[^\w.-]/g, '-')
    .slice(0, 64);
  const provenance = {
    id: flags.id ?? `${start.family}/${name}`,
    start: start.id,
    weekly: flags.weekly === true || model.cadence === 'week',
    command: ['deflation-monitor', ...process.argv.slice(2).map(shellWord)].join(' '),
  };
  const setOf = (found: Calibration, onNote: (note: string) => void): ParameterSet =>
    recordedSet({ ...found, set: withPrintedCpi(found.set, sample, onNote) }, provenance);
  const textOf = (set: ParameterSet): string => `${JSON.stringify(set, null, 2)}\n`;

  // Saving at every iteration, not on a signal, survives a kill and lets Ctrl-C act at once.
  let isDraftNamed = false;
  const { calibration, selection } = estimate(start, sample, flags, (best) => {
    if (draft && !isDraftNamed) printNote(`the best estimate so far is kept in ${draft.path}`);
    isDraftNamed = true;
    draft?.write(textOf(setOf(best, () => undefined)));
  });
  const set = setOf(calibration, printNote);
  write(textOf(set));
  draft?.discard();

  if (flags.json) {
    const { id, family, sample: dates, parameters, errors } = set;
    const specifications = selection?.specifications.map((one) => ({
      dropped: one.dropped,
      pValue: one.pValue,
      chosen: one === selection.chosen,
      ...fitSummary(one.calibration),
    }));
    const summary = { id, family, out: flags.out, sample: dates, ...fitSummary(calibration) };
    const { estimates, fitByTenor } = calibration;
    const detail = { parameters, errors, estimates, fitByTenor, specifications };
    process.stdout.write(`${JSON.stringify({ ...summary, ...detail })}\n`);
  } else {
    if (selection) process.stdout.write(`${selectionText(selection)}\n`);
    process.stdout.write(`${calibrationText(calibration)}\nWrote ${set.id} to ${flags.out}\n`);
  }
  for (const warning of calibrationWarnings(calibration)) {
    process.stderr.write(`warning: ${warning}\n`);
  }
}

function startingSet({ model, shift }: Flags): ParameterSet {
  const set = loadParameterSet(model);
  if (!shift) return set;
  if (set.family === 'afns-sv') return withShift(set, shift);
  throw new InputError(`--shift is for the square-root levels of afns-sv; ${set.id} has none`);
}

function estimate(
  start: ParameterSet,
  sample: Sample,
  { select, maxIterations: mostIterations }: Flags,
  onBestSoFar: (calibration: Calibration) => void,
): { calibration: Calibration; selection?: Selection } {
  const bar = progressBar('Calibrating');
  let [farthest, nearest] = [0, Infinity];
  // The gain still to come shrinks by a roughly steady factor, so its logarithm measures progress.
  const onIteration = ({ iterations, value, remaining }: Climb, done = 0, total = 1): void => {
    const distance = Math.log(Math.max(1, Math.min(remaining, 1e12) / CONVERGED_GAIN));
    if (iterations === 0) [farthest, nearest] = [distance, distance];
    nearest = Math.min(nearest, distance);
    const share = nearest === 0 ? 1 : 1 - nearest / farthest;
    bar.update(done + share, total, `log-likelihood ${value.toFixed(2)}`);
  };
  const options = { mostIterations, onIteration, onBestSoFar };
  try {
    if (!select) return { calibration: calibrate(start, sample, options) };
    const selection = selectSpecification(start, sample, options);
    return { calibration: selection.chosen.calibration, selection };
  } finally {
    bar.stop();
  }
}

function idOption(text: string): string {
  if (parameterHeaderSchema.shape.id.safeParse(text).success) return text;
  throw new InvalidArgumentError('Write it like afns-cv/my-set.');
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
