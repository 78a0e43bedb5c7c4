import { type Command, Option } from 'commander';
import type { ReadingHints } from '../../sources/files/hints.js';
import type { Day } from '../../market/dates.js';
import type { PremiumsFlag, ReferenceFlags } from '../file-options.js';
import { dayOption, numberListOption, refuseArguments } from '../options.js';

export interface StartFlags extends ReadingHints, ReferenceFlags, PremiumsFlag {
  readonly model?: string;
  readonly state?: readonly number[];
  readonly history?: readonly string[];
  readonly asOf?: Day;
  readonly url?: string;
  readonly monitor?: string;
  readonly token?: string;
}

/** Adds the flags that say where a command's state comes from. */
export function withStart(command: Command): Command {
  const options = [
    new Option('--state <numbers>', "a state in the model's own units; see the models command")
      .argParser(numberListOption)
      .conflicts(['history', 'url']),
    new Option('--history <file...>', 'the state that these files end on').conflicts('url'),
    new Option(
      '--as-of <date>',
      'the last close by this date; with --state, the day (default: today)',
    ).argParser(dayOption),
    new Option('--url <address>', 'the state of a running monitor'),
    new Option('--monitor <name>', 'which of its monitors (default: the first that will do)'),
    new Option('--token <token>', "that monitor's http.token").env('MONITOR_TOKEN'),
  ];
  const group = 'Where to start (default: the downloaded history):';
  for (const option of options) command.addOption(option.helpGroup(group));
  return refuseArguments(command, '--history');
}
