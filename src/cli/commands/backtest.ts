import type { Command } from 'commander';
import { outputFile } from '../output-file.js';
import { loadParameterSet } from '../../sources/parameter-files.js';
import { backtest, type Backtest, type Entrant } from '../../analysis/backtest/backtest.js';
import { between, weekly } from '../../analysis/calibration/sample.js';
import type { NamedSeries } from '../../analysis/dated-series.js';
import { type Day, formatDay } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import { withShift } from '../../models/afns/shift.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import { printNote } from '../file-options.js';
import { dayOption, repeated, wholeNumberOption, withExamples } from '../options.js';
import { progressBar } from '../progress.js';
import { backtestPage } from '../reports/backtest-page.js';
import { backtestText, convergenceWarnings } from '../reports/backtest-text.js';
import {
  readSamples,
  type SampleFlags,
  readSurvey,
  samplePaths,
  shiftOption,
  withSampleFiles,
  withSurveyQuotes,
} from '../sample-files.js';
import { readChosenSeries, SERIES_HELP, seriesPath } from '../series-files.js';

interface Flags extends SampleFlags {
  readonly model?: string[];
  readonly shift?: number[];
  readonly from?: Day;
  readonly to?: Day;
  readonly firstYear?: number;
  readonly survey?: string;
  readonly overlay?: string[];
  readonly overlayPriced?: string[];
  readonly out: string;
  readonly json?: boolean;
}

/** The newest sets would bring what they learnt of later years to the first search. */
const USUAL_STARTS = ['afns-cv/clr-2009', 'afns-sv/clr-2009'];
const USUAL_SHIFT = '1,3';

export function register(program: Command): void {
  const command = program
    .command('backtest')
    .description('score one-year forecasts against the CPI that followed, with no look-ahead')
    .argument('<files...>', 'history, in any form that replay reads')
    .option(
      '--model <id>',
      `a set to start from (repeatable; default: ${USUAL_STARTS.join(' and ')})`,
      repeated,
    )
    .option(
      '--shift <nominal,real>',
      `of afns-sv, in percent (default: its own, or else ${USUAL_SHIFT})`,
      shiftOption,
    )
    .option('--from <date>', 'the first day of data to estimate on', dayOption)
    .option('--to <date>', 'the last day on which to forecast', dayOption)
    .option(
      '--first-year <year>',
      'of forecasts (default: five after the data start)',
      wholeNumberOption,
    )
    .option('--survey <series>', "a survey of the next year's inflation in percent, to score too")
    .option(
      '--overlay <series>',
      'a one-year probability of deflation to draw (repeatable)',
      repeated,
    )
    .option('--overlay-priced <series>', 'a priced five-year one to draw (repeatable)', repeated)
    .option('--out <file>', 'the HTML report to write', 'backtest.html')
    .option('--json', 'print a line of JSON for each forecast')
    .addHelpText('after', SERIES_HELP)
    .action(run);
  withExamples(
    withSampleFiles(command),
    'backtest yields.csv --cpi CPIAUCNS.csv --from 2003-01-01',
    'backtest yields.csv --cpi CPIAUCNS.csv --from 2003-01-01 --model joint/start',
    "backtest yields.csv --cpi CPIAUCNS.csv --model afns-cv/clr-2009 --survey 'spf.csv#cpi_1y_mean' --overlay STLPPMDEF.csv",
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { overlay = [], overlayPriced = [] } = flags;
  const series = [...overlay, ...overlayPriced, flags.survey ?? ''].map(seriesPath);
  const write = outputFile(flags.out, [...samplePaths(paths, flags), ...series]);
  const overlays = {
    oneYear: (await readChosenSeries(overlay, flags)).map(checkedProbabilities),
    longPriced: (await readChosenSeries(overlayPriced, flags)).map(checkedProbabilities),
  };
  const survey =
    flags.survey === undefined ? undefined : await readSurvey('--survey', flags.survey, flags);
  const entrants = await readEntrants(paths, flags);

  const bar = progressBar('Backtesting');
  let result: Backtest;
  try {
    result = backtest(entrants, { firstYear: flags.firstYear, survey, onProgress: bar.update });
  } finally {
    bar.stop();
  }

  const isScored = (day: Day): boolean =>
    result.outcomes.some((one) => Math.abs(one.day - day) < 7);
  for (const { name, points } of [...overlays.oneYear, ...overlays.longPriced]) {
    if (!points.some(({ day }) => isScored(day)))
      printNote(`${name} has no value in the years drawn`);
  }
  const first = formatDay(result.outcomes[0].day);
  for (const { start } of flags.model ? entrants : []) {
    if (start.sample.to < first) continue;
    printNote(
      `${start.id} was fitted to data up to ${start.sample.to}, so starting from it flatters the forecasts made before then`,
    );
  }
  write(backtestPage(result, overlays));
  const lines = result.tracks.map(({ kind, model, name, weeks, scores }) => {
    const [from, to] = [weeks[0], weeks[weeks.length - 1]].map(({ day }) => formatDay(day));
    return `${JSON.stringify({ kind, model, name, from, to, ...scores })}\n`;
  });
  process.stdout.write(flags.json ? lines.join('') : backtestText(result));
  for (const warning of convergenceWarnings(result)) process.stderr.write(`warning: ${warning}\n`);
  printNote(`the report is in ${flags.out}`);
}

async function readEntrants(paths: readonly string[], flags: Flags): Promise<Entrant[]> {
  const given = [...new Set(flags.model ?? USUAL_STARTS)];
  const starts = given.map((model) => shifted(loadParameterSet(model), flags.shift));
  const models = starts.map(createModel);
  const samples = await readSamples(paths, models, flags);
  return Promise.all(
    starts.map(async (start, i) => ({
      name:
        starts.filter(({ family }) => family === start.family).length > 1 ? given[i] : start.family,
      start,
      sample: await withSurveyQuotes(
        weekly(between(samples[i], flags.from, flags.to), models[i]),
        flags,
      ),
    })),
  );
}

function shifted(set: ParameterSet, shift?: readonly number[]): ParameterSet {
  if (set.family !== 'afns-sv') return set;
  return withShift(set, shift ?? set.parameters.shift ?? shiftOption(USUAL_SHIFT));
}

function checkedProbabilities(series: NamedSeries): NamedSeries {
  const bad = series.points.find(({ value }) => value < 0 || value > 1);
  if (!bad) return series;
  throw new InputError(
    `${series.name} is ${bad.value} on ${formatDay(bad.day)}; an overlay is a probability from 0 to 1`,
  );
}
