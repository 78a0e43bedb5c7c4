import type { Day } from '../../market/dates.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import type { Quote } from '../listing.js';
import type { TailMark } from './memory.js';

type Basis = NonNullable<TailMark['basis']>;

/** A mark that is older than this gives way to whatever is quoted. */
const STEPS_KEPT = 5;
/** This share of a mark's options, if any has moved, is enough to make the next. */
const ENOUGH_SHARE = 0.75;

/** The quotes from which a tenor would be marked. */
export function basisOf(years: number, quotes: readonly Quote[]): Basis {
  const basis: Basis = { premiums: {}, swaps: 0 };
  for (const { instrument, value } of quotes) {
    if (instrument.kind === 'inflation-swap') basis.swaps++;
    if ('strikePct' in instrument && instrument.years === years) {
      basis.premiums[instrument.id] = value;
    }
  }
  return basis;
}

/**
 * Whether a tenor's quotes may replace its last mark. No mark meets every strike, so a few options
 * alone would move the tails even at yesterday's prices. The 0% floor is always met, so a new price
 * for it counts at once.
 */
export function mayReplace(last: TailMark | undefined, basis: Basis, day: Day): boolean {
  if (!last?.basis || STEP_CALENDARS.day.stepsBetween(last.step, day) > STEPS_KEPT) return true;
  const { premiums, swaps } = last.basis;
  const ids = Object.keys(premiums);
  const present = ids.filter((id) => id in basis.premiums);
  if (present.length === ids.length && basis.swaps >= swaps) return true;
  const moved = Object.keys(basis.premiums).filter((id) => basis.premiums[id] !== premiums[id]);
  if (moved.some((id) => /^inflation-floor:.*:0$/.test(id))) return true;
  return moved.length > 0 && Object.keys(basis.premiums).length >= ENOUGH_SHARE * ids.length;
}
