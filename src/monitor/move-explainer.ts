import type { Estimate } from '../filters/estimate.js';
import type { Model } from '../models/model.js';
import { bumped, shifted, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { sum } from '../numerics/statistics.js';
import { lawOf } from '../pricing/horizon.js';
import { type Measurements, predictionOf } from './measurements/measurement.js';
import type { Move } from './reading.js';
import type { StepFilter } from './step-filter.js';

/** A stretch of the way is halved until its midpoint's gradient explains it this closely. */
const RELATIVE_TOLERANCE = 0.002;
const ABSOLUTE_TOLERANCE = 1e-7;
const MOST_HALVINGS = 5;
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

  constructor(
    private readonly model: Model,
    horizons: readonly number[],
  ) {
    this.years = horizons.includes(1) ? 1 : horizons[0];
    this.law = lawOf(model, 'real-world', model.horizon(this.years));
    this.bumps = model.stateNames.map((_, i) => BUMP * model.stationary.deviation(i));
  }

  explain(state: State, measurements: Measurements, filter: StepFilter): Move | undefined {
    const { lastClose } = filter;
    if (!lastClose) return undefined;
    const { pushes, uncut } = this.pushes(state, measurements, filter, lastClose.measured);
    const total = state.map((_, i) => sum(pushes.map(({ push }) => push[i])));
    const unmoved = shifted(uncut, total, -1);
    const [before, atRest, now] = [lastClose.state, unmoved, state].map((at) => this.chance(at));

    const gradient = this.meanGradient(unmoved, total, atRest, now);
    const shares = pushes.map(({ push }) => dot(push, gradient));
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

  /** The filter cuts a factor back to its bound, so a push beyond that moves nothing. */
  private chance(at: State): number {
    const { lowerBounds } = this.model;
    return this.law.cdf(
      at.map((value, i) => Math.max(value, lowerBounds[i])),
      0,
    );
  }

  /**
   * Each quote's push on the state, and where the state would be had no factor been cut. A quote
   * with no last close is measured from what the model expected of it.
   */
  private pushes(
    state: State,
    { linear, nonlinear }: Measurements,
    { estimator: { prior, posterior } }: StepFilter,
    closes: ReadonlyMap<string, number>,
  ): { pushes: { id: string; push: number[] }[]; uncut: State } {
    const { lowerBounds } = this.model;
    const isCut = state.some((value, i) => value <= lowerBounds[i]);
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
    const fromPrior = shifted(state, expected, -1);
    let updated: State = expected;
    const pushes = [...linear, ...nonlinear].flatMap((measurement, m) => {
      const { id, value, variance } = measurement;
      const gain = times(posterior, slopes[m]).map((entry) => entry / variance);
      const change = value - (closes.get(id) ?? predictionOf(measurement, expected));
      const push = gain.map((entry) => entry * change);
      if (!Number.isFinite(sum(push))) return [];
      if (isCut) {
        const surprise = value - predictionOf(measurement, state) + dot(slopes[m], fromPrior);
        updated = shifted(updated, gain, surprise);
      }
      return [{ id, push }];
    });
    const uncut = state.map((value, i) =>
      value > lowerBounds[i] ? value : Math.min(value, updated[i]),
    );
    return { pushes, uncut };
  }

  /** Over the way from `from` to `from + along`, at whose ends the probability is known. */
  private meanGradient(from: State, along: State, start: number, end: number, halvings = 0): State {
    const middle = shifted(from, along, 0.5);
    const here = this.chance(middle);
    const gradient = this.bumps.map(
      (bump, i) => (this.chance(bumped(middle, i, bump)) - here) / bump,
    );
    const miss = Math.abs(dot(gradient, along) - (end - start));
    const tolerance = RELATIVE_TOLERANCE * Math.abs(end - start) + ABSOLUTE_TOLERANCE;
    if (!(miss > tolerance) || halvings === MOST_HALVINGS) return gradient;

    const half = along.map((amount) => amount / 2);
    const first = this.meanGradient(from, half, start, here, halvings + 1);
    const second = this.meanGradient(middle, half, here, end, halvings + 1);
    return first.map((slope, i) => (slope + second[i]) / 2);
  }
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((total, entry, i) => total + entry * b[i], 0);
}

function times({ P, size }: Estimate, vector: readonly number[]): number[] {
  return vector.map((_, i) =>
    vector.reduce((total, entry, j) => total + P[i * size + j] * entry, 0),
  );
}
