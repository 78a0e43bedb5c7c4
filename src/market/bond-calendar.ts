import { memoised } from '../numerics/memo.js';
import { CALENDARS } from './calendars.js';
import { type Day, formatDay } from './dates.js';
import { InputError } from './input-error.js';

/** Long enough for a bond that trades before it is issued. */
const LONGEST_SETTLEMENT_DAYS = 45;

/** Treasuries settle on the bond market's next business day. */
export const settlementOf = memoised((trade: Day): Day => {
  let day = trade + 1;
  while (!CALENDARS['us-bond'].isBusinessDay(day)) day++;
  return day;
}, 16);

/** The settlement date that is `lag` business days after a trade: T+0, T+1 and so on. */
export function settlementAfter(trade: Day, lag: number): Day {
  return lag === 0 ? trade : settlementAfter(settlementOf(trade), lag - 1);
}

/** Gives back a stated settlement date, or throws an InputError if no such trade could have it. */
export function checkedSettlement(settlement: Day, trade: Day): Day {
  // A quote just after the close belongs to the next day, but may still settle on its own.
  if (settlement >= trade - 1 && settlement <= trade + LONGEST_SETTLEMENT_DAYS) return settlement;
  throw new InputError(
    `a quote of ${formatDay(trade)} cannot settle on ${formatDay(settlement)}; expected that day or up to ${LONGEST_SETTLEMENT_DAYS} days later`,
  );
}
