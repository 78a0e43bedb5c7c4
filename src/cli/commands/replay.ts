import { type Command, Option } from 'commander';
import { withFigureChoices } from '../figure-options.js';
import { withReadingHints, withReferenceFiles } from '../file-options.js';
import { dayOption, withExamples } from '../options.js';
import { MODEL_FOR_TODAY, USUAL_MODEL } from '../replay/plan.js';
import { replay } from '../replay/replay.js';

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description("run files of quotes through a model, and print each step's final reading")
    .argument(
      '[files...]',
      'ticks or tables in any known format, or - for standard input (default: the downloaded history)',
    )
    .option(
      '--model <id>',
      `a parameter set or the path of one (default: ${USUAL_MODEL}, or ${MODEL_FOR_TODAY} for downloaded history)`,
    )
    .option('--market <name>', "us or euro (default: the model's)");
  withReferenceFiles(command, { positions: true })
    .option(
      '--from <date>',
      'the first step to print; the filter still starts at the first row',
      dayOption,
    )
    .option('--to <date>', 'the last step to print', dayOption)
    .option('--every-tick', 'print provisional readings too')
    .option('--explain', 'say which quotes moved the headline probability')
    .option(
      '--alerts [file]',
      "print the alerts that the default rules, or a configuration's, would have raised",
    )
    .addOption(
      new Option(
        '--fit',
        "print each instrument's mean error and RMSE, not the readings",
      ).conflicts(['alerts', 'everyTick']),
    )
    .option('--strict', 'stop at the first rejected tick')
    .option('--json', 'print JSON Lines')
    .addOption(
      new Option('--csv', 'print CSV that is safe to open in a spreadsheet').conflicts('json'),
    )
    .action(replay);
  withFigureChoices(command);
  withReadingHints(command);
  withExamples(
    command,
    'replay --from 2026-01-01',
    'replay feds200628.csv feds200805.csv --from 2008-09-01 --to 2008-12-31',
    'replay nominal.csv real.csv --model joint/us-2026 --cpi CPIAUCNS.csv',
    'replay nominal.csv real.csv --model afns-sv/clr-2009 --bonds tips.csv --cpi CPIAUCNS.csv --csv',
    'replay ticks.jsonl --every-tick --json',
    'replay swaps.csv --model swap-heston/fll-us-2015 --fit',
    'replay yields.csv --from 1999-01-01 --alerts rules.yaml',
  );
}
