import type { CashFlows } from './cash-flows.js';

/** Halley's method triples the digits, so after a step this small nothing is left. */
const LAST_STEP = 3e-5;

/** The price, with accrued interest, at a street yield: semi-annual, and simple in the last period. */
export function priceAtYield({ dates, payment, firstPeriod }: CashFlows, rate: number): number {
  const half = rate / 2;
  if (dates.length === 1) {
    // A bill of more than half a year compounds once.
    const growth =
      firstPeriod > 1 ? (1 + half) * (1 + half * (firstPeriod - 1)) : 1 + half * firstPeriod;
    return (1 + payment) / growth;
  }
  const discount = 1 / (1 + half);
  let value = 1 + payment;
  for (let k = 1; k < dates.length; k++) value = value * discount + payment;
  return value * Math.exp(-firstPeriod * Math.log1p(half));
}

/** The fall in price for a unit rise in yield. */
export function priceSlope(flows: CashFlows, rate: number): number {
  const step = 1e-5;
  return (priceAtYield(flows, rate - step) - priceAtYield(flows, rate + step)) / (2 * step);
}

/** The street yield at a price that includes accrued interest. */
export function yieldAtPrice(flows: CashFlows, price: number, guess = 2 * flows.payment): number {
  const { dates, payment, firstPeriod } = flows;
  if (dates.length === 1) {
    const gain = (1 + payment) / price - 1;
    const afterFirst = Math.max(0, firstPeriod - 1);
    return (4 * gain) / (firstPeriod + Math.sqrt(firstPeriod ** 2 + 4 * afterFirst * gain));
  }

  // Halley's method on ln(price) in δ = ln(1 + yield/2). Its derivatives are the mean and the
  // variance of the payments' times, which one pass of Horner's rule gives.
  let delta = Math.log1p(guess / 2);
  let discount = 1 / (1 + guess / 2);
  for (let round = 0; round < 50; round++) {
    let value = 1 + payment;
    let first = 0;
    let second = 0;
    for (let k = 1; k < dates.length; k++) {
      second = second * discount + first;
      first = first * discount + value;
      value = value * discount + payment;
    }
    const mean = (first * discount) / value;
    const variance = (2 * second * discount * discount) / value + mean - mean * mean;
    const duration = firstPeriod + mean;
    const newton = (Math.log(value / price) - firstPeriod * delta) / duration;
    const step = newton / Math.max(0.5, 1 - (newton * variance) / (2 * duration));
    delta += step;
    const half = Math.expm1(delta);
    if (Math.abs(step) * dates.length < LAST_STEP) return 2 * half;
    discount = 1 / (1 + half);
  }
  return NaN;
}
