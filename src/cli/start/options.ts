import { type Command, Option } from 'commander';
import type { ReadingHints } from '../../sources/files/hints.js';
import type { Day } from '../../market/dates.js';
import type { Market } from '../../market/market.js';
import type { ReferenceData } from '../../market/reference-data.js';
import type { Model } from '../../models/model.js';
import type { Reading } from '../../monitor/reading.js';
import type { State } from '../../numerics/affine.js';
import type { PremiumsFlag, ReferenceFlags } from '../file-options.js';
import { dayOption, numberListOption, refuseArguments } from '../options.js';

/** A model and its state, with the reading that they came from unless the state was given by hand. */
export interface Start {
  readonly model: Model;
  /** The id or path that the model was loaded from. */
  readonly source: string;
  readonly state: State;
  readonly market: Market;
  readonly reference: ReferenceData;
  readonly reading?: Reading;
}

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
