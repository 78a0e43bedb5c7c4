import type { Day } from '../../market/dates.js';
import type { Rate } from '../../market/instrument.js';

export const DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;
export const UNITS = ['percent', 'decimal', 'bp'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

export const LONGEST_SETTLEMENT_LAG = 5;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type Unit = (typeof UNITS)[number];

/** What settles a file that cannot speak for itself. A file that can is not overruled, but by `map`. */
export interface ReadingHints {
  /** From a header or symbol to an instrument, `cpi`, `ignore` or a column's role, such as `date`. */
  readonly map?: Readonly<Record<string, string>>;
  /** What columns named only by a tenor are quotes of. */
  readonly curve?: Rate['kind'];
  readonly units?: Unit;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: (typeof DECIMAL_MARKS)[number];
  /** The day of a list of prices that has no column of dates. */
  readonly date?: Day;
  /** Business days from trade to settlement, for bond prices that do not say. */
  readonly settlementLag?: number;
  /** Of times that have no offset. */
  readonly timeZone?: string;
  /** Takes monthly figures as each month's last close. */
  readonly monthly?: boolean;
  readonly sheet?: string;
}
