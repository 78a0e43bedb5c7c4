import { type CpiHistory, type CpiRelease, INDEX_LAG_MONTHS } from './cpi-history.js';
import { type Day, type Month, monthOf } from './dates.js';

/** A print that has moved further than its index is known to. */
export interface UnusualPrint extends CpiRelease {
  readonly before: CpiRelease;
}

/**
 * In the log index. Since 1952 the US CPI's monthly moves run from −1.93% (November 2008) to 1.79%
 * (August 1973). Each further month allows as much as the autumn of 2008 took.
 */
const LARGEST_MOVE = { firstMonth: 0.0195, eachFurther: 0.0105 };
/** The euro area's sales take about this off January, and March puts it back. */
const EURO_SEASON: Readonly<Record<number, number>> = { 0: -0.01, 2: 0.01 };
const MOST_MONTHS_APART = 12;

/**
 * The unusual prints that a day's index ratios or outlook rest on. The next month's print settles
 * one, if it stays at the new level. Only the US and euro indices have a known range.
 */
export function unusualPrints(cpi: CpiHistory, asOf: Day): UnusualPrint[] {
  if (cpi.index === 'other') return [];
  const known = (month: Month): CpiRelease | undefined =>
    cpi.published(month, asOf) === undefined ? undefined : cpi.releaseOf(month);
  const previous = ({ month }: CpiRelease): CpiRelease | undefined => {
    for (let back = 1; back <= MOST_MONTHS_APART; back++) {
      if (known(month - back)) return known(month - back);
    }
    return undefined;
  };
  const isFar = (from: CpiRelease, to: CpiRelease): boolean => {
    const season = cpi.index === 'euro-hicpxt' ? (EURO_SEASON[to.month % 12] ?? 0) : 0;
    const allowed =
      LARGEST_MOVE.firstMonth + LARGEST_MOVE.eachFurther * (to.month - from.month - 1);
    return Math.abs(Math.log(to.value / from.value) - season) > allowed;
  };

  const unusual: UnusualPrint[] = [];
  const now = monthOf(asOf);
  for (let month = now - INDEX_LAG_MONTHS; month < now; month++) {
    const print = known(month);
    const before = print && previous(print);
    if (!print || !before || !isFar(before, print)) continue;
    // The month after a mistyped one only looks unusual.
    const earlier = previous(before);
    if (earlier && isFar(earlier, before) && !isFar(earlier, print)) continue;
    const next = known(month + 1)?.value;
    const stays = next && Math.abs(next - print.value) < Math.abs(next - before.value);
    if (!stays) unusual.push({ ...print, before });
  }
  return unusual;
}
