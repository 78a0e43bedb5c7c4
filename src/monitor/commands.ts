import { z } from 'zod';
import { nameSchema } from '../market/market.js';
import { actionSchema } from './alerts/actions.js';
import { setupSchema } from './setup.js';

const common = { type: z.literal('command'), market: nameSchema };

/**
 * An input that the service itself puts on the log, among the ticks. Since it is on the log, any
 * process may give it, and a restart or a takeover meets it at the same place.
 */
export const commandSchema = z.discriminatedUnion('command', [
  /** The clock's word that it is now this time, in epoch milliseconds. */
  z.object({ ...common, command: z.literal('clock'), time: z.number() }),
  /** Ticks were lost before they reached the log, so a new epoch begins. */
  z.object({ ...common, command: z.literal('gap'), lost: z.string() }),
  /** An operator acknowledges an alert, or silences a rule. */
  z.object({ ...common, command: z.literal('act'), action: actionSchema }),
  /** From here on the market has these rules, bonds, CPI and positions. */
  z.object({ ...common, command: z.literal('reload'), setup: setupSchema }),
]);
export type Command = z.infer<typeof commandSchema>;
