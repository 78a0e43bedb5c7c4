import { z } from 'zod';
import { MS_PER_DAY } from '../../market/dates.js';

const MS_PER_UNIT: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: MS_PER_DAY,
};
const DURATION = /^(\d{1,5})(ms|s|m|h|d)$/;
const HINT = 'write a duration such as 30s, 5m, 2h or 1d';

export const durationSchema = z.string(HINT).regex(DURATION, { error: HINT, abort: true });

export const positiveDurationSchema = durationSchema.refine(
  (text) => durationMs(text) > 0,
  'must be longer than zero',
);

/** The length of a duration that `durationSchema` has passed. */
export function durationMs(text: string): number {
  const [, count = '', unit = ''] = DURATION.exec(text) ?? [];
  return Number(count) * MS_PER_UNIT[unit];
}
