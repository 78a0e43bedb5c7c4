import { z } from 'zod';
import { nameSchema } from '../market/market.js';
import { figureChoicesSchema } from '../pricing/figure-choices.js';

/** One model with one parameter set watching one market. */
export const monitorSettingsSchema = figureChoicesSchema.extend({
  name: nameSchema,
  market: nameSchema,
  /** A parameter set's id, or the path of a parameter file. */
  model: z.string().min(1),
  /** A quote further than this from its last close needs confirming. */
  gateBp: z.number().positive().default(125),
  /** Whether readings say which quotes moved the headline probability. */
  explain: z.boolean().default(false),
});
export type MonitorSettings = z.output<typeof monitorSettingsSchema>;
