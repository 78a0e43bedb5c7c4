import type { Day } from '../market/dates.js';
import { VARIANCE_MARKS } from '../models/joint/state.js';
import type { Model } from '../models/model.js';
import { bumped, shifted, type State } from '../numerics/affine.js';
import type { Law } from '../numerics/law.js';
import { sum } from '../numerics/statistics.js';
import { dot } from '../numerics/vectors.js';
import { lawOf } from '../pricing/horizon.js';
import { isUndated, type ValuationDay, withProjection } from '../pricing/valuation-day.js';
import { type Measurements, predictionOf } from './measurements/measurement.js';
import { MeasurementSlopes } from './measurements/slopes.js';
import type { Move } from './reading.js';
import type { StepFilter } from './step-filter.js';

/** A stretch of the way is halved until its midpoint's gradient explains it within the tolerance. */
interface Accuracy {
  readonly tolerance: number;
  readonly halvings: number;
  /** Of a factor's long-run standard deviation. */
  readonly bump: number;
}
const FINE: Accuracy = { tolerance: 0.002, halvings: 5, bump: 1e-4 };
/** For figures that are rounded, and that cost a whole reading's pricing at each state. */
const ROUGH: Accuracy = { tolerance: 0.02, halvings: 2, bump: 2e-3 };
const ABSOLUTE_TOLERANCE = 1e-7;
/** Beyond these, the smallest are reported together. */
const MOST_QUOTES = 20;

/** What the filter has done since the last close. Later updates do not change it. */
export interface StepSoFar {
  readonly state: State;
  readonly measurements: Measurements;
  /** The prediction, and the covariance after the update. */
  readonly expected: State;
  readonly P: readonly number[];
  readonly lastClose: NonNullable<StepFilter['lastClose']>;
  readonly lastStep: Day | undefined;
}

/** Undefined before the first close. */
export function stepSoFar(
  state: State,
  measurements: Measurements,
  { estimator, lastClose }: StepFilter,
): StepSoFar | undefined {
  const { prior, posterior, committedStep: lastStep } = estimator;
  const expected = state.map((value, i) => prior.x[i] ?? value);
  return lastClose && { state, measurements, expected, P: copy(posterior.P), lastClose, lastStep };
}

export interface Attribution {
  /** The figure with every quote at its last close. */
  readonly atRest: number;
  readonly now: number;
  /** Largest first. They add up to `now - atRest`. */
  readonly quotes: Move['quotes'];
}

type Figure = (state: State) => number;

/**
 * Splits the change in a figure since the last close among the quotes.
 *
 * The update moves the state by K_i = P·H_iᵀ/R_i for each unit of quote i. Taking every quote back
 * to its last close leaves what time alone did. From there, each quote is credited with its push on
 * the state times the figure's mean gradient along the way (the Aumann-Shapley rule).
 */
export class MoveExplainer {
  private readonly years: number;
  private readonly slopes: MeasurementSlopes;
  private plain?: Law;
  private dated?: { on: ValuationDay; today: Law; atClose: Law };

  constructor(
    private readonly model: Model,
    horizons: readonly number[],
  ) {
    this.years = horizons.includes(1) ? 1 : horizons[0];
    this.slopes = new MeasurementSlopes(this.bumps(FINE));
  }

  /** The move of the headline probability. */
  headline(step: StepSoFar, on: ValuationDay): Move | undefined {
    const { years } = this;
    const { today, atClose } = this.lawsOn(on, step.lastStep ?? on.day);
    const chanceUnder = (law: Law): Figure => this.withinBounds((state) => law.cdf(state, 0));
    const { now, quotes } = this.attribute(step, chanceUnder(today), FINE);
    const lastClose = chanceUnder(atClose)(step.lastClose.state);
    const change = now - lastClose;
    const drift = change - sum(quotes.map(({ contribution }) => contribution));
    return Number.isFinite(drift) ? { years, lastClose, change, drift, quotes } : undefined;
  }

  /** Any figure. Its total is exact, and each quote's part is good to a few percent. */
  roughly(step: StepSoFar, figure: Figure): Attribution {
    const bounded = this.withinBounds(figure);
    if (!this.model.joint || !step.measurements.optionSmiles)
      return this.attribute(step, bounded, ROUGH);

    // Options move the joint model's marks and no factor, so their part is priced outright.
    const { state, lastClose } = step;
    const unmarked = state.map((value, i) => (i < VARIANCE_MARKS ? value : lastClose.state[i]));
    const rest = this.attribute({ ...step, state: unmarked }, bounded, ROUGH);
    const now = bounded(state);
    const options = { instrument: 'caps and floors', contribution: now - rest.now };
    const quotes = options.contribution === 0 ? rest.quotes : [options, ...rest.quotes];
    return { atRest: rest.atRest, now, quotes: quotes.sort(largestFirst) };
  }

  /** Where the law follows the projection of the index, the last close had its own day's. */
  private lawsOn(on: ValuationDay, lastStep: Day): { today: Law; atClose: Law } {
    const { model, years } = this;
    const lawUnder = (seen: Model): Law => lawOf(seen, 'real-world', model.horizon(years));
    const plain = (this.plain ??= lawUnder(model));
    if (!model.projected || isUndated(model, years)) return { today: plain, atClose: plain };
    if (this.dated?.on !== on) {
      const before = withProjection({ ...on, model, day: lastStep, asOf: lastStep });
      const [today, atClose] = [on.model, before.model].map((seen) =>
        seen === model ? plain : lawUnder(seen),
      );
      this.dated = { on, today, atClose };
    }
    return this.dated;
  }

  private attribute(step: StepSoFar, figure: Figure, accuracy: Accuracy): Attribution {
    const { pushes, uncut } = this.pushes(step);
    const total = step.state.map((_, i) => sum(pushes.map(({ push }) => push[i] ?? 0)));
    const unmoved = shifted(uncut, total, -1);
    const [atRest, now] = [figure(unmoved), figure(step.state)];

    const gradient = this.meanGradient(figure, accuracy, unmoved, total, atRest, now);
    const shares = pushes.map(({ push }) => dot(gradient, push));
    // What the quadrature missed is spread by size, so that the parts add up exactly.
    const size = sum(shares.map(Math.abs));
    const missed = size > 0 ? (now - atRest - sum(shares)) / size : 0;
    const quotes = pushes
      .map(({ id }, i) => ({
        instrument: id,
        contribution: shares[i] + missed * Math.abs(shares[i]),
      }))
      .filter(({ contribution }) => contribution !== 0)
      .sort(largestFirst);
    const rest = quotes.splice(MOST_QUOTES).map(({ contribution }) => contribution);
    if (rest.length > 0) quotes.push({ instrument: 'others', contribution: sum(rest) });
    return { atRest, now, quotes };
  }

  /** The filter cuts a factor back to its bound, so a push beyond that moves nothing. */
  private withinBounds(figure: Figure): Figure {
    const { lowerBounds } = this.model;
    return (at) => figure(at.map((value, i) => Math.max(value, lowerBounds[i])));
  }

  private bumps({ bump }: Accuracy): number[] {
    const { stationary } = this.model;
    return Array.from(stationary.x, (_, i) => bump * stationary.deviation(i));
  }

  /**
   * Each quote's push on the state, and where the state would be had no factor been cut. A quote
   * with no last close is measured from what the model expected of it.
   */
  private pushes({ state, measurements, expected, P, lastClose }: StepSoFar): {
    pushes: { id: string; push: number[] }[];
    uncut: State;
  } {
    const { linear, nonlinear } = measurements;
    const { lowerBounds } = this.model;
    const isCut = state.some((value, i) => value <= lowerBounds[i]);
    const slopes = this.slopes.of(measurements, state, expected);
    const fromPrior = shifted(state, expected, -1);
    let updated: State = expected;
    const pushes = [...linear, ...nonlinear].flatMap((measurement, m) => {
      const { id, value, variance } = measurement;
      const gain = times(P, slopes[m]).map((entry) => entry / variance);
      const change = value - (lastClose.measured.get(id) ?? predictionOf(measurement, expected));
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

  /** Over the way from `from` to `from + along`, at whose ends the figure is known. */
  private meanGradient(
    figure: Figure,
    accuracy: Accuracy,
    from: State,
    along: State,
    start: number,
    end: number,
  ): State {
    const middle = shifted(from, along, 0.5);
    const here = figure(middle);
    const gradient = this.bumps(accuracy).map(
      (bump, i) => (figure(bumped(middle, i, bump)) - here) / bump,
    );
    const miss = Math.abs(dot(gradient, along) - (end - start));
    const tolerance = accuracy.tolerance * Math.abs(end - start) + ABSOLUTE_TOLERANCE;
    if (!(miss > tolerance) || accuracy.halvings === 0) return gradient;

    const half = along.map((amount) => amount / 2);
    const rest = { ...accuracy, halvings: accuracy.halvings - 1 };
    const first = this.meanGradient(figure, rest, from, half, start, here);
    const second = this.meanGradient(figure, rest, middle, half, here, end);
    return first.map((slope, i) => (slope + second[i]) / 2);
  }
}

/** For so few numbers, a loop is several times quicker than Array.from. */
function copy(numbers: Float64Array): number[] {
  const copied: number[] = [];
  for (const number of numbers) copied.push(number);
  return copied;
}

function largestFirst(a: { contribution: number }, b: { contribution: number }): number {
  return Math.abs(b.contribution) - Math.abs(a.contribution);
}

function times(P: ArrayLike<number>, vector: readonly number[]): number[] {
  return vector.map((_, i) =>
    vector.reduce((total, entry, j) => total + P[i * vector.length + j] * entry, 0),
  );
}
