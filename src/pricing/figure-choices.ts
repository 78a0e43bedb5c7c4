import { z } from 'zod';

const years = z.number().min(0.01).max(50);
const percents = z.array(z.number().min(-50).max(100)).max(50);

/** Which figures a reading carries. The costly ones are off unless asked for. */
export const figureChoicesSchema = z.strictObject({
  horizons: z.array(years).min(1).max(50).default([1, 2, 3, 5, 10]),
  below: percents.default([-1]),
  above: percents.default([2, 4]),
  /** Probabilities, such as 0.05 and 0.95. */
  quantiles: z.array(z.number().min(0.0001).max(0.9999)).max(20).default([]),
  /** The horizons that carry a density. */
  density: z.array(years).max(50).default([]),
  /** Strikes of caps and floors, in percent. */
  strikes: percents.default([]),
  /** 1y1y, 4y1y and 5y5y. */
  forwards: z.boolean().default(true),
  parYields: z.boolean().default(false),
});
export type FigureChoices = z.output<typeof figureChoicesSchema>;
