import { type Day, daysIn, firstDayOf, type Month, monthOf, parseMonth } from './dates.js';
import type { MarketTerms } from './market.js';
import type { CpiMonth } from './reference-data.js';

export interface CpiRelease extends CpiMonth {
  readonly knownFrom: Day;
}

/** A day's reference CPI lies between the indices of three and of two months before. */
export const INDEX_LAG_MONTHS = 3;
/** Beyond this a substitute would be a forecast, not a stand-in. */
const MOST_MONTHS_SUBSTITUTED = 12;

/** The largest since 1913 is under 6%. */
const LARGEST_MONTHLY_MOVE = 0.1;

const monthsFrom = (first: string, values: number[]): [Month, number][] =>
  values.map((value, i) => [(parseMonth(first) ?? NaN) + i, value]);

/** Treasury keeps to the CPI as first published; BLS later corrected these months. */
const US_FIRST_PUBLISHED = new Map([
  ...monthsFrom('2000-01', [168.7, 169.7, 171.1, 171.2, 171.3, 172.3, 172.6, 172.7]),
  ...monthsFrom('2016-05', [240.236, 241.038, 240.647, 240.853]),
]);
/** The corrections were smaller than this. A series further off is another one, and is left alone. */
const LARGEST_CORRECTION = 0.002;
const US_NEVER_PUBLISHED = parseMonth('2025-10');

export function isImplausibleMove(before: number, after: number): boolean {
  return Math.abs(Math.log(after / before)) > LARGEST_MONTHLY_MOVE;
}

/** A file gives no release dates, so a month counts as known from the 15th of the next. */
export function assumedRelease(month: Month): Day {
  return firstDayOf(month + 1) + 14;
}

/** Truncated to six decimals, then rounded to five (31 CFR 356, Appendix B). */
export function treasuryRounded(value: number): number {
  // The nudge keeps an exact decimal from falling just short of itself in binary.
  const millionths = Math.floor(value * 1e6 + 1e-6);
  return Math.floor((millionths + 5) / 10) / 1e5;
}

/** A market's monthly price index, and what was known of it on each day. */
export class CpiHistory {
  /** Changes whenever something new is learnt. */
  revision = 0;
  private readonly releases = new Map<Month, CpiRelease>();
  private lastMonth = -Infinity;

  constructor(
    readonly index: MarketTerms['index'],
    months: readonly CpiMonth[] = [],
  ) {
    this.reset(months);
  }

  /** Forgets all but these months, each known from its own day or else its assumed release. */
  reset(months: readonly CpiMonth[]): void {
    this.releases.clear();
    this.lastMonth = -Infinity;
    this.revision++;
    for (const month of months) this.add({ knownFrom: assumedRelease(month.month), ...month });
  }

  /** Every month in hand, from which `reset` makes the same history. */
  all(): CpiRelease[] {
    return [...this.releases.values()].sort((a, b) => a.month - b.month);
  }

  /** The first value for a month stands. Returns whether anything was learnt. */
  add({ month, value: given, knownFrom }: CpiRelease): boolean {
    const first = this.releases.get(month);
    if (first && first.knownFrom <= knownFrom) return false;
    const value = first?.value ?? this.asFirstPublished(month, given);
    this.releases.set(month, { month, value, knownFrom });
    this.lastMonth = Math.max(this.lastMonth, month);
    this.revision++;
    return true;
  }

  /** Why a figure from a feed cannot be a month's index, if it cannot. */
  faultWith({ month, value, knownFrom }: CpiRelease): string | undefined {
    if (month > monthOf(knownFrom)) return 'is for a month that has not begun';
    if (month === monthOf(knownFrom)) return 'is for a month that has not ended';
    const before = this.releases.get(month - 1)?.value ?? this.releases.get(month - 2)?.value;
    if (before !== undefined && isImplausibleMove(before, value)) {
      return `is too far from the index before it, ${before}, to be true`;
    }
    return undefined;
  }

  releaseOf(month: Month): CpiRelease | undefined {
    return this.releases.get(month);
  }

  published(month: Month, asOf: Day): number | undefined {
    const release = this.releases.get(month);
    return release && release.knownFrom <= asOf ? release.value : undefined;
  }

  /** The newest month that was known on a day. */
  latestMonth(asOf: Day): Month | undefined {
    const newest = Math.min(this.lastMonth, monthOf(asOf));
    for (let month = newest; month > newest - 2 * MOST_MONTHS_SUBSTITUTED; month--) {
      if (this.published(month, asOf) !== undefined) return month;
    }
    return undefined;
  }

  /** The reference CPI of a day, with a substitute for any month not known by `asOf`. */
  reference(day: Day, asOf: Day = day): number | undefined {
    const month = monthOf(day);
    const [start, end = start] = monthsBehind(day).map((needed) => this.level(needed, asOf) ?? NaN);
    const value = start + ((day - firstDayOf(month)) / daysIn(month)) * (end - start);
    return Number.isNaN(value) ? undefined : treasuryRounded(value);
  }

  /** The reference CPI of a day, if it was official by `asOf` and so rests on no guess of ours. */
  officialReference(day: Day, asOf: Day = day): number | undefined {
    const isOfficial = this.missingMonths(day, asOf).every((month) =>
      this.wasNeverPublished(month),
    );
    return isOfficial ? this.reference(day, asOf) : undefined;
  }

  /** The reference CPI of a later day, if the months behind it are already out. */
  settledReference(day: Day, asOf: Day): number | undefined {
    const settled = Math.max(...monthsBehind(day)) <= (this.latestMonth(asOf) ?? -Infinity);
    return settled ? this.reference(day, asOf) : undefined;
  }

  /** The months behind a day's reference CPI that were not known by `asOf`. */
  missingMonths(day: Day, asOf: Day = day): Month[] {
    return monthsBehind(day).filter((month) => this.published(month, asOf) === undefined);
  }

  /** A month's index, or Treasury's substitute: the last one × its twelve-month growth^(n/12). */
  level(month: Month, asOf: Day, mostMissing = MOST_MONTHS_SUBSTITUTED): number | undefined {
    for (let n = 0; n <= mostMissing; n++) {
      const last = this.published(month - n, asOf);
      if (last === undefined) continue;
      if (n === 0) return last;
      const yearBefore = this.level(month - n - 12, asOf, Math.min(1, mostMissing - 1));
      if (yearBefore === undefined) return undefined;
      return Math.round(1000 * last * (last / yearBefore) ** (n / 12)) / 1000;
    }
    return undefined;
  }

  /** Where the publisher skipped a month, the substitute is the official figure. */
  private wasNeverPublished(month: Month): boolean {
    return this.index === 'us-cpi-u' && month === US_NEVER_PUBLISHED;
  }

  /** The figure that Treasury uses for a month, given the one that BLS now shows. */
  asFirstPublished(month: Month, value: number): number {
    const first = this.index === 'us-cpi-u' ? US_FIRST_PUBLISHED.get(month) : undefined;
    return first !== undefined && Math.abs(value / first - 1) < LARGEST_CORRECTION ? first : value;
  }
}

function monthsBehind(day: Day): Month[] {
  const month = monthOf(day);
  const first = month - INDEX_LAG_MONTHS;
  return day === firstDayOf(month) ? [first] : [first, first + 1];
}
