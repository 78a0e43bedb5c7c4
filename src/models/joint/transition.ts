import { Estimate } from '../../filters/estimate.js';
import { DAYS_PER_YEAR } from '../../market/dates.js';
import { memoised } from '../../numerics/memo.js';
import { gaussLegendre } from '../../numerics/quadrature.js';
import { bilinear } from '../../numerics/vectors.js';
import { sum } from '../../numerics/statistics.js';
import { covarianceOf, type JointParameters, SHOCKS } from './parameters.js';
import { FACTORS, faded, INDEX, INFLATION, LEAD_YEARS, LIQUIDITY } from './state.js';

/** x′ = θ + keep∘(x − θ), and the index also gains `gain` and `shares` of the inflation factors. */
interface Propagator {
  readonly keep: readonly number[];
  readonly shares: readonly number[];
  readonly gain: number;
  readonly noise: Float64Array;
}

const OVER_DAYS = gaussLegendre(3);
const OVER_YEARS = gaussLegendre(24);

/**
 * How the factors move in the real world:
 *   dx_i = κ_i(θ_i − x_i)dt + σ_i dW_i,   d(index) = (trend + gap − σ²/2)dt + σ dW.
 * Liquidity only fades here. The monitor lets it move on the steps when swaps measure it.
 */
export class JointTransition {
  private readonly covariance: number[][];
  private readonly propagatorOver = memoised((days: number) => this.propagator(days), 256);

  constructor(private readonly p: JointParameters) {
    this.covariance = covarianceOf(p);
  }

  stationary(): Estimate {
    const { kappaP, thetaP, liquidity } = this.p;
    const estimate = new Estimate(FACTORS);
    const { x, P } = estimate;
    x.set(thetaP);
    kappaP.forEach((first, i) =>
      kappaP.forEach(
        (second, j) => (P[i * FACTORS + j] = this.covariance[i][j] / (first + second)),
      ),
    );
    x[INDEX] = LEAD_YEARS * sum(INFLATION.map((i) => thetaP[i]));
    P[INDEX * (FACTORS + 1)] = LEAD_YEARS * this.covariance[INDEX][INDEX];
    for (const i of LIQUIDITY) P[i * (FACTORS + 1)] = liquidity.stepSd ** 2;
    return estimate;
  }

  advance({ x, P }: Estimate, days: number): void {
    const { keep, shares, gain, noise } = this.propagatorOver(days);
    const { thetaP } = this.p;
    x[INDEX] += gain;
    for (const k of INFLATION) x[INDEX] += shares[k] * x[k];
    for (let i = 0; i < INDEX; i++) x[i] = thetaP[i] + keep[i] * (x[i] - thetaP[i]);
    for (const i of LIQUIDITY) x[i] *= keep[i];

    // P′ = F·P·Fᵀ + Q, where F is diagonal but for the index's row.
    const n = FACTORS;
    for (const k of INFLATION)
      for (let j = 0; j < n; j++) P[INDEX * n + j] += shares[k] * P[k * n + j];
    for (const k of INFLATION)
      for (let i = 0; i < n; i++) P[i * n + INDEX] += shares[k] * P[i * n + k];
    for (let i = 0; i < n; i++) {
      for (let j = i; j < n; j++) {
        P[j * n + i] = P[i * n + j] = keep[i] * keep[j] * P[i * n + j] + noise[i * n + j];
      }
    }
  }

  private propagator(days: number): Propagator {
    const { kappaP, thetaP, liquidity } = this.p;
    const { covariance } = this;
    const years = days / DAYS_PER_YEAR;
    const noise = new Float64Array(FACTORS * FACTORS);
    for (const { at, weight } of days <= 14 ? OVER_DAYS : OVER_YEARS) {
      // What is left, in each factor, of the shocks that came this long before the end.
      const ago = at * years;
      const left = Array.from({ length: SHOCKS }, (_, i) => {
        const row = new Array<number>(SHOCKS).fill(0);
        row[i] = i === INDEX ? 1 : Math.exp(-kappaP[i] * ago);
        if (i === INDEX) for (const k of INFLATION) row[k] = faded(kappaP[k], ago);
        return row;
      });
      for (let i = 0; i < SHOCKS; i++) {
        for (let j = i; j < SHOCKS; j++) {
          noise[i * FACTORS + j] += weight * years * bilinear(left[i], covariance, left[j]);
        }
      }
    }
    const shares = kappaP.map((speed) => faded(speed, years));
    return {
      keep: [...kappaP, 0, liquidity.fade, liquidity.fade].map((speed) => Math.exp(-speed * years)),
      shares,
      gain:
        sum(INFLATION.map((k) => (years - shares[k]) * thetaP[k])) -
        (years * covariance[INDEX][INDEX]) / 2,
      noise,
    };
  }
}
