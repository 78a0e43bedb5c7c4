import { z } from 'zod';
import { revertsToMean } from '../diffusion/moment-equations.js';
import { errorsByTenorSchema, parameterHeaderSchema } from '../parameter-set.js';

/** The factors in order: nominal level, slope, curvature, real level. */
export const LEVELS = [0, 3] as const;

const four = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).length(4);
const isSquare = (K: number[][]): boolean => K.length === 4 && K.every((row) => row.length === 4);

const weight = z.number().min(0).max(1);
const printedCpi = z
  .strictObject({
    modelWeight: weight,
    recentWeight: weight,
    longRunPct: z.number().min(-50).max(100),
    noisePct: z.number().min(0).max(100),
  })
  .refine(
    ({ modelWeight, recentWeight }) => modelWeight + recentWeight <= 1,
    'the two weights must not add up to more than 1',
  );

const shared = z.strictObject({
  KP: four(four(z.number())).refine(
    (K) => !isSquare(K) || revertsToMean(K),
    'every eigenvalue needs a positive real part, or the factors have no long-run mean',
  ),
  thetaP: four(z.number()),
  sigma: four(z.number().positive()),
  lambda: z.number().positive(),
  alphaR: z.number(),
  /** Bears on the forecast of printed CPI alone, never on the state or on prices. */
  printedCpi: printedCpi.optional(),
});

const errors = z.strictObject({ nominalBp: errorsByTenorSchema, realBp: errorsByTenorSchema });

export const afnsCvSchema = parameterHeaderSchema.extend({
  family: z.literal('afns-cv'),
  parameters: shared,
  errors,
});

const stochasticVolatility = shared
  .extend({
    kappaQ: z.number().positive(),
    /** For the nominal and the real level. */
    thetaQ: z.array(z.number().positive()).length(2),
    /** Taken off the nominal and the real short rate, so that yields can be negative. */
    shift: z.array(z.number().min(0)).length(2).optional(),
  })
  .superRefine(({ KP, thetaP }, context) => {
    if (!isSquare(KP)) return;
    const refuse = (path: (string | number)[], message: string): void =>
      context.addIssue({
        code: 'custom',
        path,
        message: `${message}, or a level could go negative`,
      });
    for (const level of LEVELS) {
      const row = KP[level];
      for (const j of [1, 2]) if (row[j] !== 0) refuse(['KP', level, j], 'must be zero');
      if (row[3 - level] > 0) refuse(['KP', level, 3 - level], 'must not be positive');
      if (row[0] * thetaP[0] + row[3] * thetaP[3] <= 0) {
        refuse(['thetaP', level], 'must give a positive drift at zero');
      }
    }
  });

export const afnsSvSchema = parameterHeaderSchema.extend({
  family: z.literal('afns-sv'),
  parameters: stochasticVolatility,
  errors,
});

export type AfnsSet = z.output<typeof afnsCvSchema> | z.output<typeof afnsSvSchema>;

export function isAfns(set: { readonly family: string }): set is AfnsSet {
  return set.family === 'afns-cv' || set.family === 'afns-sv';
}
