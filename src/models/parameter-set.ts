import { z } from 'zod';
import { parseTenor } from '../market/instrument.js';
import { nameSchema } from '../market/market.js';
import { BASIS_POINT } from '../market/units.js';
import { interpolate } from '../numerics/statistics.js';

/** What every parameter file holds besides its family's own `parameters` and `errors`. */
export const parameterHeaderSchema = z.strictObject({
  version: z.literal(1),
  id: z.string().regex(/^[\w.-]{1,64}(\/[\w.-]{1,64})?$/, 'write it like afns-cv/my-set'),
  market: nameSchema,
  source: z.string(),
  sample: z.strictObject({ from: z.iso.date(), to: z.iso.date() }),
  /** What calibration recorded. It has no effect on results. */
  fit: z.record(z.string(), z.unknown()).optional(),
});

/** Positive numbers by tenor, such as { "3m": 9.76, "5y": 3.79 }. */
export const byTenorSchema = z
  .record(z.string(), z.number().positive())
  .superRefine((errors, context) => {
    const tenors = Object.keys(errors);
    if (tenors.length === 0) context.addIssue('give at least one tenor');
    for (const tenor of tenors.filter((text) => parseTenor(text) === undefined)) {
      context.addIssue({ code: 'custom', path: [tenor], message: 'not a tenor such as 3m or 5y' });
    }
  });

/** Standard deviations in basis points. */
export const errorsByTenorSchema = byTenorSchema;

/** The value at any tenor, times a unit: straight lines between those given, and flat beyond. */
export function tenorCurve(
  byTenor: Readonly<Record<string, number>>,
  unit = 1,
): (years: number) => number {
  const points = Object.entries(byTenor)
    .map(([tenor, value]) => [parseTenor(tenor) ?? NaN, value * unit] as const)
    .sort(([a], [b]) => a - b);
  return (years) => interpolate(points, years);
}

/** The error at any tenor, in decimals. */
export function errorCurve(errorsBp: Readonly<Record<string, number>>): (years: number) => number {
  return tenorCurve(errorsBp, BASIS_POINT);
}

/** Par yields and single bonds carry effects of their own that no curve fits. */
export const LEAST_TRADED_ERROR = 3 * BASIS_POINT;
