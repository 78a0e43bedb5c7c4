import type { ParameterSet } from '../../models/families.js';

/** A normal belief about an unknown, which counts as one more observation. */
export interface Prior {
  readonly mean: number;
  readonly sd: number;
}

/** One coordinate of a search. Every constraint but stationarity is a bound on one of them. */
export interface Unknown<Set = ParameterSet> {
  /** The key in the parameter file, or the condition whose slack this is. */
  readonly name: string;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  /** A typical magnitude. */
  readonly size: number;
  readonly isError: boolean;
  readonly prior?: Prior;
  /** Writes it into a set that already holds the unknowns before it. */
  write(set: Set, value: number): void;
}

export interface Search {
  readonly unknowns: readonly Omit<Unknown, 'write'>[];
  /** The constraints, in words. */
  readonly constraints: readonly string[];
  setAt(x: readonly number[]): ParameterSet;
}

export interface Range {
  readonly size: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly isError?: boolean;
  readonly prior?: Prior;
}

/** Stands for the papers' exact quotes, which no filter can take as exact. */
export const LEAST_ERROR_BP = 0.1;
const TYPICAL_ERROR_BP = 5;

export function unknown<Set>(
  name: string,
  start: number,
  { size, lower = -Infinity, upper = Infinity, isError = false, prior }: Range,
  write: Unknown<Set>['write'],
): Unknown<Set> {
  return {
    name,
    start: Math.min(upper, Math.max(lower, start)),
    lower,
    upper,
    size,
    isError,
    prior,
    write,
  };
}

export function positive(size: number): Range {
  return { size, lower: 1e-4 * size };
}

/** One unknown for each of a set's named `parameters`, but for those that are zero and stay so. */
export function namedUnknowns<Key extends string>(
  given: Readonly<Record<NoInfer<Key>, number>>,
  ranges: Readonly<Record<Key, Range>>,
): Unknown<{ parameters: Record<Key, number> }>[] {
  return (Object.keys(ranges) as Key[])
    .filter((key) => given[key] !== 0)
    .map((key) =>
      unknown(key, given[key], ranges[key], (set, value) => (set.parameters[key] = value)),
    );
}

/** Errors by tenor, searched as variances: unlike a deviation, a variance still has a slope at zero. */
export function errorUnknowns<Key extends string>(
  key: Key,
  given: Readonly<Record<string, number>> = {},
  leastBp = LEAST_ERROR_BP,
): Unknown<{ errors: { [name in Key]?: Record<string, number> } }>[] {
  const range = { size: TYPICAL_ERROR_BP ** 2, lower: leastBp ** 2, isError: true };
  return Object.entries(given).map(([tenor, bp]) =>
    unknown(`${key}.${tenor}`, bp * bp, range, ({ errors }, variance) => {
      const curve = errors[key];
      if (curve) curve[tenor] = Math.sqrt(variance);
    }),
  );
}

export function searchOf<Set extends ParameterSet>(
  start: Set,
  unknowns: readonly Unknown<Set>[],
  constraints: readonly string[],
  complete?: (set: Set) => void,
): Search {
  return {
    unknowns,
    constraints,
    setAt(x) {
      const set = structuredClone(start);
      unknowns.forEach((one, i) => one.write(set, x[i]));
      complete?.(set);
      return set;
    },
  };
}
