import { z } from 'zod';
import { formatDay, formatMonth, parseDay, parseMonth } from '../market/dates.js';
import { Market, marketTermsSchema } from '../market/market.js';
import type { Bond, ReferenceData } from '../market/reference-data.js';
import type { MarketData } from '../monitor/market-data.js';

const coupon = z.number().describe("A year's coupons as a fraction of principal");
const terms = { cusip: z.string(), maturity: z.iso.date() };

/** The answer of /api/reference: what a program needs, beside a reading, to price it again. */
export const referenceSchema = z.object({
  schema: z.literal(1),
  market: z.string(),
  terms: z.object(marketTermsSchema.shape),
  bonds: z.array(
    z.discriminatedUnion('kind', [
      z.object({
        kind: z.literal('nominal'),
        ...terms,
        coupon,
        datedDate: z.iso.date().optional(),
      }),
      z.object({
        kind: z.literal('tips'),
        ...terms,
        coupon: coupon.optional(),
        datedDate: z.iso.date(),
        baseCpi: z.number().positive(),
      }),
    ]),
  ),
  cpi: z.array(
    z.object({
      month: z.string().regex(/^\d{4}-\d\d$/),
      value: z.number().positive(),
      knownFrom: z.iso.date(),
    }),
  ),
});
type ReferenceResponse = z.infer<typeof referenceSchema>;

export interface MarketReference extends ReferenceData {
  readonly market: Market;
}

export function referenceResponse({ market, bonds, cpi }: MarketData): ReferenceResponse {
  return {
    schema: 1,
    market: market.name,
    terms: market.terms,
    bonds: [...bonds.values()].map((bond) => {
      const [cusip, maturity] = [bond.cusip, formatDay(bond.maturity)];
      if (bond.kind === 'tips') {
        const { kind, coupon, baseCpi } = bond;
        return { kind, cusip, maturity, coupon, datedDate: formatDay(bond.datedDate), baseCpi };
      }
      const datedDate = bond.datedDate === undefined ? undefined : formatDay(bond.datedDate);
      return { kind: bond.kind, cusip, maturity, coupon: bond.coupon, datedDate };
    }),
    cpi: cpi.all().map(({ month, value, knownFrom }) => ({
      month: formatMonth(month),
      value,
      knownFrom: formatDay(knownFrom),
    })),
  };
}

export function referenceOf({ market, terms, bonds, cpi }: ReferenceResponse): MarketReference {
  const day = (text: string): number => parseDay(text) ?? NaN;
  return {
    market: new Market(market, terms),
    bonds: bonds.map((bond): Bond => {
      const maturity = day(bond.maturity);
      return bond.kind === 'tips'
        ? { ...bond, maturity, datedDate: day(bond.datedDate) }
        : { ...bond, maturity, datedDate: parseDay(bond.datedDate ?? '') };
    }),
    cpi: cpi.map(({ month, value, knownFrom }) => ({
      month: parseMonth(month) ?? NaN,
      value,
      knownFrom: day(knownFrom),
    })),
  };
}
