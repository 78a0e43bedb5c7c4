import { type AffineForm, evaluate, type State } from './affine.js';
import { type Law, logMoment, momentsOf, type Transform } from './law.js';
import { normalCdf, normalDensity } from './normal.js';

/** Beyond this many standard deviations lies less than 2e-12. */
const NEGLIGIBLE = 7;

/** A normal y whose mean moves with the state, as its variance may. */
export class NormalLaw implements Law {
  private readonly logMass: AffineForm;
  private readonly mean: AffineForm;
  private readonly variance: AffineForm;
  private readonly fixedDeviation: number | undefined;
  private readonly weighted: boolean;

  constructor(transform: Transform) {
    const { mean, variance } = momentsOf(transform);
    this.logMass = logMoment(transform, 0);
    this.mean = mean;
    this.variance = variance;
    const moves = variance.some((term, i) => i > 0 && term !== 0);
    this.fixedDeviation = moves ? undefined : Math.sqrt(variance[0]);
    this.weighted = this.logMass.some((term) => term !== 0);
  }

  cdf(state: State, z: number): number {
    const d = this.standardised(state, z);
    return d < -NEGLIGIBLE ? 0 : this.mass(state) * normalCdf(d);
  }

  density(state: State, z: number): number {
    return (this.mass(state) * normalDensity(this.standardised(state, z))) / this.deviation(state);
  }

  put(state: State, z: number): number {
    const d = this.standardised(state, z);
    return d < -NEGLIGIBLE ? 0 : this.mass(state) * normalPut(d, this.deviation(state));
  }

  putSlopes(state: State, z: number, into: Float64Array): void {
    const { logMass, mean, variance } = this;
    const deviation = this.deviation(state);
    const d = this.standardised(state, z);
    if (d < -NEGLIGIBLE) return void into.fill(0);
    const mass = this.mass(state);
    const growth = mass * Math.exp(deviation * (deviation / 2 - d)) * normalCdf(d - deviation);
    const put = mass * normalCdf(d) - growth;
    into[0] = mass * normalDensity(d);
    const byVariance = (into[0] / deviation - growth) / 2;
    for (let i = 1; i < into.length; i++) {
      into[i] = put * logMass[i] - growth * mean[i] + byVariance * variance[i];
    }
  }

  puts(state: State, zs: readonly number[], into: Float64Array): void {
    zs.forEach((z, i) => (into[i] = this.put(state, z)));
  }

  expect(): void {
    // Nothing is shared between one z and the next.
  }

  private mass(state: State): number {
    return this.weighted ? Math.exp(evaluate(this.logMass, state)) : 1;
  }

  private deviation(state: State): number {
    return this.fixedDeviation ?? Math.sqrt(evaluate(this.variance, state));
  }

  private standardised(state: State, z: number): number {
    return (z - evaluate(this.mean, state)) / this.deviation(state);
  }
}

/** E[max(0, 1 − e^(y − z))] for a normal y, where z lies d deviations above its mean. */
export function normalPut(d: number, deviation: number): number {
  const forward = Math.exp(deviation * (deviation / 2 - d));
  return Math.max(0, normalCdf(d) - forward * normalCdf(d - deviation));
}
