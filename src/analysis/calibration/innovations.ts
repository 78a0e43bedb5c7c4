import { Likelihood } from '../../filters/likelihood.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import { filterThrough, type Sample } from './sample.js';

/** A likelihood that also keeps what went into it. */
export class Innovations extends Likelihood {
  readonly values: number[] = [];
  readonly spreads: number[] = [];
  /** How many there were at the end of each step. */
  readonly ends: number[] = [];

  override add(innovation: number, variance: number): void {
    super.add(innovation, variance);
    this.values.push(innovation);
    this.spreads.push(variance);
  }
}

/** Undefined where the filter comes loose, since a restart counts a step twice. */
export function innovationsOf(set: ParameterSet, sample: Sample): Innovations | undefined {
  const innovations = new Innovations();
  let isSound = true;
  filterThrough(
    createModel(set),
    sample,
    ({ restarted }) => {
      isSound &&= !restarted;
      innovations.ends.push(innovations.values.length);
    },
    innovations,
  );
  return isSound && Number.isFinite(innovations.logarithm) ? innovations : undefined;
}
