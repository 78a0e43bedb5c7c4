import { z } from 'zod';

export const INDEXATIONS = ['none', 'indexed', 'floored'] as const;
/** Fewer paths than this beyond the value at risk leave nothing to measure the tail by. */
const LEAST_TAIL_PATHS = 10;

/** An annuity book and how to simulate it. The defaults are those of Bégin (2016), section 5. */
export const annuityTermsSchema = z
  .strictObject({
    indexation: z.enum(INDEXATIONS).default('none'),
    lives: z.int().min(1).max(100_000_000).default(1_000),
    age: z.number().min(0).max(110).default(65),
    /** To each survivor at the end of each year, before indexation. */
    payment: z.number().positive().max(1e12).default(1_000),
    /** Of the discount rate over the nominal short rate. */
    spreadPct: z.number().min(-10).max(20).default(2),
    confidence: z.number().min(0.5).lt(1, 'write it as a probability, such as 0.95').default(0.95),
    paths: z.int().min(100).max(10_000_000).default(100_000),
    seed: z.int().min(0).default(1),
    /** Whether to simulate the paper's three simpler assumptions too. */
    compare: z.boolean().default(false),
  })
  .superRefine(
    ({ paths, confidence }, context) => {
      const needed = Math.ceil(LEAST_TAIL_PATHS / (1 - confidence) - 1e-6);
      if (paths >= needed) return;
      const message = `a confidence of ${confidence} needs at least ${needed}`;
      context.addIssue({ code: 'custom', path: ['paths'], message });
    },
    { when: ({ issues }) => issues.length === 0 },
  );
export type AnnuityTerms = z.output<typeof annuityTermsSchema>;
