import type { Estimate } from '../filters/estimate.js';
import type { Model } from '../models/model.js';
import { bumped, shifted, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { sum } from '../numerics/statistics.js';
import { lawOf } from '../pricing/horizon.js';
import { type Measurements, predictionOf } from './measurements/measurement.js';
import type { Move } from './reading.js';
import type { StepFilter } from './step-filter.js';

const PATH_POINTS = 4;
/** Of a factor's long-run standard deviation. */
const BUMP = 1e-4;
/** Beyond these, the smallest are reported together. */
const MOST_QUOTES = 20;

/**
 * Splits the change in the headline probability since the last close among the quotes.
 *
 * The update moves the state by K_i = P·H_iᵀ/R_i for each unit of quote i. Taking every quote back
 * to its last close leaves what time alone did. From there, each quote is credited with its push on
 * the state times the probability's mean gradient along the way (the Aumann-Shapley rule).
 */
export class MoveExplainer {
  private readonly years: number;
  private readonly law: Law;
  private readonly bumps: readonly number[];

  constructor(model: Model, horizons: readonly number[]) {
    this.years = horizons.includes(1) ? 1 : horizons[0];
    this.law = lawOf(model, 'real-world', model.horizon(this.years));
    this.bumps = model.stateNames.map((_, i) => BUMP * model.stationary.deviation(i));
  }

  explain(state: State, measurements: Measurements, filter: StepFilter): Move | undefined {
    const { lastClose } = filter;
    if (!lastClose) return undefined;
    const pushes = this.pushes(state, measurements, filter, lastClose.measured);
    const total = state.map((_, i) => sum(pushes.map(({ push }) => push[i])));
    const unmoved = shifted(state, total, -1);
    const [before, atRest, now] = [lastClose.state, unmoved, state].map((at) =>
      this.law.cdf(at, 0),
    );

    const gradient = this.meanGradient(unmoved, total);
    const shares = pushes.map(({ push }) => sum(push.map((amount, i) => amount * gradient[i])));
    // What the quadrature missed is spread by size, so that the parts add up exactly.
    const size = sum(shares.map(Math.abs));
    const missed = size > 0 ? (now - atRest - sum(shares)) / size : 0;
    const quotes = pushes
      .map(({ id }, i) => ({
        instrument: id,
        contribution: shares[i] + missed * Math.abs(shares[i]),
      }))
      .filter(({ contribution }) => contribution !== 0)
      .sort((a, b) => Math.abs(b.contribution) - Math.abs(a.contribution));
    const rest = quotes.splice(MOST_QUOTES).map(({ contribution }) => contribution);
    if (rest.length > 0) quotes.push({ instrument: 'others', contribution: sum(rest) });

    const change = now - before;
    const drift = change - sum(quotes.map(({ contribution }) => contribution));
    return Number.isFinite(drift)
      ? { years: this.years, lastClose: before, change, drift, quotes }
      : undefined;
  }

  /** A quote with no last close is measured from what the model expected of it. */
  private pushes(
    state: State,
    { linear, nonlinear }: Measurements,
    { estimator: { prior, posterior } }: StepFilter,
    closes: ReadonlyMap<string, number>,
  ): { id: string; push: number[] }[] {
    const expected = Array.from(prior.x);
    const nearby = this.bumps.map((bump, i) => bumped(state, i, bump));
    // State by state, since measurements share what they work out for one.
    const [centre, ...moved] = [state, ...nearby].map((at) =>
      nonlinear.map((one) => one.predict(at)),
    );
    const slopes = [
      ...linear.map(({ form }) => form.slice(1)),
      ...nonlinear.map((_, m) => this.bumps.map((bump, i) => (moved[i][m] - centre[m]) / bump)),
    ];
    return [...linear, ...nonlinear].flatMap((measurement, m) => {
      const { id, value, variance } = measurement;
      const change = value - (closes.get(id) ?? predictionOf(measurement, expected));
      const push = times(posterior, slopes[m]).map((entry) => (entry * change) / variance);
      return Number.isFinite(sum(push)) ? [{ id, push }] : [];
    });
  }

  private meanGradient(from: State, along: readonly number[]): number[] {
    const gradient = from.map(() => 0);
    for (let point = 0; point < PATH_POINTS; point++) {
      const at = shifted(from, along, (point + 0.5) / PATH_POINTS);
      const here = this.law.cdf(at, 0);
      this.bumps.forEach((bump, i) => {
        gradient[i] += (this.law.cdf(bumped(at, i, bump), 0) - here) / bump / PATH_POINTS;
      });
    }
    return gradient;
  }
}

function times({ P, size }: Estimate, vector: readonly number[]): number[] {
  return vector.map((_, i) =>
    vector.reduce((total, entry, j) => total + P[i * size + j] * entry, 0),
  );
}
