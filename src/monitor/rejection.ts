import { z } from 'zod';

export const rejectionSchema = z.object({
  schema: z.literal(1),
  code: z.enum([
    'malformed',
    'future',
    'limit',
    'late',
    'wild',
    'arbitrage',
    'unknown-bond',
    'cpi-conflict',
    'wrong-partition',
    'unpaired',
    'correction',
  ]),
  reason: z.string(),
  place: z.string().describe('File and line, or topic, partition and offset'),
  market: z.string().optional(),
  monitors: z.array(z.string()).optional().describe('Those that refused it; absent means all'),
  instrument: z.string().optional(),
  record: z.string().optional().describe('The input as it came, cut short if very long'),
});
export type Rejection = z.infer<typeof rejectionSchema>;

const LONGEST_ECHO = 2_000;

/** The rejection of input that reached no monitor. */
export function rejectionOf(
  refused: Pick<Rejection, 'code' | 'reason' | 'place' | 'market'> & { readonly text?: string },
): Rejection {
  const { code, reason, place, market, text } = refused;
  return { schema: 1, code, reason, place, market, record: text?.slice(0, LONGEST_ECHO) };
}
