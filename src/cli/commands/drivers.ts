import type { Command } from 'commander';
import { loadModel } from '../../sources/parameter-files.js';
import {
  type Driver,
  type DriverRegression,
  driverRegressions,
} from '../../analysis/drivers/drivers.js';
import type { Day } from '../../market/dates.js';
import { InputError, validated } from '../../market/input-error.js';
import { figureChoicesSchema } from '../../pricing/figure-choices.js';
import {
  dayOption,
  numberListOption,
  repeated,
  wholeNumberOption,
  withExamples,
} from '../options.js';
import { readSamples, type SampleFlags, withSampleFiles } from '../sample-files.js';
import { readChosenSeries, SERIES_HELP } from '../series-files.js';
import { fixed, formatTable } from '../table.js';

interface Flags extends SampleFlags {
  readonly model: string;
  readonly series?: string[];
  readonly growth?: string[];
  readonly level?: string[];
  readonly horizons: number[];
  readonly priced?: boolean;
  readonly lags: number;
  readonly from?: Day;
  readonly to?: Day;
  readonly json?: boolean;
}

const PAPERS_LAGS = 3;

export function register(program: Command): void {
  const command = program
    .command('drivers')
    .description('regress monthly changes in the probability of deflation on your own series')
    .argument('<files...>', 'history, in any form that replay reads')
    .requiredOption('--model <id>', 'a parameter set or the path of one')
    .option('--series <series>', 'enters as its change (repeatable)', repeated)
    .option('--growth <series>', 'enters as its percentage change (repeatable)', repeated)
    .option('--level <series>', 'enters as it is, being a change already (repeatable)', repeated)
    .option('--horizons <years>', 'one regression for each', numberListOption, [1, 2, 5, 10])
    .option('--priced', 'explain the priced probability, not the real-world one')
    .option('--lags <n>', 'of the Newey-West errors', wholeNumberOption, PAPERS_LAGS)
    .option(
      '--from <date>',
      'the first change to use; the filter still starts at the first row',
      dayOption,
    )
    .option('--to <date>', 'the last day to use', dayOption)
    .option('--json', 'print a line of JSON for each horizon')
    .addHelpText('after', SERIES_HELP)
    .action(run);
  withExamples(
    withSampleFiles(command),
    'drivers yields.csv --model afns-sv/us-2025 --series VIXCLS.csv --growth SP500.csv',
    "drivers yields.csv --model afns-sv/us-2025 --series 'macro.csv#unemployment,confidence' --priced",
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const model = loadModel(flags.model);
  const { horizons } = validated(figureChoicesSchema, { horizons: flags.horizons }, '--horizons');
  const read = async (choices: string[] | undefined, as: Driver['as']): Promise<Driver[]> =>
    (await readChosenSeries(choices, flags)).map((series) => ({ ...series, as }));
  const drivers = [
    ...(await read(flags.series, 'change')),
    ...(await read(flags.growth, 'percent-change')),
    ...(await read(flags.level, 'level')),
  ];
  if (drivers.length === 0)
    throw new InputError('give at least one of --series, --growth and --level');

  const [sample] = await readSamples(paths, [model], flags);
  const { lags, priced = false, from, to } = flags;
  const regressions = driverRegressions(model, sample, drivers, {
    horizons,
    priced,
    lags,
    from,
    to,
  });
  const lines = regressions.map((one) => JSON.stringify({ model: model.id, priced, lags, ...one }));
  process.stdout.write(flags.json ? `${lines.join('\n')}\n` : textOf(regressions, flags));
}

function textOf(regressions: readonly DriverRegression[], { model, priced, lags }: Flags): string {
  const [{ terms, period, from, to }] = regressions;
  const cell = ({ coefficient, t, pValue }: DriverRegression['terms'][number]): string => {
    const stars = pValue < 0.05 ? '**' : pValue < 0.1 ? '* ' : '  ';
    return `${Number(coefficient.toPrecision(3))} (${fixed(t, 2)})${stars}`;
  };
  const rows = [
    ...terms.map(({ name }, i) => [name, ...regressions.map((one) => cell(one.terms[i]))]),
    ['adjusted R²', ...regressions.map(({ adjustedR2 }) => `${fixed(adjustedR2, 3)}  `)],
    [`${period}s`, ...regressions.map(({ observations }) => `${observations}  `)],
  ];
  return [
    `Change each ${period} in the ${priced ? 'priced' : 'real-world'} probability of deflation, in percentage points`,
    `${model}, ${from} to ${to}\n`,
    formatTable(['', ...regressions.map(({ years }) => `${years}y  `)], rows),
    `In brackets: Newey-West t-statistics with ${lags} lags. * significant at 10%, ** at 5%.\n`,
  ].join('\n');
}
