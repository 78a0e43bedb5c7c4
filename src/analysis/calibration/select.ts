import { InputError } from '../../market/input-error.js';
import { type AfnsSet, isAfns } from '../../models/afns/parameters.js';
import { type ParameterSet, parameterSetSchema } from '../../models/families.js';
import type { Climb } from '../../numerics/scoring.js';
import { normalCdf } from '../../numerics/normal.js';
import { type Pattern, widestPattern } from './afns-search.js';
import { calibrate, type Calibration, type CalibrationOptions } from './calibrate.js';
import type { Sample } from './sample.js';

/** One rung on the way from the full KP to a diagonal one. */
export interface Specification {
  /** The entry set to zero on top of those before it. */
  readonly dropped?: string;
  /** Of the likelihood-ratio test against the specification before. */
  readonly pValue?: number;
  readonly calibration: Calibration;
}

export interface Selection {
  readonly specifications: readonly Specification[];
  /** The one with the least BIC. */
  readonly chosen: Specification;
}

export interface SelectionOptions extends Pick<
  CalibrationOptions,
  'mostIterations' | 'onBestSoFar'
> {
  readonly onIteration?: (climb: Climb, done: number, total: number) => void;
}

/** Christensen, Lopez and Rudebusch's search: drop the least significant entry, and estimate again. */
export function selectSpecification(
  start: ParameterSet,
  sample: Sample,
  { mostIterations, onIteration, onBestSoFar }: SelectionOptions = {},
): Selection {
  if (!isAfns(start)) {
    throw new InputError(`--select searches the matrix KP of an AFNS model; ${start.id} has none`);
  }
  let pattern = widestPattern(start);
  const total = 1 + offDiagonal(pattern).length;
  const specifications: Specification[] = [];
  let [from, dropped]: [AfnsSet, string?] = [start];
  const bestOf = (latest: Calibration): Calibration => ({
    ...leastBic([...specifications, { calibration: latest }]).calibration,
    outcome: 'interrupted',
  });

  for (;;) {
    const calibration = calibrate(from, sample, {
      pattern,
      mostIterations,
      onIteration: (climb) => onIteration?.(climb, specifications.length, total),
      onBestSoFar: onBestSoFar && ((latest) => onBestSoFar(bestOf(latest))),
    });
    const before = specifications.at(-1)?.calibration.logLikelihood;
    const ratio = before && Math.max(0, 2 * (before - calibration.logLikelihood));
    const pValue = ratio === undefined ? undefined : 2 * normalCdf(-Math.sqrt(ratio));
    specifications.push({ dropped, pValue, calibration });

    const weakest = offDiagonal(pattern)
      .map((entry) => ({ ...entry, t: significance(calibration, entry.name) }))
      .sort((a, b) => a.t - b.t)
      .at(0);
    if (!weakest || !isAfns(calibration.set)) break;
    pattern = pattern.with(weakest.i, pattern[weakest.i].with(weakest.j, false));
    from = restricted(calibration.set, pattern);
    dropped = weakest.name;
  }
  return { specifications, chosen: leastBic(specifications) };
}

function leastBic(specifications: readonly Specification[]): Specification {
  return specifications.reduce((a, b) => (b.calibration.bic < a.calibration.bic ? b : a));
}

function offDiagonal(pattern: Pattern): { i: number; j: number; name: string }[] {
  return pattern.flatMap((row, i) =>
    row.flatMap((isFree, j) => (isFree && i !== j ? [{ i, j, name: `KP[${i}][${j}]` }] : [])),
  );
}

function significance({ estimates }: Calibration, name: string): number {
  const { value = 0, standardError = Infinity } = estimates.find((one) => one.name === name) ?? {};
  return Math.abs(value) / standardError;
}

/** Losing an entry can leave KP explosive. The search then starts from its diagonal. */
function restricted(set: AfnsSet, pattern: Pattern): AfnsSet {
  const changed = (entryOf: (entry: number, i: number, j: number) => number): AfnsSet => {
    const copy = structuredClone(set);
    copy.parameters.KP = set.parameters.KP.map((row, i) => row.map((k, j) => entryOf(k, i, j)));
    return copy;
  };
  const cut = changed((entry, i, j) => (pattern[i][j] ? entry : 0));
  if (parameterSetSchema.safeParse(cut).success) return cut;
  return changed((entry, i, j) => (i === j ? Math.max(Math.abs(entry), 0.1) : 0));
}
