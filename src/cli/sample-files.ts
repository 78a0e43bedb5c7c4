import { type Command, InvalidArgumentError } from 'commander';
import { type ReadOptions, readFiles } from '../sources/files/read-files.js';
import { recordSamples } from '../analysis/calibration/record-samples.js';
import { filledFrom, type Sample, withSurvey } from '../analysis/calibration/sample.js';
import { Survey } from '../analysis/survey.js';
import type { Input } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { parseInstrument } from '../market/instrument.js';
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
import { numberListOption, repeated } from './options.js';
import { readChosenSeries, seriesPath } from './series-files.js';

export interface SampleFlags extends ReadOptions, ReferenceFlags, PremiumsFlag {
  readonly fill?: string;
  readonly surveyQuotes?: string[];
}

const LARGEST_SHIFT_PCT = 20;

/** Adds the flags of `readSamples`. */
export function withSampleFiles(command: Command): Command {
  command.option('--fill <file>', 'quotes that stand in on days that lack their whole curve');
  command.option(
    '--survey-quotes <tenor=series>',
    'a survey of inflation in percent for the model to observe, as in 10y=spf.csv#CPI10 (repeatable)',
    repeated,
  );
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
    const { samples, leftOut, premiumsFault } = await recordSamples(batches, models, context);
    if (premiumsFault && !flags.premiums) throw new InputError(premiumsFault);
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

/** Every file that the flags name, none of which an output may overwrite. */
export function samplePaths(paths: readonly string[], flags: SampleFlags): (string | undefined)[] {
  const surveys = (flags.surveyQuotes ?? []).map((given) => seriesPath(tenorAndSeries(given)[1]));
  return [...paths, flags.fill, flags.cpi, flags.bonds, ...surveys];
}

/** The sample with the surveys of `--survey-quotes`. Call it after thinning, or rounds are lost. */
export async function withSurveyQuotes(sample: Sample, flags: SampleFlags): Promise<Sample> {
  let surveyed = sample;
  for (const given of flags.surveyQuotes ?? []) {
    const [tenor, series] = tenorAndSeries(given);
    const instrument = parseInstrument(`survey:${tenor}`);
    const survey = await readSurvey('--survey-quotes', series, flags);
    if (instrument.kind === 'survey') surveyed = withSurvey(surveyed, instrument, survey);
  }
  return surveyed;
}

function tenorAndSeries(given: string): [string, string] {
  const [, tenor, series] = /^((?:[\d.]+[my]){1,2})=(.+)$/.exec(given) ?? [];
  if (series) return [tenor, series];
  throw new InputError(
    `--survey-quotes ${given}: write a tenor and a series, as in 10y=spf.csv#CPI10`,
  );
}

export async function readSurvey(
  flag: string,
  series: string,
  flags: SampleFlags,
): Promise<Survey> {
  const columns = await readChosenSeries([series], flags);
  if (columns.length === 1) return new Survey(columns[0]);
  const names = columns.map(({ name }) => name).join(', ');
  throw new InputError(
    `${flag} takes one column, as in '${seriesPath(series)}#COLUMN'; choose from ${names}`,
  );
}
