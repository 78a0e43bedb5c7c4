import { z } from 'zod';
import { readingSchema } from '../monitor/reading.js';
import { figuresSchema } from '../pricing/figures.js';

// Shared with the page, so nothing here may need Node.

const { bonds, quotedBonds, book } = figuresSchema.shape;

const bondRowSchema = z.object({
  cusip: z.string(),
  kind: z.enum(['tips', 'nominal']),
  type: z.enum(['TIPS', 'Bill', 'Note', 'Bond']),
  couponPct: z.number().optional().describe('Unknown until the auction'),
  maturity: z.iso.date(),
  datedDate: z.iso.date().optional(),
  years: z.number().describe('To maturity'),
  beyondFit: z.boolean().describe('Longer than the model was fitted to'),
  quote: quotedBonds
    .unwrap()
    .element.extend({ price: z.number(), modelPrice: z.number() })
    .optional()
    .describe('If the step has one. Prices are clean, per 100.'),
  floor: bonds.unwrap().element.optional(),
  position: book.unwrap().shape.positions.unwrap().element.optional(),
});

const curvePointSchema = z.object({
  years: z.number(),
  nominalParPct: z.number().optional(),
  realParPct: z.number().optional(),
});

/** The answer of /api/bonds: one reading's bonds, joined with their terms. */
export const bondsResponseSchema = readingSchema
  .pick({
    schema: true,
    monitor: true,
    market: true,
    model: true,
    time: true,
    step: true,
    final: true,
  })
  .extend({
    fittedYears: z.number(),
    bonds: z.array(bondRowSchema).describe('Those outstanding, in order of maturity'),
    curve: z.array(curvePointSchema).describe("The model's; empty if it has no nominal curve"),
    lastQuotedOn: z.iso
      .date()
      .optional()
      .describe('The newest step, up to this one, in which any bond was quoted'),
  });

export type BondsResponse = z.infer<typeof bondsResponseSchema>;
export type BondRow = z.infer<typeof bondRowSchema>;
