import { type Command, InvalidArgumentError } from 'commander';
import { checkConfiguration } from '../../service/check/check-configuration.js';
import type { Finding } from '../../service/check/finding.js';
import { loadConfig, secretsOf } from '../../service/config/load-config.js';
import { scrubber } from '../../service/logger.js';
import { refuseArguments, wholeNumberOption, withExamples } from '../options.js';

interface Flags {
  readonly config?: string;
  readonly sample: number;
  readonly json?: boolean;
}

const LARGEST_SAMPLE = 10_000;
const SHOWN_OUTCOMES = 20;

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('test a configuration and its connections, and show how messages would be read')
    .option('--config <file>', 'the configuration (default: the one that run uses with none)')
    .option('--sample <n>', 'messages to show from each topic', sampleOption, 5)
    .option('--json', 'print JSON Lines')
    .action(check);
  refuseArguments(command, '--config');
  withExamples(command, 'check --config desk.yaml', 'check --config desk.yaml --sample 50');
}

function sampleOption(text: string): number {
  const size = wholeNumberOption(text);
  if (size >= 1 && size <= LARGEST_SAMPLE) return size;
  throw new InvalidArgumentError(`It must be from 1 to ${LARGEST_SAMPLE}.`);
}

async function check(flags: Flags): Promise<void> {
  const config = loadConfig(flags.config);
  const scrub = scrubber(secretsOf(config));
  for await (const found of checkConfiguration(config, flags.sample)) {
    const finding = { ...found, detail: scrub(found.detail) };
    process.stdout.write(`${flags.json ? JSON.stringify(finding) : describe(finding)}\n`);
    if (finding.status === 'failed') process.exitCode = 1;
  }
}

function describe({ status, subject, detail, samples = [] }: Finding): string {
  const lines = [`${status.padEnd(8)} ${subject}: ${detail}`];
  for (const { place, text, outcomes } of samples) {
    const hidden = outcomes.length - SHOWN_OUTCOMES;
    const shown = outcomes.slice(0, SHOWN_OUTCOMES).concat(hidden > 0 ? `and ${hidden} more` : []);
    lines.push(`           ${place}  ${text}`, ...shown.map((line) => `             ${line}`));
  }
  // A message's text must not steer the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}
