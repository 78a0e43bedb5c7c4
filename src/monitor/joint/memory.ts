import { z } from 'zod';

/** What the joint model's filter keeps from one step to the next, besides its estimate. */
export const jointMemorySchema = z.object({
  /** The state that was reported at the close. */
  state: z.array(z.number()),
  /** The last month of CPI taken in, and the adjusted growth to it from that day's reference index. */
  print: z.object({ month: z.int(), growth: z.number() }).optional(),
  /** The last step with swaps. */
  swapsSeen: z.int().optional(),
  /** The part of the estimate that is not yet reported, since swaps have only just begun. */
  withheld: z.array(z.number()).optional(),
  /** The last marks of each tenor with options. */
  marks: z.array(
    z.object({
      years: z.number(),
      step: z.int(),
      variance: z.number(),
      jumps: z.number(),
      /** The tenor's premiums and the number of swaps that it was made from. */
      basis: z.object({ premiums: z.record(z.string(), z.number()), swaps: z.int() }).optional(),
    }),
  ),
});
export type JointMemory = z.infer<typeof jointMemorySchema>;
export type TailMark = JointMemory['marks'][number];
