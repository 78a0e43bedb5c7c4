import { type Curve, CURVES } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import { parseTenor } from '../market/instrument.js';
import { mean, rootMeanSquare } from '../numerics/statistics.js';
import { missOf } from '../monitor/fit.js';
import type { Filtered } from '../monitor/step-filter.js';

/** A row of the papers' tables of pricing errors. An error is the quote less the model. */
export interface InstrumentFit {
  /** As ticks name it, or `implied-variance:5y` for a tenor's caps and floors taken together. */
  readonly instrument: string;
  readonly kind: Curve;
  readonly steps: number;
  readonly meanErrorBp: number;
  readonly rmseBp: number;
}

/** Gathers each instrument's errors over many steps. A step that is restated counts once. */
export class FitByTenor {
  private readonly errors = new Map<string, { kind: Curve; byStep: Map<Day, number> }>();
  private lastStep = -Infinity;

  add({ measurements, state, bonds }: Filtered): void {
    const step = bonds.on.day;
    if (step <= this.lastStep) this.errors.forEach(({ byStep }) => byStep.delete(step));
    this.lastStep = Math.max(step, this.lastStep);
    for (const measurement of [...measurements.linear, ...measurements.nonlinear]) {
      const { id, curve: kind } = measurement;
      if (kind === 'cpi') continue;
      const miss = missOf(measurement, state);
      if (!Number.isFinite(miss)) continue;
      const byStep = this.errors.get(id)?.byStep ?? new Map<Day, number>();
      this.errors.set(id, { kind, byStep: byStep.set(step, miss) });
    }
  }

  /** By kind of quote, then by tenor. */
  rows(): InstrumentFit[] {
    return [...this.errors]
      .map(([instrument, { kind, byStep }]) => {
        const misses = [...byStep.values()];
        const rmseBp = rootMeanSquare(misses);
        return { instrument, kind, steps: misses.length, meanErrorBp: mean(misses), rmseBp };
      })
      .filter(({ steps }) => steps > 0)
      .sort(
        (a, b) =>
          CURVES.indexOf(a.kind) - CURVES.indexOf(b.kind) || byTenor(a.instrument, b.instrument),
      );
  }
}

function byTenor(a: string, b: string): number {
  const [[kindA, tenorA, strikeA], [kindB, tenorB, strikeB]] = [a.split(':'), b.split(':')];
  return (
    kindA.localeCompare(kindB) ||
    (parseTenor(tenorA) ?? 0) - (parseTenor(tenorB) ?? 0) ||
    Number(strikeA) - Number(strikeB) ||
    a.localeCompare(b)
  );
}
