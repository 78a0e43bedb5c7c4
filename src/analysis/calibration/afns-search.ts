import type { Curve } from '../../market/curve.js';
import { BASIS_POINT } from '../../market/units.js';
import { type AfnsSet, LEVELS } from '../../models/afns/parameters.js';
import { LEAST_TRADED_ERROR } from '../../models/parameter-set.js';
import { dot } from '../../numerics/vectors.js';
import type { Sample } from './sample.js';
import {
  errorUnknowns,
  LEAST_ERROR_BP,
  positive,
  type Search,
  searchOf,
  unknown,
  type Unknown,
} from './unknowns.js';

type SvSet = Extract<AfnsSet, { family: 'afns-sv' }>;

/** Which entries of KP are estimated. The rest are zero. */
export type Pattern = readonly (readonly boolean[])[];

const LEVEL_NAMES = ['nominal level', 'real level'];
const STATIONARY = 'KP has eigenvalues with positive real parts';
const TYPICAL_DRIFT = 0.005;
/** Keeps a binding Feller condition true once the file's numbers are rounded. */
const LEAST_SLACK = 1e-8;

const isRoot = (set: AfnsSet, factor: number): boolean =>
  set.family === 'afns-sv' && LEVELS.some((level) => level === factor);

/** Every entry of KP that the family allows. */
export function widestPattern(set: AfnsSet): Pattern {
  const mayDriveEachOther = set.family === 'afns-sv' && !isWithoutFeller(set);
  return set.parameters.KP.map((row, i) =>
    row.map((_, j) => !isRoot(set, i) || i === j || (isRoot(set, j) && mayDriveEachOther)),
  );
}

export function afnsSearch(start: AfnsSet, sample: Sample, pattern?: Pattern): Search {
  const { KP, thetaP, sigma, lambda, alphaR } = start.parameters;
  const unknowns: Unknown<AfnsSet>[] = [];
  const add = (...given: Parameters<typeof unknown<AfnsSet>>): number =>
    unknowns.push(unknown(...given));

  KP.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (!(pattern?.[i][j] ?? entry !== 0)) return;
      const range = { size: 0.5, upper: isRoot(start, i) && i !== j ? 0 : Infinity };
      add(`KP[${i}][${j}]`, entry, range, (set, value) => (set.parameters.KP[i][j] = value));
    }),
  );
  thetaP.forEach((mean, i) => {
    if (mean === 0 || isRoot(start, i)) return;
    add(`thetaP[${i}]`, mean, { size: 0.03 }, (set, value) => (set.parameters.thetaP[i] = value));
  });
  sigma.forEach((volatility, i) =>
    add(`sigma[${i}]`, volatility, positive(0.01), (set, to) => (set.parameters.sigma[i] = to)),
  );
  add('lambda', lambda, positive(0.5), (set, value) => (set.parameters.lambda = value));
  if (alphaR !== 0) add('alphaR', alphaR, { size: 0.5 }, (set, to) => (set.parameters.alphaR = to));
  unknowns.push(
    ...errorUnknowns('nominalBp', start.errors.nominalBp, leastErrorBp(sample, 'nominal')),
    ...errorUnknowns('realBp', start.errors.realBp, leastErrorBp(sample, 'real')),
  );

  if (start.family === 'afns-cv') return searchOf<AfnsSet>(start, unknowns, [STATIONARY]);
  return isWithoutFeller(start) ? withoutFeller(start, unknowns) : withFeller(start, unknowns);
}

/** The filter raises the error of a traded quote, so below that the likelihood would be flat. */
function leastErrorBp({ steps }: Sample, curve: Curve): number {
  const hasZeros = steps.some(({ quotes }) =>
    quotes.some(({ instrument }) => instrument.kind === `${curve}-zero`),
  );
  return hasZeros ? LEAST_ERROR_BP : LEAST_TRADED_ERROR / BASIS_POINT;
}

/** Each level's drift at zero under both measures, and the least that Feller's condition allows. */
function driftsOf({ parameters: p }: SvSet): { P: number; Q: number; least: number }[] {
  return LEVELS.map((level, k) => ({
    P: dot(p.KP[level], p.thetaP),
    Q: p.kappaQ * p.thetaQ[k],
    least: p.sigma[level] ** 2 / 2,
  }));
}

/** The paper's second form: a level may touch zero, so its drift there must not depend on the measure. */
function isWithoutFeller(set: SvSet): boolean {
  const drifts = driftsOf(set);
  return (
    drifts.some(({ Q, least }) => Q < least) &&
    drifts.every(({ P, Q }) => Math.abs(P / Q - 1) < 0.02)
  );
}

function withFeller(start: SvSet, shared: readonly Unknown<SvSet>[]): Search {
  const range = { size: TYPICAL_DRIFT, lower: LEAST_SLACK };
  const slacks = driftsOf(start).flatMap(({ P, Q, least }, k) => {
    const drift = ({ parameters }: SvSet, slack: number): number =>
      slack + parameters.sigma[LEVELS[k]] ** 2 / 2;
    const name = `Feller condition of the ${LEVEL_NAMES[k]} under`;
    return [
      unknown<SvSet>(`${name} P`, P - least, range, (set, slack) => {
        set.parameters.thetaP[LEVELS[k]] = drift(set, slack);
      }),
      unknown<SvSet>(`${name} Q`, Q - least, range, (set, slack) => {
        set.parameters.thetaQ[k] = drift(set, slack) / set.parameters.kappaQ;
      }),
    ];
  });
  const constraints = [
    STATIONARY,
    'neither level pulls the other down',
    'both levels meet the Feller condition under P and under Q',
  ];
  return searchOf(start, [...shared, ...slacks], constraints, turnDriftsIntoMeans);
}

function withoutFeller(start: SvSet, shared: readonly Unknown<SvSet>[]): Search {
  const drifts = driftsOf(start).map(({ Q }, k) =>
    unknown<SvSet>(`drift of the ${LEVEL_NAMES[k]}`, Q, positive(TYPICAL_DRIFT), (set, drift) => {
      set.parameters.thetaP[LEVELS[k]] = drift;
      set.parameters.thetaQ[k] = drift / set.parameters.kappaQ;
    }),
  );
  const constraints = [
    STATIONARY,
    "no Feller condition: each level's drift at zero is the same under P and Q",
  ];
  return searchOf(start, [...shared, ...drifts], constraints, turnDriftsIntoMeans);
}

/** The unknowns leave each level's drift at zero, b, in its place in thetaP. This solves K·θ = b. */
function turnDriftsIntoMeans({ parameters: { KP, thetaP } }: SvSet): void {
  const [N, R] = LEVELS;
  const determinant = KP[N][N] * KP[R][R] - KP[N][R] * KP[R][N];
  [thetaP[N], thetaP[R]] = [
    (KP[R][R] * thetaP[N] - KP[N][R] * thetaP[R]) / determinant,
    (KP[N][N] * thetaP[R] - KP[R][N] * thetaP[N]) / determinant,
  ];
}
