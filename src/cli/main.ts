#!/usr/bin/env node
import { readdirSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packagePath } from '../sources/package-files.js';
import { InputError, messageOf } from '../market/input-error.js';

const BAD_INPUT = 2;

interface CommandModule {
  register(program: Command): void;
}

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  version: string;
  description: string;
};
const program = new Command('deflation-monitor')
  .description(description)
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

// Loading only the command asked for keeps Kafka and the rest out of a quick `price`.
const folder = new URL('commands/', import.meta.url);
const files = readdirSync(folder).filter((name) => name.endsWith('.js'));
const wanted = `${process.argv[2]}.js`;
for (const file of files.includes(wanted) ? [wanted] : files) {
  ((await import(new URL(file, folder).href)) as CommandModule).register(program);
}

// A reader such as `head` may leave before we finish.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});
// Standard output may still be wanted.
process.stderr.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    process.stderr.write(`error: ${messageOf(error)}\n`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : 1;
  }
}
