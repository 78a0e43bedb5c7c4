import { setImmediate as endOfTurn } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import { loadAnnuityBook, PAPERS_MODEL } from '../../sinks/annuities/books.js';
import { annuityFigures, asOfReading } from '../../analysis/annuity/annuity.js';
import {
  type AnnuityTerms,
  annuityTermsSchema,
  INDEXATIONS,
} from '../../analysis/annuity/terms.js';
import { validated } from '../../market/input-error.js';
import { formatAnnuity } from '../reports/annuity-table.js';
import { withReadingHints } from '../file-options.js';
import { numberOption, wholeNumberOption, withExamples } from '../options.js';
import { progressBar } from '../progress.js';
import { heading } from '../start/heading.js';
import { type StartFlags, withStart } from '../start/options.js';
import { startOf } from '../start/start.js';

interface Flags extends StartFlags, Omit<AnnuityTerms, 'spreadPct'> {
  readonly spread: number;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const usual = annuityTermsSchema.parse({});
  const command = program
    .command('annuity')
    .description('simulate the present value of a book of life annuities (Bégin 2016)')
    .option('--model <id>', `a fisher-garch set or the path of one (default: ${PAPERS_MODEL})`)
    .addOption(
      new Option('--indexation <kind>', 'floored never pays less than the starting payment')
        .choices(INDEXATIONS)
        .default(usual.indexation),
    )
    .option('--lives <count>', 'how many annuitants', wholeNumberOption, usual.lives)
    .option('--age <years>', 'their age', numberOption, usual.age)
    .option(
      '--payment <amount>',
      "to each survivor at each year's end",
      numberOption,
      usual.payment,
    )
    .option(
      '--spread <pct>',
      'to discount at, over the nominal rate',
      numberOption,
      usual.spreadPct,
    )
    .option('--confidence <probability>', 'of the value at risk', numberOption, usual.confidence)
    .option('--paths <count>', 'how many to simulate', wholeNumberOption, usual.paths)
    .option('--seed <number>', 'the same seed gives the same result', wholeNumberOption, usual.seed)
    .option('--compare', "set the model beside the paper's three simpler assumptions")
    .option('--cpi <file>', 'monthly CPI, for --history')
    .option('--json', 'print one line of JSON')
    .action(annuity);
  withExamples(
    withReadingHints(withStart(command)),
    'annuity --state=-0.0000673,0.000154,9.13e-7 --compare',
    'annuity --history yields.csv swaps.csv --cpi cpi.csv --indexation floored',
    'annuity --url http://localhost:8080 --lives 5000 --age 70 --json',
  );
}

async function annuity(flags: Flags): Promise<void> {
  const { indexation, lives, age, payment, spread, confidence, paths, seed, compare } = flags;
  const terms = validated(
    annuityTermsSchema,
    { indexation, lives, age, payment, spreadPct: spread, confidence, paths, seed, compare },
    'the flags',
  );
  // A wrong model is refused before any history is read.
  const given = flags.model === undefined ? undefined : loadAnnuityBook(flags.model, terms);
  const start = await startOf(flags, PAPERS_MODEL);
  const book = given ?? loadAnnuityBook(start.source, terms);

  const bar = progressBar('Simulating');
  const figures = await annuityFigures(book, start.state, (done, total) => {
    bar.update(done, total, `${done} of ${total} paths`);
    return endOfTurn();
  }).finally(() => bar.stop());

  const { reading } = start;
  process.stdout.write(
    flags.json
      ? `${JSON.stringify(reading ? asOfReading(figures, reading) : figures)}\n`
      : `${heading(start, reading?.health)}\n${formatAnnuity(figures)}`,
  );
}
