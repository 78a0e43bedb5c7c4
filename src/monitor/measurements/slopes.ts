import { bumped, type State } from '../../numerics/affine.js';
import type { Measurements, Nonlinear } from './measurement.js';

type Slopes = readonly number[];

/**
 * Each measurement's slopes in the factors. A yield is so nearly straight that its slopes are taken
 * at the step's prediction, and kept until its quote changes. An option's are taken at the state.
 */
export class MeasurementSlopes {
  private expected: State = [];
  private ofYields = new WeakMap<Nonlinear['predict'], Slopes>();

  constructor(private readonly bumps: readonly number[]) {}

  /** The linear measurements come first. */
  of({ linear, nonlinear }: Measurements, state: State, expected: State): Slopes[] {
    if (expected.some((value, i) => value !== this.expected[i])) {
      this.expected = expected;
      this.ofYields = new WeakMap();
    }
    const options = nonlinear.filter(({ curve }) => curve === 'option');
    const ofOptions = this.at(state, options);
    const fresh = nonlinear.filter(
      ({ curve, predict }) => curve !== 'option' && !this.ofYields.has(predict),
    );
    for (const [predict, slopes] of this.at(expected, fresh)) this.ofYields.set(predict, slopes);
    return [
      ...linear.map(({ form }) => form.slice(1, 1 + this.bumps.length)),
      ...nonlinear.map(({ predict }) => ofOptions.get(predict) ?? this.ofYields.get(predict) ?? []),
    ];
  }

  private at(state: State, measurements: readonly Nonlinear[]): Map<Nonlinear['predict'], Slopes> {
    const { bumps } = this;
    if (measurements.length === 0) return new Map();
    // State by state, since measurements share what they work out for one.
    const [centre, ...moved] = [state, ...bumps.map((bump, i) => bumped(state, i, bump))].map(
      (at) => measurements.map((one) => one.predict(at)),
    );
    return new Map(
      measurements.map(({ predict }, m) => [
        predict,
        bumps.map((bump, i) => (moved[i][m] - centre[m]) / bump),
      ]),
    );
  }
}
