import { CholeskyDecomposition } from 'ml-matrix';
import { z } from 'zod';
import { byTenorSchema, errorsByTenorSchema, parameterHeaderSchema } from '../parameter-set.js';
import { INDEX } from './state.js';

const positive = z.number().positive();
/** Level, slope, curvature, long slope, inflation trend and inflation gap; then the index. */
export const SHOCKS = INDEX + 1;

/** The whole matrix, from its rows to the left of the diagonal. */
function correlationMatrix(rows: readonly (readonly number[])[]): number[][] {
  return Array.from({ length: SHOCKS }, (_, i) =>
    Array.from({ length: SHOCKS }, (_, j) =>
      i === j ? 1 : rows[Math.max(i, j) - 1][Math.min(i, j)],
    ),
  );
}

const isTriangle = (rows: number[][]): boolean =>
  rows.length === SHOCKS - 1 && rows.every((row, i) => row.length === i + 1);

const correlationSchema = z
  .array(z.array(z.number().min(-1).max(1)))
  .refine(isTriangle, `give ${SHOCKS - 1} rows, of 1 to ${SHOCKS - 1} numbers`)
  .refine(
    (rows) =>
      !isTriangle(rows) || new CholeskyDecomposition(correlationMatrix(rows)).isPositiveDefinite(),
    'no shocks can have these correlations: the matrix must be positive definite',
  );

export const jointSchema = parameterHeaderSchema.extend({
  family: z.literal('joint'),
  parameters: z.strictObject({
    /** Under the pricing measure: the speeds of the slope and curvature, and of the long slope. */
    lambda: positive,
    longLambda: positive,
    trendReversion: positive,
    trendMean: z.number(),
    gapReversion: positive,
    /** In the real world, each of the first six factors has its own speed and mean. */
    kappaP: z.array(positive).length(INDEX),
    thetaP: z.array(z.number()).length(INDEX),
    sigma: z.array(positive).length(SHOCKS),
    /** Each shock's correlation with those before it, from the second shock on. */
    correlation: correlationSchema,
    /** How much of the season a quoted real curve carries: 0 for one that is seasonally adjusted. */
    curveSeason: z.number().min(0).max(2),
    liquidity: z.strictObject({
      /** How far TIPS yield above swaps-implied real yields, where no swaps say otherwise. */
      usual: z.number(),
      /** The speed at which it returns there from its last measurement. */
      fade: positive,
      /** How far it may move in one step on which swaps measure it. */
      stepSd: positive,
    }),
    /** The priced law's own tails, which stand where no options mark them. */
    tails: z.strictObject({
      /** The priced variance as a multiple of what the shocks alone would give. */
      varianceScale: byTenorSchema,
      /** The gap jumps by a centred normal amount. */
      jumpsPerYear: z.number().min(0).max(1),
      jumpSd: z.number().min(0).max(0.2),
    }),
  }),
  errors: z.strictObject({
    nominalBp: errorsByTenorSchema,
    /** Of a real curve, and of a single TIPS. */
    realBp: errorsByTenorSchema,
    tipsBp: errorsByTenorSchema,
    swapBp: errorsByTenorSchema,
    surveyBp: errorsByTenorSchema,
  }),
});
export type JointSet = z.output<typeof jointSchema>;
export type JointParameters = JointSet['parameters'];

/** The covariance of a year's shocks. */
export function covarianceOf({ sigma, correlation }: JointParameters): number[][] {
  return correlationMatrix(correlation).map((row, i) =>
    row.map((rho, j) => rho * sigma[i] * sigma[j]),
  );
}
