import { type Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../terminal/printer.js';
import { takeUp } from '../../analysis/what-if/from-reading.js';
import { readingOfState, type Valuation } from '../../analysis/what-if/valuation.js';
import {
  combinationsOf,
  gridCsv,
  gridOf,
  scenarioPricer,
  type ShockLists,
} from '../../analysis/what-if/grid.js';
import { InputError } from '../../market/input-error.js';
import { formatGrid } from '../reports/grid-table.js';
import { LARGEST_SHOCKS, whatIf } from '../../analysis/what-if/what-if.js';
import { marketDataOf } from '../../monitor/market-data.js';
import type { Reading } from '../../monitor/reading.js';
import { type FigureFlags, figureChoicesOf, withFigureChoices } from '../figure-options.js';
import { formatFigures } from '../reports/figures-table.js';
import { printNote, withReadingHints, withReferenceFiles } from '../file-options.js';
import { numberOption, withExamples } from '../options.js';
import { MODEL_FOR_TODAY, USUAL_MODEL } from '../replay/plan.js';
import { heading } from '../start/heading.js';
import { type Start, type StartFlags, withStart } from '../start/options.js';
import { startOf } from '../start/start.js';
import { formatWhatIf } from '../reports/what-if-table.js';

interface Flags extends StartFlags, FigureFlags {
  readonly indexRatio?: number;
  readonly shockNominal?: number[];
  readonly shockReal?: number[];
  readonly shockBreakeven?: number[];
  readonly shockCpi?: number[];
  readonly shockVolatility?: number[];
  readonly csv?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('price')
    .description('give the figures of one state, or show what a shock would do to them')
    .option(
      '--model <id>',
      `a parameter set or the path of one (default: ${USUAL_MODEL} for --history, ${MODEL_FOR_TODAY} for downloaded history)`,
    )
    .option(
      '--index-ratio <ratio>',
      "of the horizons' floors: 1.05 if the index is 5% over their base (default: 1)",
      between(0.1, 10),
    );
  withReferenceFiles(command, { positions: true }).option('--json', 'print one line of JSON');
  command.addOption(
    new Option('--csv', "print the book's value under each shock as CSV").conflicts('json'),
  );
  withStart(command);
  const shocks = [
    ['--shock-nominal <bp>', 'move nominal yields', 'nominalBp'],
    ['--shock-real <bp>', 'move real yields', 'realBp'],
    ['--shock-breakeven <bp>', 'move breakeven, through real yields', 'breakevenBp'],
    ['--shock-cpi <pct>', 'the next CPI print, over what was expected', 'cpiPct'],
    [
      '--shock-volatility <bp>',
      "move inflation's volatility: 25 adds 0.25 to volatility %",
      'volatilityBp',
    ],
  ] as const;
  for (const [flag, description, name] of shocks) {
    const read = between(-LARGEST_SHOCKS[name], LARGEST_SHOCKS[name]);
    command.addOption(
      new Option(flag, description)
        .argParser((text) => text.split(',').map(read))
        .helpGroup("What if (lists, such as -50,0,50, give a grid of the book's values):"),
    );
  }
  withExamples(
    withReadingHints(withFigureChoices(command)),
    'price --model afns-sv/clr-2009 --state=0.048,-0.04,-0.05,0.04 --horizons 1,5 --below=-1,2',
    'price --model swap-heston/fll-us-2015 --state=0.01,0.025,0.0003 --strikes=0,2 --json',
    'price --history yields.csv --as-of 2008-11-21 --shock-cpi=-1',
    'price --url http://localhost:8080 --monitor us-sv --as-of 2020-03-20',
    'price --url http://localhost:8080 --shock-breakeven=-100,-50,0,50 --shock-volatility=-25,0,25',
  ).action(price);
}

async function price(flags: Flags): Promise<void> {
  const lists: ShockLists = {
    nominalBp: flags.shockNominal,
    realBp: flags.shockReal,
    breakevenBp: flags.shockBreakeven,
    cpiPct: flags.shockCpi,
    volatilityBp: flags.shockVolatility,
  };
  const shocks = combinationsOf(lists);
  const isShocked = Object.values(lists).some((list) => list !== undefined);
  const start = await startOf(flags);
  const { valuation, before, leftOut } = baseline(start, flags);
  if (isShocked && leftOut.length > 0) {
    printNote(printable(`${leftOut.join(', ')} cannot be shocked without --bonds and --cpi`));
  }
  if (isShocked && before.book && !valuation.data.positions) {
    printNote("to shock the monitor's book, give its file with --positions");
  }

  if (flags.csv || shocks.length > 1) {
    if (!valuation.data.positions)
      throw new InputError("a grid is of a book's values: give --positions");
    const grid = gridOf(before, shocks.map(scenarioPricer(valuation, before)));
    if (flags.json) return void process.stdout.write(`${JSON.stringify(grid)}\n`);
    if (flags.csv) return void process.stdout.write(gridCsv(grid));
    return void process.stdout.write(
      `${heading(start, before.health)}\n${printable(formatGrid(grid))}`,
    );
  }

  const result = isShocked ? whatIf(valuation, before, shocks[0]) : undefined;
  if (flags.json) return void process.stdout.write(`${JSON.stringify(result ?? before)}\n`);
  const body = result ? formatWhatIf(result) : formatFigures(before);
  process.stdout.write(`${heading(start, before.health)}\n${printable(body)}`);
}

function baseline(
  { model, state, market, reference, reading }: Start,
  flags: Flags,
): { valuation: Valuation; before: Reading; leftOut: string[] } {
  const horizons = flags.horizons ?? reading?.horizons.map(({ years }) => years);
  const choices = figureChoicesOf({ ...flags, horizons });
  const wanted = { model, choices, indexRatio: flags.indexRatio ?? 1 };
  if (reading) return takeUp(reading, market, reference, wanted);

  const day = flags.asOf ?? market.dayOf(Date.now());
  const valuation = { ...wanted, state, data: marketDataOf(market, reference), day, asOf: day };
  return { valuation, before: readingOfState(valuation), leftOut: [] };
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = numberOption(text);
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must lie between ${least} and ${most}.`);
  };
}
