import { z } from 'zod';
import { CURVES } from '../market/curve.js';
import { figuresSchema } from '../pricing/figures.js';

export const healthSchema = z.object({
  status: z.enum(['ok', 'warming', 'degraded']),
  reasons: z.array(z.object({ code: z.string(), message: z.string() })),
});
export type Health = z.infer<typeof healthSchema>;
export type HealthReason = Health['reasons'][number];

/** A reason, with the status that it brings. One that leaves the status `ok` is worth knowing only. */
export interface Finding extends HealthReason {
  readonly status: Health['status'];
}

const fitSchema = z.object({
  kind: z.enum(CURVES),
  quotes: z.int(),
  rmseBp: z.number().describe('Root mean square of quote less model, after the update'),
});

const moveSchema = z.object({
  years: z.number().describe("The headline is this horizon's deflation"),
  lastClose: z.number(),
  change: z.number().describe('drift plus every contribution'),
  drift: z.number().describe('What time alone did, with every quote at its last close'),
  quotes: z
    .array(z.object({ instrument: z.string(), contribution: z.number() }))
    .describe('Largest first'),
});
export type Move = z.infer<typeof moveSchema>;

export const readingSchema = z.object({
  schema: z.literal(1),
  monitor: z.string(),
  market: z.string(),
  model: z.string(),
  time: z.iso.datetime().describe("The step's newest tick; for a final reading, its close"),
  step: z.iso.date(),
  final: z.boolean(),
  epoch: z.string(),
  sequence: z.int().describe('With monitor and epoch, identifies the reading'),
  revision: z.int().min(1).optional().describe('On a restated final: 1, 2, and so on'),
  thin: z.literal(true).optional().describe('A final made from too few quotes to book'),
  simulated: z.literal(true).optional(),
  partial: z.literal(true).optional().describe('A usual kind of quote is yet to come in this step'),
  conflated: z.int().optional().describe('Ticks since the last reading that got none of their own'),
  state: z.array(z.number()),
  ...figuresSchema.shape,
  move: moveSchema.optional(),
  fit: z.array(fitSchema),
  health: healthSchema,
});
export type Reading = z.infer<typeof readingSchema>;

/** Whether a reading is now its monitor's newest. A restated final of an earlier step is not. */
export function isNewest(reading: Reading, newest: Pick<Reading, 'step'> | undefined): boolean {
  return reading.revision === undefined || !newest || reading.step >= newest.step;
}

/** A total is no better than the reading that it comes from. */
export function withBookJudged<Whole extends Pick<Reading, 'book' | 'health'>>(
  whole: Whole,
): Whole {
  if (!whole.book?.bookable || whole.health.status === 'ok') return whole;
  return { ...whole, book: { ...whole.book, bookable: false } };
}
