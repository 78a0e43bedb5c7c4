import { mean, median } from '../numerics/statistics.js';
import { type CpiHistory, INDEX_LAG_MONTHS } from './cpi-history.js';
import { type Day, daysIn, firstDayOf, type Month, monthOf } from './dates.js';

/** The growth of the log reference index from today to a later date, in two parts. */
export interface Projected {
  /** What needs no model: the months already published, then the seasonal pattern. */
  readonly known: number;
  /** For how long the model's inflation runs after the last month published. Zero if it is all known. */
  readonly years: number;
}

/** TIPS and US swaps move from one month's index to the next day by day. Euro swaps take a month whole. */
export type Fixing = 'daily' | 'monthly';

const SEASONAL_YEARS = 10;
const FEWEST_SEASONAL_YEARS = 3;

/** A calibration passes over the same weeks thousands of times. */
const REMEMBERED_DAYS = 2048;
const projections = new WeakMap<
  CpiHistory,
  { revision: number; byDay: Map<string, IndexProjection | undefined> }
>();

/**
 * The reference index that contracts pay on, as seen from one day. Horizons, swaps, coupons and
 * floors all take it from here.
 *
 * A place on the monthly index is a month and a fraction: on 16 April the reference index is
 * halfway from January's CPI to February's, so its place is January and a half.
 */
export class IndexProjection {
  /** Today's place on the monthly index. */
  readonly place: number;
  private readonly logToday: number;

  private constructor(
    private readonly cpi: CpiHistory,
    readonly day: Day,
    private readonly asOf: Day,
    private readonly fixing: Fixing,
    /** The last month published. */
    readonly latest: Month,
    private readonly seasons: readonly number[] | undefined,
  ) {
    this.place = this.placeOf(day);
    this.logToday = this.logPublished(this.place);
  }

  /** Undefined unless the CPI published by `asOf` settles the day's own reference index. */
  static on(
    cpi: CpiHistory,
    day: Day,
    asOf: Day = day,
    fixing: Fixing = 'daily',
  ): IndexProjection | undefined {
    let made = projections.get(cpi);
    if (made?.revision !== cpi.revision || made.byDay.size >= REMEMBERED_DAYS) {
      projections.set(cpi, (made = { revision: cpi.revision, byDay: new Map() }));
    }
    const key = `${day} ${asOf} ${fixing}`;
    if (!made.byDay.has(key)) made.byDay.set(key, IndexProjection.make(cpi, day, asOf, fixing));
    return made.byDay.get(key);
  }

  private static make(
    cpi: CpiHistory,
    day: Day,
    asOf: Day,
    fixing: Fixing,
  ): IndexProjection | undefined {
    const latest = cpi.latestMonth(asOf);
    if (latest === undefined) return undefined;
    const seasons = seasonalPattern(cpi, latest, asOf);
    const projection = new IndexProjection(cpi, day, asOf, fixing, latest, seasons);
    return projection.place <= latest && Number.isFinite(projection.logToday)
      ? projection
      : undefined;
  }

  /** False with under three years of CPI, when every month is taken to be alike. */
  get isSeasonal(): boolean {
    return this.seasons !== undefined;
  }

  /** To a date, such as a coupon's. */
  to(date: Day): Projected {
    return this.toPlace(this.placeOf(date));
  }

  /** Over a tenor, such as a swap's. */
  over(years: number): Projected {
    const place = this.place + 12 * years;
    return this.toPlace(this.fixing === 'daily' ? place : Math.round(place));
  }

  /** The part of the growth to a date that is the seasonal pattern. */
  seasonTo(date: Day): number {
    return this.seasonAt(this.placeOf(date)) - this.seasonAt(this.place);
  }

  /** The seasonally adjusted growth from today's reference index to a published month. */
  adjustedGrowthTo(month: Month): number {
    const season = this.seasonAt(month) - this.seasonAt(this.place);
    return this.logPublished(month) - this.logToday - season;
  }

  private toPlace(place: number): Projected {
    const { latest, logToday } = this;
    if (place <= latest) return { known: this.logPublished(place) - logToday, years: 0 };
    const season = this.seasonAt(place) - this.seasonAt(latest);
    return { known: this.logPublished(latest) - logToday + season, years: (place - latest) / 12 };
  }

  private placeOf(date: Day): number {
    const month = monthOf(date);
    const part = this.fixing === 'daily' ? (date - firstDayOf(month)) / daysIn(month) : 0;
    return month - INDEX_LAG_MONTHS + part;
  }

  private logPublished(place: number): number {
    return Math.log(between(place, (month) => this.cpi.level(month, this.asOf, 2) ?? NaN));
  }

  private seasonAt(place: number): number {
    const { seasons } = this;
    return seasons ? between(place, (month) => seasons[month % 12]) : 0;
  }
}

function between(place: number, valueAt: (month: Month) => number): number {
  const month = Math.floor(place);
  const part = place - month;
  return part === 0 ? valueAt(month) : (1 - part) * valueAt(month) + part * valueAt(month + 1);
}

/**
 * How far the log index stands above its trend in each month, January first. Each month's usual
 * change is its median over ten years, which keeps an autumn like that of 2008 out of the seasons.
 */
function seasonalPattern(cpi: CpiHistory, latest: Month, asOf: Day): number[] | undefined {
  const changes = Array.from({ length: 12 }, (): number[] => []);
  for (let month = latest; month > latest - 12 * SEASONAL_YEARS; month--) {
    const ratio = (cpi.published(month, asOf) ?? NaN) / (cpi.published(month - 1, asOf) ?? NaN);
    if (ratio > 0) changes[month % 12].push(Math.log(ratio));
  }
  if (changes.some(({ length }) => length < FEWEST_SEASONAL_YEARS)) return undefined;
  const usual = changes.map(median);
  const trend = mean(usual);
  let level = 0;
  return usual.map((change) => (level += change - trend));
}
