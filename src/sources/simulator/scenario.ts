import { readFileSync } from 'node:fs';
import { z } from 'zod';
import type { Day } from '../../market/dates.js';
import { validated } from '../../market/input-error.js';
import { daySchema } from '../../market/market.js';
import type { State } from '../../numerics/affine.js';
import { packagePath } from '../package-files.js';

export const SCENARIO_FILE = packagePath('streams/scenarios/crisis-2008.json');

const scenarioSchema = z.strictObject({
  version: z.literal(1),
  description: z.string(),
  /** The parameter set whose factors the knots hold. */
  model: z.string(),
  start: daySchema,
  /** Real seconds for each trading day, from a date on. */
  pace: z.array(z.strictObject({ from: daySchema, seconds: z.number().positive() })).min(1),
  knots: z
    .array(z.strictObject({ date: daySchema, state: z.array(z.number()) }))
    .min(2)
    .refine((knots) => knots.every(({ date }, i) => i === 0 || date > knots[i - 1].date), {
      error: 'the dates must rise',
    }),
});
export type Scenario = z.output<typeof scenarioSchema>;
export type ScenarioFile = z.input<typeof scenarioSchema>;

/** The time allowed for the factors to drift from the last knot back to the first. */
const RETURN_DAYS = 730;

export function loadScenario(file = SCENARIO_FILE): Scenario {
  return validated(scenarioSchema, JSON.parse(readFileSync(file, 'utf8')), file);
}

/** The factors on a day, which may be fractional. The path comes round again, for ever. */
export function stateOn({ knots }: Scenario, day: number): State {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const again = { date: last.date + RETURN_DAYS, state: first.state };
  const date = first.date + (Math.max(0, day - first.date) % (again.date - first.date));
  const index = knots.findLastIndex((knot) => knot.date <= date);
  const [before, after] = [knots[index], knots.at(index + 1) ?? again];
  const weight = (date - before.date) / (after.date - before.date);
  return before.state.map((value, i) => value + weight * (after.state[i] - value));
}

export function secondsFor({ pace }: Scenario, day: Day): number {
  return (pace.findLast(({ from }) => from <= day) ?? pace[0]).seconds;
}
