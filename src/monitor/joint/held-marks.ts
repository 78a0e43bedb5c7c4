import type { Day } from '../../market/dates.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import { MARKED_TENORS } from '../../models/joint/state.js';
import { interpolate } from '../../numerics/statistics.js';
import type { Quote } from '../listing.js';
import type { TailMark } from './memory.js';

// A mark scales the priced variance and jumps at one tenor, so that the model reprices its options.
// This file says how long one is kept, and when newer quotes may replace it.

type Basis = NonNullable<TailMark['basis']>;

/** A mark outlasts a monthly quote, and then fades back to the set's own tails over half a year. */
const HELD_DAYS = 35;
const FADING_DAYS = 180;
const NO_MARKS = new Array<number>(2 * MARKED_TENORS.length).fill(0);
/** A mark that is older than this gives way to whatever is quoted. */
const STEPS_KEPT = 5;
/** This share of a mark's options, if any has moved, is enough to make the next. */
const ENOUGH_SHARE = 0.75;

/** The marks that still count on a day. */
export function liveMarks(marks: readonly TailMark[], day: Day): TailMark[] {
  return marks.filter(({ step }) => day - step < HELD_DAYS + FADING_DAYS);
}

/** The state's marks on a day: straight lines between the quoted tenors, and flat beyond them. */
export function markEntries(marks: readonly TailMark[], day: Day): readonly number[] {
  if (marks.length === 0) return NO_MARKS;
  return (['variance', 'jumps'] as const).flatMap((key) => {
    const points = marks.map(
      (mark) =>
        [
          mark.years,
          mark[key] * Math.min(1, 1 - (day - mark.step - HELD_DAYS) / FADING_DAYS),
        ] as const,
    );
    return MARKED_TENORS.map((years) => interpolate(points, years));
  });
}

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
