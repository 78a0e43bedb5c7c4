import { z } from 'zod';
import type { Day } from '../../market/dates.js';
import { RATE_KINDS } from '../../market/instrument.js';
import { timeZoneSchema } from '../../market/market.js';

export const DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;
export const UNITS = ['percent', 'decimal', 'bp'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;
export const LONGEST_SETTLEMENT_LAG = 5;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type Unit = (typeof UNITS)[number];

/** The user's answers where a file is ambiguous: flags of a command, or a market's `hints`. */
export const hintsSchema = z
  .strictObject({
    /** From a header or symbol to an instrument, `cpi`, `ignore` or a role, such as `date`. */
    map: z.record(z.string(), z.string()),
    /** What columns named only by a tenor are quotes of. */
    curve: z.enum(RATE_KINDS),
    units: z.enum(UNITS),
    dateOrder: z.enum(DATE_ORDERS),
    decimalMark: z.enum(DECIMAL_MARKS),
    /** Of times that have no offset. */
    timeZone: timeZoneSchema,
    /** Takes monthly figures as each month's last close. */
    monthly: z.boolean(),
    sheet: z.string(),
    /** Business days from trade to settlement, for bond prices that do not say. */
    settlementLag: z.int().min(0).max(LONGEST_SETTLEMENT_LAG),
    /** The face amount that 1 stands for in a file of positions, such as 1000. */
    faceUnit: z.number().positive(),
  })
  .partial();

export interface ReadingHints extends Readonly<z.infer<typeof hintsSchema>> {
  /** The day of a list of prices that has no column of dates. */
  readonly date?: Day;
}
