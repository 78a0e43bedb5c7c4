import { type Curve, CURVES } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import type { StepCalendar } from '../market/steps.js';
import type { Measurements } from './measurements/measurement.js';
import type { SavedCoverage } from './saved.js';

/** Options and surveys come seldom, so nothing waits for them. */
const AWAITED: readonly Curve[] = ['nominal', 'real', 'swap'];

export function curvesIn({ linear, nonlinear }: Measurements): Curve[] {
  return CURVES.filter((kind) => {
    const isOfKind = ({ curve }: { curve: Curve }): boolean => curve === kind;
    return linear.some(isOfKind) || nonlinear.some(isOfKind);
  });
}

/** When each kind of quote last moved the committed state. */
export class Coverage {
  private seen: SavedCoverage | undefined;

  constructor(
    private readonly calendar: StepCalendar,
    private readonly needs: readonly Curve[],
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

  commit(step: Day, present: readonly Curve[]): void {
    const lastSeen = { ...this.seen?.lastSeen };
    for (const curve of present) lastSeen[curve] = step;
    this.seen = { firstStep: this.seen?.firstStep ?? step, lastStep: step, lastSeen };
  }

  save(): SavedCoverage | undefined {
    return this.seen;
  }

  restore(saved: SavedCoverage | undefined): void {
    this.seen = saved;
  }
}
