import { formatTenor, parseTenor } from '../../market/instrument.js';
import { readingSchema } from '../reading.js';

export type Item = Readonly<Record<string, unknown>>;

/** How a figure's path names one item of a list in a reading. */
export interface ListKey {
  readonly example: string;
  /** The one spelling of a key; undefined if no item could have it. */
  read(text: string): string | undefined;
  of(item: Item): string;
}

const tenor = (years: unknown): string => formatTenor(Number(years));

const byNumber = (field: string, example: string): ListKey => ({
  example,
  read: (text) => (/^[+-]?\d+(\.\d+)?$/.test(text) ? String(Number(text)) : undefined),
  of: (item) => String(item[field]),
});

const byCusip: ListKey = {
  example: '912828HW3',
  read: (text) => (/^[0-9a-z]{9}$/i.test(text) ? text.toUpperCase() : undefined),
  of: (item) => String(item.cusip),
};

export const LIST_KEYS: Readonly<Record<string, ListKey | undefined>> = {
  horizons: {
    example: '1y',
    read: (text) => {
      const years = parseTenor(text);
      return years === undefined ? undefined : formatTenor(years);
    },
    of: (item) => tenor(item.years),
  },
  forwards: {
    example: '5y5y',
    read: (text) => (/^\d+y\d+y$/.test(text) ? text : undefined),
    of: (item) => tenor(item.startYears) + tenor(item.years),
  },
  below: byNumber('pct', '-1'),
  above: byNumber('pct', '4'),
  quantiles: byNumber('probability', '0.05'),
  options: byNumber('strikePct', '0'),
  bonds: byCusip,
  quotedBonds: byCusip,
  positions: byCusip,
  tipsPairs: {
    example: '912828HW3-912828BD1',
    read: (text) => (/^[0-9a-z]{9}-[0-9a-z]{9}$/i.test(text) ? text.toUpperCase() : undefined),
    of: (item) => `${String(item.newCusip)}-${String(item.seasonedCusip)}`,
  },
  fit: {
    example: 'real',
    read: (text) => readingSchema.shape.fit.element.shape.kind.safeParse(text).data,
    of: (item) => String(item.kind),
  },
};
