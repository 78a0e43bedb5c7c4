import { CpiHistory, INDEX_LAG_MONTHS } from './cpi-history.js';
import { formatDay, formatMonth, monthOf } from './dates.js';
import type { Bond, CpiMonth, Tips } from './reference-data.js';

// A TIPS's base CPI is the reference CPI of its dated date, so the bonds show whether a series is theirs.

/** Wide enough for an index rounded to one decimal, and narrower than the seasonal adjustment. */
const SAME_INDEX = 0.001;
/** Bounds on the growth of the log index: at once, and for each year. The worst fall since 1997 was 4.5%. */
const GROWTH = { step: 0.08, mostPerYear: 0.15, leastPerYear: -0.01 };
const LONG_AFTER = 400_000;
const WANTED =
  'It may be on another base, chained or seasonally adjusted; TIPS follow CPIAUCNS (CUUR0000SA0)';

/** How the CPI and the bonds disagree. Where most bonds do, the fault is the CPI's. */
export function baseCpiFaults(
  bonds: readonly Bond[],
  months: readonly CpiMonth[],
): { ofCpi?: string; ofBonds: string[] } {
  const tips = bonds.filter((bond) => bond.kind === 'tips');
  const cpi = new CpiHistory('us-cpi-u', months);
  const misses = tips.flatMap(({ cusip, datedDate, baseCpi }) => {
    const reference = cpi.officialReference(datedDate, LONG_AFTER);
    if (reference === undefined) return [];
    const text = `the CPI gives ${reference} for ${formatDay(datedDate)}, the dated date of ${cusip}, whose base CPI is ${baseCpi}`;
    return [Math.abs(reference / baseCpi - 1) > SAME_INDEX ? text : ''];
  });
  const ofBonds = misses.filter(Boolean);
  if (ofBonds.length > misses.length / 2)
    return { ofCpi: `${ofBonds.at(-1)}. ${WANTED}`, ofBonds: [] };
  // With no dated date in the series' span, its level can still be out of all reach.
  const first = misses.length === 0 ? months.at(0) : undefined;
  const fault = first && faultAgainstBases(first, tips);
  return {
    ofCpi: fault && `the CPI of ${formatMonth(first.month)}, ${first.value}, ${fault}`,
    ofBonds,
  };
}

/** Why one month's index cannot be the bonds' own, if it cannot. */
export function faultAgainstBases(
  { month, value }: CpiMonth,
  tips: readonly Tips[],
): string | undefined {
  const yearsSince = (bond: Tips): number =>
    (month + INDEX_LAG_MONTHS - monthOf(bond.datedDate)) / 12;
  const nearest = tips.toSorted((a, b) => Math.abs(yearsSince(a)) - Math.abs(yearsSince(b))).at(0);
  if (!nearest) return undefined;
  const years = Math.abs(yearsSince(nearest));
  const growth = Math.log(value / nearest.baseCpi) * (yearsSince(nearest) < 0 ? -1 : 1);
  const { step, mostPerYear, leastPerYear } = GROWTH;
  if (growth <= step + mostPerYear * years && growth >= leastPerYear * years - step)
    return undefined;
  return `is too far from the base CPI of ${nearest.cusip}, ${nearest.baseCpi} on ${formatDay(nearest.datedDate)}. ${WANTED}`;
}
