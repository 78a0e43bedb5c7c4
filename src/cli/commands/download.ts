import { type Command, InvalidArgumentError } from 'commander';
import { download, FIRST_YEAR } from '../../sources/download/download.js';
import { USUAL_PATIENCE } from '../../sources/download/request.js';
import { printNote } from '../file-options.js';
import { positiveOption, wholeNumberOption, withExamples } from '../options.js';
import { progressBar } from '../progress.js';
import { formatTable } from '../table.js';

interface Flags {
  readonly since: number;
  readonly fitted?: boolean;
  readonly mirror?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

const LONGEST_TIMEOUT_SECONDS = 3_600;

export function register(program: Command): void {
  const command = program
    .command('download')
    .description('get US yields, CPI and TIPS terms from their publishers, for run and replay')
    .option('--since <year>', 'the first year of yields', yearOption, FIRST_YEAR)
    .option('--fitted', "also get the Federal Reserve's fitted zero-coupon curves")
    .option(
      '--mirror <url>',
      "an address that serves the publishers' paths in their place",
      urlOption,
    )
    .option(
      '--timeout <seconds>',
      'how long a service may be silent',
      positiveOption,
      USUAL_PATIENCE.timeoutMs / 1000,
    )
    .option('--json', 'print a line of JSON for each file')
    .action(run);
  withExamples(command, 'download', 'download --since 2020', 'download --fitted');
}

async function run({ since, fitted, mirror, timeout, json }: Flags): Promise<void> {
  const bar = progressBar('Downloading');
  const { files, failures, notes } = await download({
    since,
    fitted,
    mirror,
    patience: { timeoutMs: 1000 * Math.min(timeout, LONGEST_TIMEOUT_SECONDS) },
    onProgress: (done, total, detail) => bar.update(done, total, detail),
  }).finally(() => bar.stop());

  notes.forEach(printNote);
  if (json) {
    process.stdout.write(files.map((file) => `${JSON.stringify(file)}\n`).join(''));
  } else if (files.length > 0) {
    const rows = files.map(({ title, path, span, rows, added }) => [
      title,
      path,
      span?.join(' to ') ?? '',
      String(rows),
      String(added),
    ]);
    process.stdout.write(formatTable(['', 'file', 'dates', 'rows', 'new'], rows, 3));
  }
  if (failures.length > 0) {
    const advice =
      'What was fetched is kept: run download again for the rest, or save the files in a browser and give them to replay.';
    throw new Error(
      [
        'not everything could be downloaded',
        ...failures.map((failure) => `  ${failure}`),
        advice,
      ].join('\n'),
    );
  }
}

function yearOption(text: string): number {
  const year = wholeNumberOption(text);
  if (year >= FIRST_YEAR && year <= new Date().getUTCFullYear()) return year;
  throw new InvalidArgumentError(
    `Write a year from ${FIRST_YEAR}, when real yields start, to this one.`,
  );
}

function urlOption(text: string): string {
  if (/^https?:\/\/[^@]+$/.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Write an http or https address, with no user or password.');
}
