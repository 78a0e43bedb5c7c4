import { formatDay, formatMonth, MS_PER_DAY } from '../../market/dates.js';
import type { Rate } from '../../market/instrument.js';
import type { Contents } from '../files/contents.js';
import { checkedCpi } from '../files/formats/cpi.js';

/** The rows of a cached file: cells by column, under a date, a month or a CUSIP. */
export type Records = Map<string, Readonly<Record<string, string | number>>>;

/** One file of the cache. Each is a tidy CSV that any command can be given by name. */
export interface Dataset {
  readonly title: string;
  readonly file: string;
  readonly key: 'date' | 'month' | 'cusip';
  /** Picks this file's rows out of what was read, and nothing else. */
  readonly recordsOf: (found: Contents) => Records;
}

function curve(title: string, kind: Rate['kind'], folder = ''): Dataset {
  return {
    title,
    file: `${folder}${kind}.csv`,
    key: 'date',
    recordsOf: ({ snapshots }) =>
      new Map(
        snapshots.flatMap(({ ticks }) => {
          const cells = ticks
            .filter(({ instrument }) => instrument.kind === kind)
            .map(({ instrument, value }) => [`${instrument.id} (%)`, value] as const);
          // New York closes before midnight in UTC.
          const day = formatDay(Math.floor(ticks[0].time / MS_PER_DAY));
          return cells.length > 0 ? [[day, Object.fromEntries(cells)] as const] : [];
        }),
      ),
  };
}

export const NOMINAL_PAR = curve('Nominal par yields', 'nominal-par');
export const REAL_PAR = curve('Real par yields', 'real-par');
export const NOMINAL_FITTED = curve('Fitted nominal yields', 'nominal-zero', 'fitted/');
export const REAL_FITTED = curve('Fitted real yields', 'real-zero', 'fitted/');

export const CPI: Dataset = {
  title: 'CPI',
  file: 'cpi.csv',
  key: 'month',
  recordsOf: (found) =>
    new Map(checkedCpi(found).map(({ month, value }) => [formatMonth(month), { CPIAUCNS: value }])),
};

export const TIPS: Dataset = {
  title: 'TIPS terms',
  file: 'tips.csv',
  key: 'cusip',
  recordsOf: ({ bonds }) =>
    new Map(
      bonds
        .filter((bond) => bond.kind === 'tips')
        .map(({ cusip, maturity, datedDate, coupon, baseCpi }) => [
          cusip,
          {
            maturity: formatDay(maturity),
            datedDate: formatDay(datedDate),
            baseCpi,
            ...(coupon !== undefined && { coupon }),
          },
        ]),
    ),
};

/** The fitted curves are left out: beside par yields, they would count each day twice. */
export const HISTORY = [NOMINAL_PAR, REAL_PAR, CPI, TIPS];
