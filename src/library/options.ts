import { z } from 'zod';
import { parseMonth } from '../market/dates.js';
import { validated } from '../market/input-error.js';
import { daySchema, PREMIUMS } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';
import { type FigureChoices, figureChoicesSchema } from '../pricing/figure-choices.js';

export interface MonitorOptions {
  /** The id of a parameter set, such as `joint/us-2026`, or the path of a parameter file. */
  readonly model: string;
  /** In years. By default 1, 2, 3, 5 and 10. */
  readonly horizons?: readonly number[];
  /** Levels of average annual inflation, in percent, to give the probability of falling below. */
  readonly below?: readonly number[];
  /** The TIPS to value. Dates are YYYY-MM-DD, and the coupon is a fraction. */
  readonly bonds?: readonly {
    readonly cusip: string;
    readonly maturity: string;
    readonly datedDate: string;
    readonly coupon?: number;
    readonly baseCpi: number;
  }[];
  /** The index by month, such as `{ '2008-10': 216.573 }`. It may also come as ticks. */
  readonly cpi?: Readonly<Record<string, number>>;
  /** Whether cap and floor premiums are paid today, the default, or at maturity. */
  readonly premiums?: 'spot' | 'forward';
}

const tipsSchema = z
  .strictObject({
    cusip: z.string().regex(/^[0-9A-Z]{9}$/, 'a CUSIP has nine digits and capitals'),
    maturity: daySchema,
    datedDate: daySchema,
    coupon: z.number().min(0).max(0.1, 'give it as a fraction, such as 0.00625').optional(),
    baseCpi: z.number().positive(),
  })
  .refine(({ datedDate, maturity }) => datedDate < maturity, 'it must mature after its dated date');

/** Closed, so that no setting of the service becomes part of the library by accident. */
const optionsSchema = figureChoicesSchema.pick({ horizons: true, below: true }).extend({
  model: z.string().min(1),
  premiums: z.enum(PREMIUMS).optional(),
  bonds: z.array(tipsSchema).default([]),
  cpi: z.record(z.string().regex(/^[12]\d{3}-(0[1-9]|1[0-2])$/), z.number().positive()).default({}),
});

/** Throws an InputError that names each key at fault. */
export function readOptions(options: MonitorOptions): Pick<FigureChoices, 'horizons' | 'below'> & {
  model: string;
  premiums?: MonitorOptions['premiums'];
  reference: ReferenceData;
} {
  const { bonds, cpi, ...choices } = validated(optionsSchema, options, 'createMonitor');
  const reference: ReferenceData = {
    bonds: bonds.map((bond) => ({ kind: 'tips', ...bond })),
    cpi: Object.entries(cpi).map(([month, value]) => ({ month: parseMonth(month) ?? NaN, value })),
  };
  return { ...choices, reference };
}
