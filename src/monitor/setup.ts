import { z } from 'zod';
import { netPositions, type ReferenceData } from '../market/reference-data.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { type AlertRule, alertRuleSchema } from './alerts/rules.js';

const bond = { cusip: z.string(), maturity: z.int() };

/** Loose, so that whatever else a file reader attaches goes through the log with it. */
const referenceSchema: z.ZodType<ReferenceData> = z.looseObject({
  bonds: z.array(
    z.discriminatedUnion('kind', [
      z.looseObject({ kind: z.literal('nominal'), ...bond, coupon: z.number() }),
      z.looseObject({ kind: z.literal('tips'), ...bond, datedDate: z.int(), baseCpi: z.number() }),
    ]),
  ),
  cpi: z.array(z.looseObject({ month: z.int(), value: z.number() })),
  positions: z.array(z.object({ cusip: z.string(), face: z.number() })).optional(),
});

/**
 * What a reload can change in a market. It travels on the log and is kept in the checkpoint, so a
 * restart prices each tick with the files that were in force when it came.
 */
export const setupSchema = z.object({
  /** When the files were read, in epoch milliseconds. */
  readAt: z.number(),
  rules: z.array(alertRuleSchema),
  reference: referenceSchema,
});
export type Setup = z.infer<typeof setupSchema>;

export function setupOf(
  rules: readonly AlertRule[],
  reference: ReferenceData,
  readAt: number,
): Setup {
  const positions = reference.positions && netPositions(reference.positions);
  return { readAt, rules: [...rules], reference: { ...reference, positions } };
}

export type SetupPart = 'rules' | 'bonds' | 'CPI' | 'positions';

export function changesBetween(before: Setup, after: Setup): SetupPart[] {
  const partsOf = ({ rules, reference }: Setup): Record<SetupPart, unknown> => ({
    rules,
    bonds: reference.bonds,
    CPI: reference.cpi,
    positions: reference.positions ?? null,
  });
  const [was, now] = [partsOf(before), partsOf(after)];
  return (Object.keys(now) as SetupPart[]).filter(
    (part) => fingerprintOf(was[part]) !== fingerprintOf(now[part]),
  );
}
