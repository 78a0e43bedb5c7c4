import { z } from 'zod';
import { healthSchema, readingSchema } from '../../monitor/reading.js';
import { figuresSchema } from '../../pricing/figures.js';

const movesSchema = z.object({
  nominalBp: z.number().optional(),
  realBp: z.number().optional(),
  breakevenBp: z.number().optional(),
});
/** Of continuously compounded zero-coupon rates. */
export type Moves = z.infer<typeof movesSchema>;

export const whatIfSchema = z.object({
  schema: z.literal(1),
  shock: movesSchema.extend({
    cpiPct: z.number().optional().describe('The next print, over what was expected'),
    volatilityBp: z.number().optional().describe('Added to volatilityPct at every horizon'),
    cpiMonth: z.string().optional().describe('The month of that print'),
  }),
  followed: z
    .object({
      tenors: z.array(z.object({ years: z.number(), ...movesSchema.shape })),
      worstMissBp: z.number(),
      pinned: z.array(z.string()).describe('Factors that the shock took to their lower bound'),
    })
    .optional()
    .describe("What the model's rates did under the shock to yields"),
  before: readingSchema,
  after: z.object({ state: z.array(z.number()), ...figuresSchema.shape, health: healthSchema }),
});
export type WhatIf = z.infer<typeof whatIfSchema>;
