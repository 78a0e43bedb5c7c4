import { z } from 'zod';
import { MS_PER_DAY } from '../../market/dates.js';
import { nameSchema } from '../../market/market.js';
import { durationMs, positiveDurationSchema } from './duration.js';

const NOTE_CHARACTERS = 500;
const NAME_CHARACTERS = 80;
const LONGEST_SILENCE_DAYS = 30;

const signed = {
  note: z.string().max(NOTE_CHARACTERS).optional(),
  by: z.string().max(NAME_CHARACTERS).optional().describe('Who, in their own words'),
};

const ruleScope = {
  rule: nameSchema,
  market: nameSchema.optional().describe('The default is every market that the rule watches'),
};

/** The body of POST /api/alerts/acknowledge. */
export const acknowledgeRequestSchema = z.strictObject({
  id: z.string().min(1).max(300),
  since: z.iso.datetime().optional().describe('If given, only the firing that began then'),
  ...signed,
});

/** The body of POST /api/alerts/silence. */
export const silenceRequestSchema = z.strictObject({
  ...ruleScope,
  for: positiveDurationSchema.refine(
    (text) => durationMs(text) <= LONGEST_SILENCE_DAYS * MS_PER_DAY,
    `must be at most ${LONGEST_SILENCE_DAYS}d`,
  ),
  ...signed,
});

/** The body of POST /api/alerts/unsilence. */
export const unsilenceRequestSchema = z.strictObject({ ...ruleScope, ...signed });

const common = {
  schema: z.literal(1),
  market: nameSchema,
  rule: z.string().min(1).max(300),
  time: z.iso.datetime().describe('When it was asked for, by the clock'),
  ...signed,
  simulated: z.literal(true).optional(),
};

export const acknowledgementSchema = z.object({
  action: z.literal('acknowledge'),
  ...common,
  id: z.string().max(300).describe("The alert's"),
  since: z.iso.datetime().describe("The alert's"),
});
export type Acknowledgement = z.infer<typeof acknowledgementSchema>;

export const silenceSchema = z.object({
  action: z.literal('silence'),
  ...common,
  until: z.iso.datetime(),
});
export type Silence = z.infer<typeof silenceSchema>;

/**
 * What an operator did about one market's alerts. It is written to the log as an input, and comes
 * out again, for the page and the stored record, once it has taken effect.
 */
export const actionSchema = z.discriminatedUnion('action', [
  acknowledgementSchema,
  silenceSchema,
  z.object({ action: z.literal('unsilence'), ...common }),
]);
export type Action = z.infer<typeof actionSchema>;
