import { Matrix } from 'ml-matrix';
import {
  type FisherGarchParameters,
  leastVariance,
  WEEKS_PER_YEAR,
} from '../../models/fisher-garch/parameters.js';
import type { State } from '../../numerics/affine.js';
import type { Random } from '../../numerics/random.js';
import { fillWithNormals } from './ziggurat.js';

/** Weekly dynamics under the real-world measure, and the state (R, μ, h) that they start from. */
export interface Outlook {
  readonly parameters: FisherGarchParameters;
  readonly state: State;
}

/**
 * One path of rates and inflation, a year at a time. R, μ and their sums over a year are jointly
 * normal, so 52 weeks of them are one exact draw. Only the index's GARCH shock goes week by week.
 */
export class Economy {
  /** Σ(R + μ) so far. */
  logInterest = 0;
  logIndex = 0;

  /** R − θ, μ − ν and h. */
  private realGap = 0;
  private inflationGap = 0;
  private variance = 0;
  /** For R − θ, μ − ν and their sums: the loadings on last year's two gaps and on four normals. */
  private readonly loadings: Float64Array;
  private readonly year = new Float64Array(4);
  private readonly yearlyShocks = new Float64Array(4);
  private readonly weeklyShocks = new Float64Array(WEEKS_PER_YEAR);

  /** With no `indexShocks` the index is not needed, and follows expected inflation. */
  constructor(
    private readonly outlook: Outlook,
    private readonly rateShocks: Random,
    private readonly indexShocks?: Random,
  ) {
    this.loadings = Float64Array.from(yearlyLoadings(outlook.parameters).flat());
  }

  restart(): void {
    const { parameters, state } = this.outlook;
    this.realGap = state[0] - parameters.theta;
    this.inflationGap = state[1] - parameters.nu;
    this.variance = state[2];
    this.logInterest = this.logIndex = 0;
  }

  advanceYear(): void {
    const { loadings, year, yearlyShocks, indexShocks, realGap, inflationGap } = this;
    const { theta, nu, w } = this.outlook.parameters;
    fillWithNormals(this.rateShocks, yearlyShocks);
    for (let i = 0; i < 4; i++) {
      let value = loadings[6 * i] * realGap + loadings[6 * i + 1] * inflationGap;
      for (let j = 0; j <= i; j++) value += loadings[6 * i + 2 + j] * yearlyShocks[j];
      year[i] = value;
    }
    this.realGap = year[0];
    this.inflationGap = year[1];
    const expectedGrowth = year[3] + WEEKS_PER_YEAR * nu;
    this.logInterest += year[2] + WEEKS_PER_YEAR * theta + expectedGrowth;
    this.logIndex += expectedGrowth + (indexShocks && w > 0 ? this.surprises(indexShocks) : 0);
  }

  // Σ(−h/2 + √h·ε), with h′ = w + b(h − w) + a(ε² − 1 − 2c·√h·ε)
  private surprises(random: Random): number {
    const { parameters } = this.outlook;
    const { w, a, b, c } = parameters;
    const least = leastVariance(parameters);
    const intercept = w * (1 - b) - a;
    let h = this.variance;
    let total = 0;
    const shocks = this.weeklyShocks;
    fillWithNormals(random, shocks);
    for (let week = 0; week < shocks.length; week++) {
      const shock = shocks[week];
      const root = Math.sqrt(h);
      total += root * shock - h / 2;
      h = intercept + a * shock * shock + b * h - 2 * a * c * shock * root;
      if (h < least) h = least;
    }
    this.variance = h;
    return total;
  }
}

function yearlyLoadings({ kappa, sigma, beta, gamma, rho }: FisherGarchParameters): number[][] {
  const F = new Matrix([
    [kappa, 0, 0, 0],
    [0, beta, 0, 0],
    [kappa, 0, 1, 0],
    [0, beta, 0, 1],
  ]);
  const [onReal, onInflation] = [
    [sigma, 0],
    [rho * gamma, Math.sqrt(1 - rho * rho) * gamma],
  ];
  const G = new Matrix([onReal, onInflation, onReal, onInflation]);
  let [mean, covariance] = [Matrix.eye(4), Matrix.zeros(4, 4)];
  for (let week = 0; week < WEEKS_PER_YEAR; week++) {
    mean = F.mmul(mean);
    covariance = F.mmul(covariance).mmul(F.transpose()).add(G.mmul(G.transpose()));
  }
  return lowerRoot(covariance).map((row, i) => [mean.get(i, 0), mean.get(i, 1), ...row]);
}

/** Cholesky's factor, allowing for the factors that a simpler assumption holds still. */
function lowerRoot(covariance: Matrix): number[][] {
  const L = Matrix.zeros(4, 4).to2DArray();
  for (let j = 0; j < 4; j++) {
    const left = (i: number): number =>
      L[j].slice(0, j).reduce((rest, entry, k) => rest - entry * L[i][k], covariance.get(i, j));
    const pivot = left(j);
    if (pivot <= 1e-12 * covariance.get(j, j)) continue;
    for (let i = j; i < 4; i++) L[i][j] = left(i) / Math.sqrt(pivot);
  }
  return L;
}
