import { type Command, InvalidArgumentError } from 'commander';
import { type Day, parseDay } from '../market/dates.js';
import { quoted } from '../market/input-error.js';

export function numberOption(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError(`"${text}" is not a number.`);
  return value;
}

export function numberListOption(text: string): number[] {
  return text.split(',').map(numberOption);
}

export function positiveOption(text: string): number {
  const value = numberOption(text);
  if (value <= 0) throw new InvalidArgumentError('It must be above zero.');
  return value;
}

export function wholeNumberOption(text: string): number {
  const value = numberOption(text);
  if (!Number.isSafeInteger(value) || value < 0) {
    throw new InvalidArgumentError('It must be a whole number.');
  }
  return value;
}

export function dayOption(text: string): Day {
  const day = parseDay(text);
  if (day === undefined) throw new InvalidArgumentError('Write a date such as 2008-11-21.');
  return day;
}

/** For a flag that may be given more than once. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Ends a command's help with examples, given without the binary's name. */
export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  $ deflation-monitor ${example}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n')}`);
}

/** For a command whose files need a flag, which `advice` names. */
export function refuseArguments(command: Command, advice: string): Command {
  return command.allowExcessArguments().hook('preAction', ({ args }) => {
    if (args.length === 0) return;
    // npm keeps for itself any flag that no "--" comes before, and passes on only its value.
    const viaNpm = process.env.npm_lifecycle_event === 'start';
    const hint = viaNpm ? '. After "npm start", put -- before the flags' : '';
    command.error(`error: ${quoted(args[0])} needs a flag before it, such as ${advice}${hint}`);
  });
}
