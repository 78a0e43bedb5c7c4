import { z } from 'zod';
import { parameterHeaderSchema } from '../parameter-set.js';

export const WEEKS_PER_YEAR = 52;

const persistence = z.number().min(0).lt(1);
const notNegative = z.number().min(0);

/** Bégin's (2016) letters, all per week. Zeros give his nested models. */
const parametersSchema = z.strictObject({
  theta: z.number(),
  thetaQ: z.number(),
  kappa: persistence,
  sigma: notNegative,
  nu: z.number(),
  nuQ: z.number(),
  beta: persistence,
  gamma: notNegative,
  rho: z.number().min(-1).max(1),
  w: notNegative,
  a: notNegative,
  b: persistence,
  c: z.number(),
});
export type FisherGarchParameters = z.output<typeof parametersSchema>;

export const fisherGarchSchema = parameterHeaderSchema.extend({
  family: z.literal('fisher-garch'),
  parameters: parametersSchema,
  /** A kind of quote with no error here is ignored. */
  errors: z.strictObject({
    /** Of the log price of a nominal zero-coupon bond. */
    zetaB: z.number().positive().optional(),
    /** Of the log price of a swap. */
    zetaF: z.number().positive().optional(),
    /** A Black volatility's relative error is δIV·exp(δT·years/2 + δK·|strike|/2). */
    volatility: z
      .strictObject({ deltaIV: z.number().positive(), deltaT: z.number(), deltaK: z.number() })
      .optional(),
  }),
});
export type FisherGarchSet = z.output<typeof fisherGarchSchema>;

/** The GARCH equation can take the variance below zero, so filters and simulations hold it here. */
export function leastVariance({ w }: FisherGarchParameters): number {
  return w / 100;
}

/** h′ = w + b(h − w) + a(ε² − 1 − 2c·√h·ε), where the week's surprise is √h·ε. */
export function nextVariance(p: FisherGarchParameters, h: number, surprise: number): number {
  const shock = h > 0 ? (surprise * surprise) / h - 1 - 2 * p.c * surprise : 0;
  return Math.max(leastVariance(p), p.w + p.b * (h - p.w) + p.a * shock);
}

/** False for the nested model of the nominal rate alone. */
export function hasIndex({ w, gamma }: FisherGarchParameters): boolean {
  return w > 0 || gamma > 0;
}
