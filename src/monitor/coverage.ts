import { type Curve, CURVES } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import type { StepCalendar } from '../market/steps.js';
import type { Measurements } from './measurements/measurement.js';
import type { SavedCoverage } from './saved.js';

/** Options and surveys come seldom, so nothing waits for them. */
export const AWAITED: readonly Curve[] = ['nominal', 'real', 'swap'];
/** A curve with under this share of its usual quotes makes a close thin. */
const ENOUGH_SHARE = 0.5;
/** After so many thin steps, a smaller count is the usual one, if it can still shape a curve. */
const STEPS_TO_ADAPT = 5;
const FEWEST_QUOTES = 3;

/** A kind of quote that a step has too few of. */
export interface Shortfall {
  readonly curve: Curve;
  readonly count: number;
  readonly usual: number;
  /** Whether the last close had too few as well. */
  readonly atLastClose: boolean;
}

function countOf(wanted: Curve, { linear, nonlinear }: Measurements): number {
  let count = 0;
  for (const { curve } of linear) if (curve === wanted) count++;
  for (const { curve } of nonlinear) if (curve === wanted) count++;
  return count;
}

export function curvesIn(measurements: Measurements): Curve[] {
  return CURVES.filter((curve) => countOf(curve, measurements) > 0);
}

/** When each kind of quote last moved the committed state, and how many of each a step usually has. */
export class Coverage {
  private seen: SavedCoverage | undefined;

  constructor(
    private readonly calendar: StepCalendar,
    private readonly needs: readonly Curve[],
    private readonly standIns: Partial<Record<Curve, Curve>> = {},
  ) {}

  get isFirstStep(): boolean {
    return this.seen === undefined;
  }

  lastSeen(curve: Curve): Day | undefined {
    return this.seen?.lastSeen[curve];
  }

  /** The steps without a kind of quote, up to and including one that lacks it. */
  stepsWithout(curve: Curve, step: Day): number {
    const last = this.lastSeen(curve);
    if (last !== undefined) return this.calendar.stepsBetween(last, step);
    return 1 + this.calendar.stepsBetween(this.seen?.firstStep ?? step, step);
  }

  /** Whether a kind of quote that the last step had, or that a first step needs, is yet to come. */
  isPartial(present: readonly Curve[]): boolean {
    const { seen } = this;
    const isExpected = (curve: Curve): boolean =>
      seen ? seen.lastSeen[curve] === seen.lastStep : this.needs.includes(curve);
    return AWAITED.some((curve) => isExpected(curve) && !present.includes(curve));
  }

  /** The kinds of quote that the model needs and that a step has too few of. */
  shortfalls(measurements: Measurements): Shortfall[] {
    const shortfalls: Shortfall[] = [];
    for (const needed of this.needs) {
      const curve = this.servingFor(needed);
      const usual = this.seen?.usual?.[curve];
      const count = countOf(curve, measurements);
      if (!usual || count >= ENOUGH_SHARE * usual.count) continue;
      const atLastClose = usual.step !== this.seen?.lastStep;
      shortfalls.push({ curve, count, usual: usual.count, atLastClose });
    }
    return shortfalls;
  }

  /** Dated rows at most double the usual count, since one day's list of bonds may sit among yields. */
  commit(step: Day, measurements: Measurements, isDated: boolean): void {
    const lastSeen = { ...this.seen?.lastSeen };
    const usual = { ...this.seen?.usual };
    for (const curve of CURVES) {
      const count = countOf(curve, measurements);
      if (count === 0) continue;
      lastSeen[curve] = step;
      if (AWAITED.includes(curve) && this.isNowUsual(count, step, usual[curve])) {
        const most = isDated ? (usual[curve]?.count ?? count) / ENOUGH_SHARE : count;
        usual[curve] = { count: Math.min(count, most), step };
      }
    }
    this.seen = { firstStep: this.seen?.firstStep ?? step, lastStep: step, lastSeen, usual };
  }

  save(): SavedCoverage | undefined {
    return this.seen;
  }

  restore(saved: SavedCoverage | undefined): void {
    this.seen = saved;
  }

  /** A kind of quote that has long been absent gives way to its stand-in, if that came later. */
  private servingFor(needed: Curve): Curve {
    const standIn = this.standIns[needed];
    const standInSeen = standIn && this.lastSeen(standIn);
    if (!standIn || standInSeen === undefined) return needed;
    return this.stepsWithout(needed, standInSeen) > STEPS_TO_ADAPT ? standIn : needed;
  }

  private isNowUsual(count: number, step: Day, usual?: { count: number; step: Day }): boolean {
    if (!usual || count >= ENOUGH_SHARE * usual.count) return true;
    return count >= FEWEST_QUOTES && this.calendar.stepsBetween(usual.step, step) >= STEPS_TO_ADAPT;
  }
}
