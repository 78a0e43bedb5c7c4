import type { Month } from '../../market/dates.js';
import { formatTenor, parseTenor } from '../../market/instrument.js';
import { createModel } from '../../models/families.js';
import type { JointParameters, JointSet } from '../../models/joint/parameters.js';
import { INDEX, INFLATION, VARIANCE_MARKS } from '../../models/joint/state.js';
import { tenorCurve } from '../../models/parameter-set.js';
import { quotedTimeValues, SmilePricer, strikesPct } from '../../monitor/joint/tail-marks.js';
import { curvesIn } from '../../monitor/coverage.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { dot } from '../../numerics/vectors.js';
import { maximise, type Slopes } from '../../numerics/scoring.js';
import { mean, median, rootMeanSquare, sum } from '../../numerics/statistics.js';
import type { QuotedSmile } from '../../pricing/market-smile.js';
import { filterThrough, type Sample } from './sample.js';

type Tails = JointParameters['tails'];

/** One tenor's options on one day, with that day's state and no marks. */
interface Observed {
  readonly state: State;
  readonly smile: QuotedSmile;
}

const RUN_MONTHS = 6;
const LEAST_NOISE = 1e-4;
const FEWEST_PRINTS = 36;
const LIQUIDITY_YEARS = 5;
/** Fewer than this say nothing of what is usual. */
const FEWEST_QUOTES = 12;
/** The tails are fitted where TIPS are struck. */
const FARTHEST_STRIKE_PCT = 1.001;
const NUDGE = 1e-4;
const LEAST_VALUE = 1e-7;
const BOUNDS = { scale: [0.02, 50], jumpsPerYear: [1e-4, 0.5], jumpSd: [0.005, 0.15] } as const;

/**
 * Sets three things that the likelihood gets wrong or cannot see. Each keeps its value where the
 * sample has too little to go on.
 *
 * - The index's own noise, from the CPI's surprises.
 * - The usual liquidity: the median of that measured by swaps of five years or more.
 * - The priced tails: those that reprice the options struck near 0%, on average.
 */
export function withJointLevels(set: JointSet, sample: Sample): JointSet {
  const levelled = structuredClone(set);
  const { parameters } = levelled;
  const surprises = printSurprises(set, sample);
  if (surprises.length >= FEWEST_PRINTS) parameters.sigma[INDEX] = yearlyNoise(surprises);

  const model = createModel(levelled);
  const premiums: number[] = [];
  const observed: Observed[] = [];
  filterThrough(model, sample, ({ state, fitted = state, quotes, measurements }) => {
    for (const { instrument } of curvesIn(measurements).includes('real') ? quotes : []) {
      if (instrument.kind !== 'inflation-swap' || instrument.years < LIQUIDITY_YEARS) continue;
      premiums.push(evaluate(model.liquidity?.(instrument.years) ?? [], fitted) / instrument.years);
    }
    const unmarked = [...fitted].fill(0, VARIANCE_MARKS);
    for (const smile of measurements.optionSmiles ?? []) {
      const strikes = strikesPct(smile);
      const points = smile.points.filter((_, k) => Math.abs(strikes[k]) < FARTHEST_STRIKE_PCT);
      if (points.length > 0) observed.push({ state: unmarked, smile: { ...smile, points } });
    }
  });
  if (premiums.length >= FEWEST_QUOTES) parameters.liquidity.usual = median(premiums);
  if (observed.length >= FEWEST_QUOTES) parameters.tails = fittedTails(levelled, observed);
  return levelled;
}

/** Each month's seasonally adjusted growth, less what the model expected at the print before it. */
function printSurprises(set: JointSet, sample: Sample): number[] {
  const surprises: number[] = [];
  let last: { month: Month; expected: number } | undefined;
  filterThrough(
    createModel(set),
    sample,
    ({
      state,
      bonds: {
        on: { projection },
      },
    }) => {
      if (!projection || projection.latest === last?.month) return;
      const month = projection.latest;
      const growth = projection.adjustedGrowthTo(month) - projection.adjustedGrowthTo(month - 1);
      if (last?.month === month - 1) surprises.push(growth - last.expected);
      last = { month, expected: sum(INFLATION.map((k) => state[k])) / 12 };
    },
  );
  return surprises;
}

/**
 * One surprise tends to be followed by another like it, so a year of them is wider than twelve
 * independent months would be. Sums over half a year take that in, where the likelihood does not.
 */
function yearlyNoise(surprises: readonly number[]): number {
  const sums = surprises
    .slice(RUN_MONTHS - 1)
    .map((_, i) => sum(surprises.slice(i, i + RUN_MONTHS)));
  return Math.max(LEAST_NOISE, rootMeanSquare(sums) * Math.sqrt(12 / RUN_MONTHS));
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

  // The set's own scales stand at tenors longer than any that is quoted.
  const longer = Object.entries(set.parameters.tails.varianceScale).filter(
    ([tenor]) => (parseTenor(tenor) ?? 0) > Math.max(...tenors),
  );
  const tailsAt = ([jumpsPerYear, jumpSd, ...scales]: readonly number[]): Tails => ({
    varianceScale: Object.fromEntries([
      ...tenors.map((T, i) => [formatTenor(T), Math.exp(scales[i])] as const),
      ...longer,
    ]),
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
