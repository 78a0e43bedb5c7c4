import type { CashFlows } from './cash-flows.js';

/** The price, accrued interest included, at a street yield: semi-annual, and simple in the last period. */
export function priceAtYield({ dates, payment, firstPeriod }: CashFlows, rate: number): number {
  const half = rate / 2;
  const later = dates.length - 1;
  if (later === 0) {
    // A bill of more than half a year compounds once.
    const growth =
      firstPeriod > 1 ? (1 + half) * (1 + half * (firstPeriod - 1)) : 1 + half * firstPeriod;
    return (1 + payment) / growth;
  }
  const logGrowth = Math.log1p(half);
  const lost = -Math.expm1(-later * logGrowth);
  const annuity = half === 0 ? later : lost / half;
  return (payment * (1 + annuity) + 1 - lost) * Math.exp(-firstPeriod * logGrowth);
}

/** The fall in price for a unit rise in yield. */
export function priceSlope(flows: CashFlows, rate: number): number {
  const step = 1e-5;
  return (priceAtYield(flows, rate - step) - priceAtYield(flows, rate + step)) / (2 * step);
}

/** The street yield at a price that includes accrued interest, by the secant method on its logarithm. */
export function yieldAtPrice(flows: CashFlows, price: number, guess = 2 * flows.payment): number {
  const miss = (rate: number): number => Math.log(priceAtYield(flows, rate) / price);
  let rate = guess;
  let missed = miss(rate);
  let step = missed / ((flows.firstPeriod + flows.dates.length - 1) / 2);
  for (let round = 0; round < 50; round++) {
    if (Math.abs(step) < 1e-13) return rate + step;
    rate += step;
    const next = miss(rate);
    step *= next / (missed - next);
    missed = next;
  }
  return NaN;
}
