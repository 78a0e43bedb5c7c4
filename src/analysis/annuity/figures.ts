import { z } from 'zod';
import { readingSchema } from '../../monitor/reading.js';
import { INDEXATIONS } from './terms.js';

const measuresSchema = z.object({
  mean: z.number().describe('Of the present value, in currency units, as are the rest'),
  valueAtRisk: z.number().describe('The present value at the confidence level, not a loss from it'),
  tailExpectation: z.number().describe('The mean present value beyond valueAtRisk'),
  floorCost: z
    .number()
    .optional()
    .describe('The mean of floored less that of indexed; absent with no indexation'),
});
export type Measures = z.infer<typeof measuresSchema>;

const riskSchema = measuresSchema.extend({
  standardErrors: measuresSchema.describe('Of the simulation'),
  histogram: z.object({
    from: z.number(),
    step: z.number(),
    counts: z.array(z.int()),
    beyond: z.int().describe('Paths above the last bin'),
  }),
});
export type Risk = z.infer<typeof riskSchema>;

const assumptionSchema = z.enum(['anticipated-inflation', 'nominal-rate', 'generalised-wilkie']);
export type Assumption = z.infer<typeof assumptionSchema>;

export const annuityFiguresSchema = z.object({
  schema: z.literal(1),
  name: z.string().optional().describe("The book's, when a monitor publishes it"),
  ...readingSchema
    .pick({ monitor: true, market: true, time: true, step: true, epoch: true, sequence: true })
    .partial().shape,
  ...readingSchema.pick({ simulated: true, model: true, state: true }).shape,
  indexation: z.enum(INDEXATIONS),
  lives: z.int(),
  age: z.number(),
  payment: z.number(),
  spreadPct: z.number(),
  confidence: z.number(),
  paths: z.int(),
  seed: z.int(),
  ...riskSchema.shape,
  comparisons: z.array(z.object({ assumption: assumptionSchema, ...riskSchema.shape })).optional(),
  health: readingSchema.shape.health.optional().describe('Of the reading that gave the state'),
});
export type AnnuityFigures = z.infer<typeof annuityFiguresSchema>;

/** What a monitor publishes at a close. The name, epoch and sequence identify it. */
export const annuityMessageSchema = annuityFiguresSchema.required({
  name: true,
  monitor: true,
  market: true,
  time: true,
  step: true,
  epoch: true,
  sequence: true,
  health: true,
});
export type AnnuityMessage = z.infer<typeof annuityMessageSchema>;
