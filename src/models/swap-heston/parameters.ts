import { z } from 'zod';
import { errorsByTenorSchema, parameterHeaderSchema } from '../parameter-set.js';

const positive = z.number().positive();

/** The papers' letters. Under P: κ, μ, ξ, δ, ψ. Under Q: λ, α, β, θ, φ. Volatilities: η, s, σ. */
export const swapHestonSchema = parameterHeaderSchema.extend({
  family: z.literal('swap-heston'),
  parameters: z.strictObject({
    kappa: positive,
    mu: z.number(),
    xi: positive,
    delta: positive,
    psi: positive,
    lambda: positive,
    alpha: z.number(),
    beta: positive,
    theta: positive,
    phi: positive,
    eta: positive,
    s: positive,
    sigma: positive,
  }),
  errors: z.strictObject({
    swapBp: errorsByTenorSchema,
    volatilityBp: errorsByTenorSchema,
    /**
     * What `volatilityBp` is the error of: the standard deviation of the log index (`cumulative`,
     * the default), that over √years (`annualised`), or that over years (`average`).
     */
    volatilityUnit: z.enum(['cumulative', 'annualised', 'average']).optional(),
    /** By the end of the period forecast. Without it, surveys are ignored. */
    surveyBp: errorsByTenorSchema.optional(),
  }),
});
export type SwapHestonSet = z.output<typeof swapHestonSchema>;
