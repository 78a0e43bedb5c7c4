import { type Command, Option } from 'commander';
import { validated } from '../market/input-error.js';
import { type FigureChoices, figureChoicesSchema } from '../pricing/figure-choices.js';
import { numberListOption } from './options.js';

export type FigureFlags = Partial<FigureChoices>;

const USUAL = figureChoicesSchema.parse({});

/** Adds the flags that choose a reading's figures. */
export function withFigureChoices(command: Command): Command {
  const list = (flags: string, description: string): Option =>
    new Option(flags, description).argParser(numberListOption);
  const options = [
    list('--horizons <years>', `such as 0.5,1,5 (default: ${USUAL.horizons.join()})`),
    list(
      '--below <pcts>',
      `chances of average inflation at or below these (default: ${USUAL.below.join()})`,
    ),
    list(
      '--above <pcts>',
      `chances of average inflation above these (default: ${USUAL.above.join()})`,
    ),
    list('--quantiles <probabilities>', 'of average inflation, such as 0.05,0.95'),
    list('--strikes <pcts>', 'prices of caps and floors at these strikes'),
    list('--density <years>', 'the density of average inflation at these horizons, in JSON'),
    new Option('--par-yields', "the model's nominal and real par yields"),
    new Option('--no-forwards', 'leave out forward inflation'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Figures:'));
  return command;
}

/** The choices that the flags make, over those of a configured monitor or the usual ones. */
export function figureChoicesOf(flags: FigureFlags, base: FigureChoices = USUAL): FigureChoices {
  const keys = figureChoicesSchema.keyof().options;
  const given = Object.fromEntries(keys.map((key) => [key, flags[key] ?? base[key]]));
  const choices = validated(figureChoicesSchema, given, 'the flags');
  return { ...choices, horizons: [...new Set([...choices.horizons, ...choices.density])] };
}
