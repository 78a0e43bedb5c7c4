import type { CashFlows } from './cash-flows.js';

/** Halley's method triples the digits, so after a step this small nothing is left. */
const LAST_STEP = 3e-5;
const MOST_ROUNDS = 50;
/** Closer to a zero yield than this, the moments of a geometric series are lost to cancellation. */
const NEAR_ZERO = 1e-3;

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
  return new YieldSearch(flows, guess).at(price);
}

/**
 * Halley's method on ln(price) in δ = ln(1 + yield/2), whose derivatives are the mean and the
 * variance of the payments' times. Each search starts from where the last one ended.
 */
export class YieldSearch {
  private delta = NaN;
  private value = NaN;
  private duration = NaN;
  private variance = NaN;

  constructor(
    private readonly flows: CashFlows,
    guess: number,
  ) {
    if (flows.dates.length > 1) this.moveTo(Math.log1p(guess / 2), guess / 2);
  }

  at(price: number): number {
    const { dates, payment, firstPeriod } = this.flows;
    if (dates.length === 1) {
      const gain = (1 + payment) / price - 1;
      const afterFirst = Math.max(0, firstPeriod - 1);
      return (4 * gain) / (firstPeriod + Math.sqrt(firstPeriod ** 2 + 4 * afterFirst * gain));
    }
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const { delta, value, duration, variance } = this;
      const newton = (Math.log(value / price) - firstPeriod * delta) / duration;
      const step = newton / Math.max(0.5, 1 - (newton * variance) / (2 * duration));
      const half = Math.expm1(delta + step);
      if (Math.abs(step) * dates.length < LAST_STEP) return 2 * half;
      this.moveTo(delta + step, half);
    }
    return NaN;
  }

  /** Values the payments as of the first. The n coupons are a geometric series in e^(−δ). */
  private moveTo(delta: number, half: number): void {
    const { dates, payment, firstPeriod } = this.flows;
    const n = dates.length;
    const lost = Math.expm1(-n * delta);
    const principal = (1 + lost) * (1 + half);
    const coupons = payment * (half === 0 ? n : (-lost * (1 + half)) / half);

    let spread = (n * n - 1) / 12;
    let centre = (n - 1) / 2 - delta * spread;
    if (Math.abs(n * delta) > NEAR_ZERO) {
      const tail = (n * (1 + lost)) / lost;
      centre = 1 / half + tail;
      spread = (1 + half) / (half * half) - (n * tail) / lost;
    }
    const share = coupons / (coupons + principal);
    const gap = n - 1 - centre;
    this.delta = delta;
    this.value = coupons + principal;
    this.duration = firstPeriod + n - 1 - share * gap;
    this.variance = share * (spread + (1 - share) * gap * gap);
  }
}
