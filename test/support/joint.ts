import { CholeskyDecomposition } from 'ml-matrix';
import { formatDay } from '../../src/market/dates.js';
import { day } from './monitors.js';

export const JOINT = 'joint/us-2026';

/** The log index above its trend, January first. */
export const SEASON = [-7, -4, 1, 3, 4, 5, 3, 3, 3, 0, -4, -7].map((tenths) => tenths / 1000);
export const seasonalCpi = (month) =>
  200 * Math.exp((0.024 * (month - 24_180)) / 12 + SEASON[month % 12]);

/** Made-up CPI from 2012 to a month, growing at 2.4% with the seasons above. */
export function cpiThrough(year, monthOfYear) {
  return Array.from({ length: 12 * (year - 2012) + monthOfYear }, (_, i) => ({
    month: 12 * 2012 + i,
    value: Number(seasonalCpi(12 * 2012 + i).toFixed(3)),
  }));
}

export const PAR_YIELDS = {
  'nominal-par:6m': 4.0,
  'nominal-par:2y': 3.9,
  'nominal-par:5y': 4.0,
  'nominal-par:7y': 4.12,
  'nominal-par:10y': 4.28,
  'real-par:5y': 1.75,
  'real-par:7y': 1.87,
  'real-par:10y': 2.0,
};
export const SWAPS = {
  'inflation-swap:2y': 2.45,
  'inflation-swap:5y': 2.5,
  'inflation-swap:10y': 2.55,
};

export function weekdaysFrom(first, count) {
  const dates = [];
  for (let at = day(first); dates.length < count; at++) {
    if (new Date(at * 86_400_000).getUTCDay() % 6 !== 0) dates.push(formatDay(at));
  }
  return dates;
}

/**
 * The joint model's equations by Euler's method, written apart from the code under test. The
 * function returned moves [level, slope, curvature, long slope, trend, gap] on in place, and gives
 * the growth of the log index and the integral of the short rate.
 */
export function jointStepper(p, random, priced) {
  const rho = (i, j) => (i === j ? 1 : p.correlation[Math.max(i, j) - 1][Math.min(i, j)]);
  const covariance = p.sigma.map((a, i) => p.sigma.map((b, j) => a * b * rho(i, j)));
  const L = new CholeskyDecomposition(covariance).lowerTriangularMatrix.to2DArray();
  const normals = new Float64Array(7);
  const shock = (i) => {
    let total = 0;
    for (let j = 0; j <= i; j++) total += L[i][j] * normals[j];
    return total;
  };
  return (x, dt) => {
    for (let i = 0; i < 7; i++) normals[i] = Math.sqrt(dt) * random.normal();
    const [level, slope, curvature, longSlope, trend, gap] = x;
    const drifts = priced
      ? [
          p.longLambda * longSlope,
          p.lambda * (curvature - slope),
          -p.lambda * curvature,
          -p.longLambda * longSlope,
          p.trendReversion * (p.trendMean - trend),
          -p.gapReversion * gap,
        ]
      : p.kappaP.map((speed, i) => speed * (p.thetaP[i] - x[i]));
    for (let i = 0; i < 6; i++) x[i] += drifts[i] * dt + shock(i);
    return {
      growth: ((trend + gap + x[4] + x[5] - p.sigma[6] ** 2) / 2) * dt + shock(6),
      interest: ((level + slope + x[0] + x[1]) / 2) * dt,
    };
  };
}
