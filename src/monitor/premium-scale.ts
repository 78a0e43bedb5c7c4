// A premium is small beside the gate, so one sent in percent or as a fraction would pass it.
// This file tells such a quote by its ratio to the others instead.
import type { Quote } from './listing.js';

/** A wrong unit is out by a hundred times or more. */
const MOST_TIMES = 20;
/** In basis points. Added to both premiums, so that two next to nothing count as alike. */
const ROUNDING = 0.1;

export function isOtherScale(a: number, b: number): boolean {
  return Math.max(a, b) + ROUNDING > MOST_TIMES * (Math.min(a, b) + ROUNDING);
}

/**
 * For an option with no recent close: its newest quote on the scale that most of the step's quotes
 * and any older close share. In a tie the earlier scale stands, and the choice is in doubt.
 */
export function onUsualScale(
  quotes: readonly Quote[],
  newest: Quote,
  close: number | undefined,
): { quote: Quote; inDoubt: boolean } {
  const other = quotes.findLast(({ value }) => isOtherScale(value, newest.value));
  if (!other) return { quote: newest, inDoubt: false };
  const values = [...quotes.map(({ value }) => value), ...(close === undefined ? [] : [close])];
  const votesFor = ({ value }: Quote): number =>
    values.filter((one) => !isOtherScale(one, value)).length;
  const lead = votesFor(newest) - votesFor(other);
  return { quote: lead > 0 ? newest : other, inDoubt: lead === 0 };
}
