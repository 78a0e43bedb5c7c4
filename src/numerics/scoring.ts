import { maximiseQuadratic, type Rows } from './box-quadratic.js';
import { dot } from './vectors.js';

export interface Slopes {
  readonly gradient: readonly number[];
  /** Stands for minus the Hessian. A coordinate with none is left where it is. */
  readonly information: Rows;
}

/** A log-likelihood within a box. Its slopes cost many times what its value does. */
export interface Surface<Found extends Slopes = Slopes> {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** How far each coordinate may go in one step. Far from the top, the slopes mislead. */
  reach(x: readonly number[]): readonly number[];
  /** −Infinity where the point is not allowed. */
  value(x: readonly number[]): number;
  slopes(x: readonly number[]): Found;
}

export interface Climb {
  readonly iterations: number;
  readonly value: number;
  /** What a full scoring step promises: how far the top still seems to be. */
  readonly remaining: number;
}

/** The highest point so far. */
export interface Point<Found> extends Climb {
  readonly x: readonly number[];
  readonly slopes: Found;
}

export interface Summit<Found> extends Point<Found> {
  /** `stalled`: the slopes promise more, but no step gains it. */
  readonly outcome: 'converged' | 'stalled' | 'out-of-iterations';
}

export interface ClimbOptions<Reached = Climb> {
  readonly mostIterations?: number;
  readonly onIteration?: (reached: Reached) => void;
}

/** A gain this small moves no estimate by more than a tenth of its standard error. */
export const CONVERGED_GAIN = 0.005;
export const MOST_ITERATIONS = 300;
const LEAST_DAMPING = 1e-9;
const MOST_DAMPING = 1e6;
const LEAST_PROGRESS = 2e-5;
const SECANTS_KEPT = 8;

interface Secant {
  readonly move: readonly number[];
  /** The fall in the gradient over that move. */
  readonly fall: readonly number[];
}

interface Trial {
  readonly x: readonly number[];
  readonly value: number;
  readonly damping: number;
}

/**
 * Fisher's scoring with Marquardt's damping. Where the model is wrong the information is not the
 * curvature, and scoring crawls; so each step is also tried with BFGS corrections from the last few.
 */
export function maximise<Found extends Slopes>(
  surface: Surface<Found>,
  start: readonly number[],
  { mostIterations = MOST_ITERATIONS, onIteration }: ClimbOptions<Point<Found>> = {},
): Summit<Found> {
  let here: Trial = { x: start, value: surface.value(start), damping: 1e-3 };
  let slopes = surface.slopes(start);
  let secants: Secant[] = [];

  for (let iterations = 0; ; iterations++) {
    const { x, value } = here;
    const { gradient, information } = slopes;
    const remaining = stepFrom(surface, x, slopes, information, LEAST_DAMPING)?.gain ?? Infinity;
    const climb = { iterations, value, remaining, x, slopes };
    onIteration?.(climb);
    if (remaining < CONVERGED_GAIN) return { ...climb, outcome: 'converged' };
    if (iterations >= mostIterations) return { ...climb, outcome: 'out-of-iterations' };

    const corrected = secants.length > 0 ? [secants.reduce(withSecant, information)] : [];
    const next = bestStep(surface, here, slopes, [information, ...corrected]);
    if (!next) return { ...climb, outcome: 'stalled' };
    here = next;
    slopes = surface.slopes(next.x);
    const secant = {
      move: next.x.map((to, i) => to - x[i]),
      fall: slopes.gradient.map((to, i) => gradient[i] - to),
    };
    secants = [...secants, secant].slice(-SECANTS_KEPT);
  }
}

/** Values are cheap, so several dampings are tried, and heavier ones until one gains. */
function bestStep(
  surface: Surface,
  here: Trial,
  slopes: Slopes,
  curvatures: readonly Rows[],
): Trial | undefined {
  const reach = surface.reach(here.x);
  const box = {
    lower: surface.lower.map((bound, i) => Math.max(bound, here.x[i] - reach[i])),
    upper: surface.upper.map((bound, i) => Math.min(bound, here.x[i] + reach[i])),
  };
  let best: Trial | undefined;
  const lightest = Math.max(LEAST_DAMPING, here.damping / 30);
  for (let damping = lightest; damping < MOST_DAMPING; damping *= 6) {
    const before = best;
    for (const curvature of curvatures) {
      const x = stepFrom(box, here.x, slopes, curvature, damping)?.x;
      const value = x ? surface.value(x) : -Infinity;
      if (x && value > (best?.value ?? here.value + LEAST_PROGRESS)) best = { x, value, damping };
    }
    if (best && best === before) break;
  }
  return (
    best ??
    (lightest > LEAST_DAMPING
      ? bestStep(surface, { ...here, damping: 0 }, slopes, curvatures)
      : undefined)
  );
}

function stepFrom(
  { lower, upper }: Pick<Surface, 'lower' | 'upper'>,
  x: readonly number[],
  { gradient, information }: Slopes,
  curvature: Rows,
  damping: number,
): { x: number[]; gain: number } | undefined {
  // In these units every coordinate has an information of one.
  const units = x.map((_, i) => (information[i][i] > 0 ? information[i][i] ** -0.5 : 0));
  const g = gradient.map((slope, i) => slope * units[i]);
  const B = curvature.map((row, i) =>
    row.map((entry, j) => entry * units[i] * units[j] + (i === j ? damping : 0)),
  );
  const [low, high] = [lower, upper].map((bounds) =>
    bounds.map((bound, i) => (units[i] > 0 ? (bound - x[i]) / units[i] : 0)),
  );
  const s = maximiseQuadratic(g, B, low, high);
  if (!s) return undefined;
  const reached = x.map((from, i) => {
    if (s[i] === 0) return from;
    return s[i] <= low[i] ? lower[i] : s[i] >= high[i] ? upper[i] : from + s[i] * units[i];
  });
  const Bs = B.map((row) => dot(row, s));
  return { x: reached, gain: dot(g, s) - dot(s, Bs) / 2 };
}

// B ← B − Bs·(Bs)ᵀ/(sᵀBs) + y·yᵀ/(sᵀy), with Powell's blend of y to keep B positive definite.
function withSecant(B: Rows, { move, fall }: Secant): Rows {
  const Bs = B.map((row) => dot(row, move));
  const expected = dot(move, Bs);
  if (!(expected > 0)) return B;
  const seen = dot(move, fall);
  const weight = seen >= 0.1 * expected ? 1 : (0.9 * expected) / (expected - seen);
  const y = fall.map((entry, i) => weight * entry + (1 - weight) * Bs[i]);
  const sy = dot(move, y);
  return B.map((row, i) =>
    row.map((entry, j) => entry - (Bs[i] * Bs[j]) / expected + (y[i] * y[j]) / sy),
  );
}
