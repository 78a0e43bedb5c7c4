import { z } from 'zod';
import { healthSchema, readingSchema } from '../../monitor/reading.js';

// Shared with the page, so nothing here may need Node.

/** The most combinations of shocks in one grid. */
export const MOST_SCENARIOS = 500;

const scenarioSchema = z.object({
  shock: z
    .object({
      nominalBp: z.number().optional(),
      realBp: z.number().optional(),
      breakevenBp: z.number().optional(),
      cpiPct: z.number().optional(),
      volatilityBp: z.number().optional(),
    })
    .describe('One value from each list that was given'),
  floorValue: z.number().optional().describe("The book's, in currency units"),
  change: z.number().optional().describe('From the book with no shock'),
  worstMissBp: z.number().optional().describe("How far the model's rates were from the shock"),
  unpriced: z.array(z.string()).describe('CUSIPs left out of floorValue'),
});

/** The book's value under every combination of some lists of shocks. */
export const gridSchema = readingSchema
  .pick({
    schema: true,
    monitor: true,
    model: true,
    time: true,
    step: true,
    final: true,
    simulated: true,
  })
  .extend({
    floorValue: z.number().optional().describe('With no shock'),
    bookable: z.boolean().describe('Whether the book with no shock is'),
    scenarios: z.array(scenarioSchema).describe('The last shock in `shock` changes fastest'),
    health: healthSchema,
  });

export type Grid = z.infer<typeof gridSchema>;
export type Scenario = z.infer<typeof scenarioSchema>;
