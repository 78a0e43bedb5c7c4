import { z } from 'zod';
import { messageOf } from '../../market/input-error.js';
import { clockTimeSchema, nameSchema } from '../../market/market.js';
import { severitySchema } from './alert.js';
import { durationSchema, positiveDurationSchema } from './duration.js';
import { parseFigure } from './figure-path.js';

const common = {
  name: nameSchema,
  severity: severitySchema.default('warning'),
  /** A monitor must be in each list that is given. A model is a family or a parameter set's id. */
  monitors: z.array(nameSchema).min(1).optional(),
  markets: z.array(nameSchema).min(1).optional(),
  models: z.array(z.string().min(1).max(200)).min(1).optional(),
  /** The desk's own words, added to the message when the alert fires. */
  note: z.string().max(500).optional(),
};

type Fault = (key: string, message: string) => void;
const faultIn =
  (context: z.RefinementCtx): Fault =>
  (key, message) =>
    context.addIssue({ code: 'custom', path: [key], message });

function checkFigure(path: string, sizes: Record<string, number | undefined>, fault: Fault): void {
  try {
    if (!parseFigure(path).isProbability) return;
  } catch (error) {
    return fault('figure', messageOf(error));
  }
  for (const [key, size] of Object.entries(sizes)) {
    if (size !== undefined && (size < 0 || size >= 1)) {
      fault(key, 'probabilities run from 0 to 1: write 5% as 0.05');
    }
  }
}

const levelRuleSchema = z
  .strictObject({
    kind: z.literal('level'),
    ...common,
    figure: z.string().max(200),
    above: z.number().optional(),
    below: z.number().optional(),
    clear: z.number().optional(),
    for: durationSchema.optional(),
  })
  .superRefine(({ figure, above, below, clear }, context) => {
    const fault = faultIn(context);
    checkFigure(figure, { above, below, clear }, fault);
    if ((above === undefined) === (below === undefined)) fault('above', 'give above or below');
    if (clear === undefined) return;
    if (above !== undefined && clear > above) fault('clear', `must be at most ${above}`);
    if (below !== undefined && clear < below) fault('clear', `must be at least ${below}`);
  });

const spikeRuleSchema = z
  .strictObject({
    kind: z.literal('spike'),
    ...common,
    figure: z.string().max(200),
    rise: z.number().positive().optional(),
    fall: z.number().positive().optional(),
    within: positiveDurationSchema,
    clear: z.number().nonnegative().optional(),
  })
  .superRefine(({ figure, rise, fall, clear }, context) => {
    const fault = faultIn(context);
    checkFigure(figure, { rise, fall }, fault);
    if ((rise === undefined) === (fall === undefined)) fault('rise', 'give rise or fall');
    const size = rise ?? fall ?? Infinity;
    if (clear !== undefined && clear >= size) fault('clear', `must be less than ${size}`);
  });

const healthRuleSchema = z.strictObject({
  kind: z.literal('health'),
  ...common,
  for: durationSchema.optional(),
});

const silentRuleSchema = z.strictObject({
  kind: z.literal('silent'),
  ...common,
  for: positiveDurationSchema,
  /** In the market's time zone. The default is from 08:00 to its close. */
  hours: z
    .strictObject({ from: clockTimeSchema, to: clockTimeSchema })
    .refine(({ from, to }) => from < to, 'from must be earlier than to')
    .optional(),
  holidays: z.array(z.iso.date()).optional(),
});

export type LevelRule = z.output<typeof levelRuleSchema>;
export type SpikeRule = z.output<typeof spikeRuleSchema>;
export type HealthRule = z.output<typeof healthRuleSchema>;
export type SilentRule = z.output<typeof silentRuleSchema>;
export type AlertRule = LevelRule | SpikeRule | HealthRule | SilentRule;

export const ownRuleSchemas = [
  levelRuleSchema,
  spikeRuleSchema,
  healthRuleSchema,
  silentRuleSchema,
] as const;
export const alertRuleSchema = z.discriminatedUnion('kind', ownRuleSchemas);
