import { type Day, daysIn, firstDayOf, monthOf } from './dates.js';
import type { Bond } from './reference-data.js';

/** What a bond has left to pay after a day, per unit of (indexed) principal. */
export interface CashFlows {
  /** The coupon dates to come. The last is the maturity. */
  readonly dates: readonly Day[];
  /** Each coupon. */
  readonly payment: number;
  readonly accrued: number;
  /** The time to the first date in half-years, actual/actual. */
  readonly firstPeriod: number;
}

const schedules = new WeakMap<Bond, Day[]>();

export function cashFlowsAfter(bond: Bond, coupon: number, day: Day): CashFlows {
  if (bond.kind === 'nominal' && coupon === 0) return billFlows(bond.maturity, day);
  let backwards = schedules.get(bond);
  if (!backwards) schedules.set(bond, (backwards = [bond.maturity]));
  while (backwards[backwards.length - 1] > day) {
    backwards.push(monthsBefore(bond.maturity, 6 * backwards.length));
  }
  const left = backwards.findIndex((date) => date <= day);
  const [previous, next] = [backwards[left], backwards[left - 1]];
  const firstPeriod = (next - day) / (next - previous);
  const payment = coupon / 2;
  const dates = backwards.slice(0, left).reverse();
  return { dates, payment, accrued: payment * (1 - firstPeriod), firstPeriod };
}

/** A bill's yield is Treasury's investment rate, which counts days over the length of the year ahead. */
function billFlows(maturity: Day, day: Day): CashFlows {
  const daysInYear = monthsBefore(day, -12) - day;
  return {
    dates: [maturity],
    payment: 0,
    accrued: 0,
    firstPeriod: (2 * (maturity - day)) / daysInYear,
  };
}

/** A bond that matures on a month's last day pays on months' last days. */
function monthsBefore(day: Day, months: number): Day {
  const month = monthOf(day);
  const dayOfMonth = day - firstDayOf(month) + 1;
  const length = daysIn(month - months);
  const landed = dayOfMonth === daysIn(month) ? length : Math.min(dayOfMonth, length);
  return firstDayOf(month - months) + landed - 1;
}
