import { formatTenor } from '../../market/instrument.js';
import { createModel } from '../../models/families.js';
import type { JointParameters, JointSet } from '../../models/joint/parameters.js';
import { VARIANCE_MARKS } from '../../models/joint/state.js';
import { tenorCurve } from '../../models/parameter-set.js';
import { quotedTimeValues, SmilePricer, strikesPct } from '../../monitor/joint/tail-marks.js';
import { curvesIn } from '../../monitor/coverage.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { dot } from '../../numerics/box-quadratic.js';
import { maximise, type Slopes } from '../../numerics/scoring.js';
import { mean, median, sum } from '../../numerics/statistics.js';
import type { QuotedSmile } from '../../pricing/market-smile.js';
import { filterThrough, type Sample } from './sample.js';

type Tails = JointParameters['tails'];

/** One tenor's options on one day, with that day's state and no marks. */
interface Observed {
  readonly state: State;
  readonly smile: QuotedSmile;
}

const LIQUIDITY_TENORS = [5, 10];
/** Fewer steps than this say nothing of what is usual. */
const FEWEST_STEPS = 12;
/** The tails are fitted where TIPS are struck. */
const FARTHEST_STRIKE_PCT = 1.001;
const NUDGE = 1e-4;
const LEAST_VALUE = 1e-7;
const BOUNDS = { scale: [0.02, 50], jumpsPerYear: [1e-4, 0.5], jumpSd: [0.005, 0.15] } as const;

/**
 * Sets the two things that the likelihood is blind to. The usual liquidity is the median of that
 * measured where swaps and TIPS were both quoted. The priced tails are those that reprice the
 * options struck near 0%, on average. Without such quotes, the set keeps what it had.
 */
export function withJointLevels(set: JointSet, sample: Sample): JointSet {
  const model = createModel(set);
  const premiums: number[] = [];
  const observed: Observed[] = [];
  filterThrough(model, sample, ({ state, fitted = state, measurements }) => {
    const curves = curvesIn(measurements);
    if (curves.includes('swap') && curves.includes('real')) {
      premiums.push(
        mean(LIQUIDITY_TENORS.map((T) => evaluate(model.liquidity?.(T) ?? [], fitted) / T)),
      );
    }
    const unmarked = [...fitted].fill(0, VARIANCE_MARKS);
    for (const smile of measurements.optionSmiles ?? []) {
      const strikes = strikesPct(smile);
      const points = smile.points.filter((_, k) => Math.abs(strikes[k]) < FARTHEST_STRIKE_PCT);
      if (points.length > 0) observed.push({ state: unmarked, smile: { ...smile, points } });
    }
  });
  const levelled = structuredClone(set);
  if (premiums.length >= FEWEST_STEPS) levelled.parameters.liquidity.usual = median(premiums);
  if (observed.length >= FEWEST_STEPS) levelled.parameters.tails = fittedTails(set, observed);
  return levelled;
}

/**
 * Maximises Σ (quoted·ln model − model)/usual, where `usual` is the mean quote at that tenor and
 * strike. This is Poisson's quasi-likelihood, which matches mean prices where least squares on
 * logarithms would leave them too low.
 */
function fittedTails(set: JointSet, observed: readonly Observed[]): Tails {
  const tenors = [...new Set(observed.map(({ smile }) => smile.years))].sort((a, b) => a - b);
  const quoted = observed.flatMap(({ smile }) => quotedTimeValues(smile));
  const labels = observed.flatMap(({ smile }) =>
    strikesPct(smile).map((pct) => `${smile.years} ${Math.round(4 * pct)}`),
  );
  const usual = new Map(
    [...new Set(labels)].map((label) => [
      label,
      mean(quoted.filter((_, k) => labels[k] === label)),
    ]),
  );
  const weights = labels.map((label) => 1 / (usual.get(label) ?? NaN));

  const tailsAt = ([jumpsPerYear, jumpSd, ...scales]: readonly number[]): Tails => ({
    varianceScale: Object.fromEntries(tenors.map((T, i) => [formatTenor(T), Math.exp(scales[i])])),
    jumpsPerYear: Math.exp(jumpsPerYear),
    jumpSd: Math.exp(jumpSd),
  });
  const valuesAt = (x: readonly number[]): number[] => {
    const parameters = { ...set.parameters, tails: tailsAt(x) };
    const pricer = new SmilePricer(createModel({ ...set, parameters }));
    return observed
      .flatMap(({ state, smile }) => pricer.timeValues(state, smile))
      .map((value) => value + LEAST_VALUE);
  };
  const slopes = (x: readonly number[]): Slopes => {
    const values = valuesAt(x);
    const loadings = x.map((at, i) =>
      valuesAt(x.with(i, at + NUDGE)).map((moved, k) => Math.log(moved / values[k]) / NUDGE),
    );
    const misses = values.map((value, k) => weights[k] * (quoted[k] - value));
    const weighted = loadings.map((row) =>
      row.map((loading, k) => weights[k] * values[k] * loading),
    );
    return {
      gradient: loadings.map((row) => dot(row, misses)),
      information: loadings.map((row) => weighted.map((other) => dot(row, other))),
    };
  };

  const { tails } = set.parameters;
  const bounds = [BOUNDS.jumpsPerYear, BOUNDS.jumpSd, ...tenors.map(() => BOUNDS.scale)];
  const start = [tails.jumpsPerYear, tails.jumpSd, ...tenors.map(tenorCurve(tails.varianceScale))];
  const summit = maximise(
    {
      lower: bounds.map(([lower]) => Math.log(lower)),
      upper: bounds.map(([, upper]) => Math.log(upper)),
      reach: (x) => x.map(() => 1),
      value: (x) =>
        sum(valuesAt(x).map((value, k) => weights[k] * (quoted[k] * Math.log(value) - value))),
      slopes,
    },
    start.map((value, i) => Math.log(Math.min(bounds[i][1], Math.max(bounds[i][0], value)))),
  );
  return tailsAt(summit.x);
}
