import { type Curve, CURVE_NAMES } from '../../market/curve.js';
import { formatDay } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import { createModel, type ParameterSet } from '../../models/families.js';
import { type ClimbOptions, maximise, type Point, type Summit } from '../../numerics/scoring.js';
import { afnsSearch, type Pattern } from './afns-search.js';
import { fisherGarchSearch } from './fisher-garch-search.js';
import { withJointLevels } from './joint-levels.js';
import { jointSearch } from './joint-search.js';
import { LikelihoodSurface, type Scores } from './likelihood-surface.js';
import type { Sample } from './sample.js';
import { sampleFit, type SampleFit } from './sample-fit.js';
import { type Estimated, estimatesAt } from './standard-errors.js';
import { swapHestonSearch } from './swap-heston-search.js';
import type { Search } from './unknowns.js';

export interface Calibration extends SampleFit {
  /** The starting set with the estimates and the sample's dates. */
  readonly set: ParameterSet;
  readonly steps: number;
  /** Of rates in decimals. */
  readonly logLikelihood: number;
  readonly startLogLikelihood: number;
  /** How many unknowns the likelihood depends on. */
  readonly freeParameters: number;
  readonly aic: number;
  readonly bic: number;
  /** `interrupted` is the best so far of a search that had further to go. */
  readonly outcome: Summit<unknown>['outcome'] | 'interrupted';
  readonly iterations: number;
  /** The gain in log-likelihood that the slopes still promise. */
  readonly remainingGain: number;
  readonly estimates: readonly Estimated[];
  readonly constraints: readonly string[];
  readonly onBounds: readonly string[];
  /** Left at their starting values, since the likelihood does not depend on them. */
  readonly uninformed: readonly string[];
}

export interface CalibrationOptions extends ClimbOptions {
  /** For AFNS: the entries of KP to estimate, in place of those that are not zero. */
  readonly pattern?: Pattern;
  /** Told at each iteration what would be left if the search went no further. */
  readonly onBestSoFar?: (calibration: Calibration) => void;
}

interface Problem {
  readonly search: Search;
  readonly sample: Sample;
  readonly startLogLikelihood: number;
}

const FEWEST_STEPS = 50;

/** Quasi-maximum likelihood, from a starting set whose zeros stay zero. */
export function calibrate(
  start: ParameterSet,
  sample: Sample,
  options: CalibrationOptions = {},
): Calibration {
  checkSample(start, sample);
  const search = searchFor(start, sample, options.pattern);
  const surface = new LikelihoodSurface(search, sample);
  const first = search.unknowns.map((one) => one.start);
  const startLogLikelihood = surface.value(first);
  if (startLogLikelihood === -Infinity) {
    throw new InputError(
      `the filter diverges on these quotes with ${start.id}: check their units, or start from another set`,
    );
  }

  const problem = { search, sample, startLogLikelihood };
  const summit = maximise(surface, surface.withErrorsWidened(first), {
    mostIterations: options.mostIterations,
    onIteration(point) {
      options.onBestSoFar?.(calibrationAt(problem, point, 'interrupted'));
      options.onIteration?.(point);
    },
  });
  const found = calibrationAt(problem, summit, summit.outcome);
  return found.set.family === 'joint'
    ? { ...found, set: withJointLevels(found.set, sample) }
    : found;
}

function calibrationAt(
  { search, sample, startLogLikelihood }: Problem,
  { x: reached, slopes, value, iterations, remaining }: Point<Scores>,
  outcome: Calibration['outcome'],
): Calibration {
  const { unknowns, constraints } = search;
  const isInformed = (i: number): boolean => slopes.information[i][i] > 0;
  // The search began by widening every error, those of tenors that are never quoted too.
  const x = unknowns.map(({ isError, start }, i) =>
    isError && !isInformed(i) ? start : reached[i],
  );
  const { steps } = sample;
  const [from, to] = [steps[0], steps[steps.length - 1]].map(({ step }) => formatDay(step));
  const set = { ...search.setAt(x), sample: { from, to }, fit: undefined };
  const namesOf = (wanted: (i: number) => boolean): string[] =>
    unknowns.filter((_, i) => wanted(i)).map(({ name }) => name);
  const freeParameters = namesOf(isInformed).length;
  return {
    set,
    steps: steps.length,
    logLikelihood: value,
    startLogLikelihood,
    freeParameters,
    aic: 2 * freeParameters - 2 * value,
    bic: Math.log(steps.length) * freeParameters - 2 * value,
    outcome,
    iterations,
    remainingGain: remaining,
    ...sampleFit(createModel(set), sample),
    estimates: estimatesAt(search, x, slopes),
    constraints,
    onBounds: namesOf(
      (i) => isInformed(i) && [unknowns[i].lower, unknowns[i].upper].includes(x[i]),
    ),
    uninformed: namesOf((i) => !isInformed(i)),
  };
}

function searchFor(start: ParameterSet, sample: Sample, pattern?: Pattern): Search {
  switch (start.family) {
    case 'afns-cv':
    case 'afns-sv':
      return afnsSearch(start, sample, pattern);
    case 'swap-heston':
      return swapHestonSearch(start);
    case 'fisher-garch':
      return fisherGarchSearch(start);
    case 'joint':
      return jointSearch(start, sample);
  }
}

function checkSample(start: ParameterSet, sample: Sample): void {
  const { length } = sample.steps;
  if (length < FEWEST_STEPS) {
    throw new InputError(
      `the sample has ${length} steps with quotes that ${start.id} can use, and estimating needs at least ${FEWEST_STEPS}`,
    );
  }
  const model = createModel(start);
  const { rmseBp } = sampleFit(model, sample);
  // Without options the variance keeps its parameters, and the rest can still be estimated.
  const has = (curve?: Curve): boolean => curve !== undefined && curve in rmseBp;
  const missing = model.needs.find(
    (curve) => curve !== 'option' && !has(curve) && !has(model.standIns?.[curve]),
  );
  if (missing)
    throw new InputError(`${start.id} needs ${CURVE_NAMES[missing]}, and the sample has none`);
}
