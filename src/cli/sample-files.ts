import { type Command, InvalidArgumentError } from 'commander';
import { type ReadOptions, readFiles } from '../sources/files/read-files.js';
import { recordSamples } from '../analysis/calibration/record-samples.js';
import { filledFrom, type Sample } from '../analysis/calibration/sample.js';
import type { Input } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { createMarkets, marketNamed, withPremiums } from '../market/market.js';
import { PERCENT } from '../market/units.js';
import type { Model } from '../models/model.js';
import {
  type PremiumsFlag,
  printNote,
  readCommandFiles,
  type ReferenceFlags,
  withReadingHints,
  withReferenceFiles,
} from './file-options.js';
import { numberListOption } from './options.js';

export interface SampleFlags extends ReadOptions, ReferenceFlags, PremiumsFlag {
  readonly fill?: string;
}

const LARGEST_SHIFT_PCT = 20;

/** Adds the flags of `readSamples`. */
export function withSampleFiles(command: Command): Command {
  command.option('--fill <file>', 'quotes that stand in on days that lack their whole curve');
  return withReadingHints(withReferenceFiles(command));
}

/** Reads the nominal and the real shift in percent, and gives them in decimals. */
export function shiftOption(text: string): number[] {
  const shifts = numberListOption(text);
  if (shifts.length === 2 && shifts.every((pct) => pct >= 0 && pct <= LARGEST_SHIFT_PCT)) {
    return shifts.map((pct) => pct * PERCENT);
  }
  throw new InvalidArgumentError(
    `Write two percentages from 0 to ${LARGEST_SHIFT_PCT}, as in 1,3.`,
  );
}

/** The files' history as each model takes it. */
export async function readSamples(
  paths: readonly string[],
  models: readonly Model[],
  flags: SampleFlags,
): Promise<Sample[]> {
  const markets = withPremiums(createMarkets(), flags.premiums);
  const names = [...new Set(models.map((model) => model.market))];
  if (names.length > 1)
    throw new InputError(`the models are of different markets: ${names.join(', ')}`);
  const market = marketNamed(names[0], markets, `${models[0].id}: `);
  const options = { ...flags, markets, market };
  const { inputs, reference } = await readCommandFiles(paths, options);
  const context = { markets, market, reference };

  async function samplesOf(batches: AsyncIterable<Input[]>): Promise<Sample[]> {
    const { samples, leftOut } = await recordSamples(batches, models, context);
    if (leftOut)
      printNote(`left out ${leftOut.count} of the quotes; the first is at ${leftOut.first}`);
    return samples;
  }

  const samples = await samplesOf(inputs);
  if (flags.fill === undefined) return samples;
  const fill = await readFiles([flags.fill], options);
  fill.notes.forEach(printNote);
  const standIns = await samplesOf(fill.inputs);
  return samples.map((sample, i) => filledFrom(sample, standIns[i].steps));
}
