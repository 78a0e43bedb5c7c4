import type { Repricer } from '../analysis/what-if/repricer.js';
import { settlementOf } from '../market/bond-calendar.js';
import { cashFlowsAfter } from '../market/cash-flows.js';
import { type Day, formatDay, parseDay, yearsBetween } from '../market/dates.js';
import type { Bond } from '../market/reference-data.js';
import { priceAtYield } from '../market/street-yield.js';
import { PAR, PERCENT } from '../market/units.js';
import type { Reading } from '../monitor/reading.js';
import type { QuotedBondFigures } from '../pricing/figures.js';
import { rounded } from '../pricing/rounding.js';
import type { BondRow, BondsResponse } from './bonds-format.js';

/** A note runs for ten years at most, and is dated up to a month before it is issued. */
const LONGEST_NOTE_YEARS = 10.1;

/** One reading's bonds, joined with their terms and set against the model's curves. */
export function bondScreen(
  reading: Reading,
  repricer: Repricer,
  lastQuotedOn?: string,
): BondsResponse {
  const { monitor, market, model, time, step, final } = reading;
  const { data, definition } = repricer;
  const { fittedYears } = definition.model;
  const day = parseDay(step) ?? NaN;
  const settlement = settlementOf(Math.min(day, data.market.dayOf(Date.parse(time))));
  const floors = byCusip(reading.bonds);
  const quotes = byCusip(reading.quotedBonds);
  const positions = byCusip(reading.book?.positions);

  const bonds = [...data.bonds.values()]
    // A bond with no dated date is known to be outstanding only on a day that it is quoted.
    .filter(
      ({ cusip, datedDate = Infinity, maturity }) =>
        quotes.has(cusip) || (datedDate <= day && day < maturity),
    )
    .sort((a, b) => a.maturity - b.maturity)
    .map((bond): BondRow => {
      const { cusip, kind, coupon, datedDate } = bond;
      const years = yearsBetween(day, bond.maturity);
      const quote = quotes.get(cusip);
      return {
        cusip,
        kind,
        type: typeOf(bond),
        couponPct: coupon === undefined ? undefined : rounded(coupon / PERCENT),
        maturity: formatDay(bond.maturity),
        datedDate: datedDate === undefined ? undefined : formatDay(datedDate),
        years: rounded(years),
        beyondFit: years > fittedYears,
        quote: quote && withPrices(quote, bond, settlement),
        floor: floors.get(cusip),
        position: positions.get(cusip),
      };
    });
  const curve = repricer
    .curve(reading)
    .map(({ years, nominalParPct, realParPct }) => ({ years, nominalParPct, realParPct }));
  const stamp = { monitor, market, model, time, step, final };
  return { schema: 1, ...stamp, fittedYears, bonds, curve, lastQuotedOn };
}

function byCusip<Row extends { cusip: string }>(rows: readonly Row[] = []): Map<string, Row> {
  return new Map(rows.map((row) => [row.cusip, row]));
}

function typeOf({ kind, cusip, coupon, datedDate, maturity }: Bond): BondRow['type'] {
  if (kind === 'tips') return 'TIPS';
  if (coupon === 0) return 'Bill';
  // Price files often give no dated date. Treasury numbers its long bonds from 912810.
  const isLong =
    datedDate === undefined
      ? cusip.startsWith('912810')
      : yearsBetween(datedDate, maturity) > LONGEST_NOTE_YEARS;
  return isLong ? 'Bond' : 'Note';
}

function withPrices(quote: QuotedBondFigures, bond: Bond, settlement: Day): BondRow['quote'] {
  if (bond.coupon === undefined || bond.maturity <= settlement) return undefined;
  const flows = cashFlowsAfter(bond, bond.coupon, settlement);
  const clean = (pct: number): number => PAR * (priceAtYield(flows, pct * PERCENT) - flows.accrued);
  const atQuote = clean(quote.yieldPct);
  const price = quote.price ?? rounded(atQuote);
  // As a difference from the quote, which may have been for another settlement date.
  return { ...quote, price, modelPrice: rounded(price + clean(quote.modelYieldPct) - atQuote) };
}
