import { sum } from '../../numerics/statistics.js';
import type { Diffusion, IndexDynamics } from '../diffusion/diffusion.js';
import { diffusionTransforms } from '../diffusion/diffusion-transform.js';
import { MomentEquations } from '../diffusion/moment-equations.js';
import type { Dynamics, QuoteTerms } from '../model.js';
import { errorCurve, LEAST_TRADED_ERROR } from '../parameter-set.js';
import type { AfnsSet } from './parameters.js';

const FITTED_YEARS = 10;
/** A new ten-year bond is issued a little longer than ten years. */
const LONGEST_QUOTE_YEARS = FITTED_YEARS + 0.05;
/** The yields of shorter TIPS are mostly the seasonality of the CPI. */
const SHORTEST_REAL_YEARS = 3;

/**
 * The joint arbitrage-free Nelson-Siegel model of Christensen, Lopez and Rudebusch, with constant
 * volatility (2012) or with both levels as square-root processes (2016).
 */
export function afnsDynamics(set: AfnsSet): Dynamics {
  const { P, Q, index } = afnsDiffusions(set);
  const moments = new MomentEquations(P);
  const nominalError = errorCurve(set.errors.nominalBp);
  const realError = errorCurve(set.errors.realBp);

  function errorOf({ curve, years, traded }: QuoteTerms): number | undefined {
    const observed = curve === 'nominal' || (curve === 'real' && years >= SHORTEST_REAL_YEARS);
    if (!observed || years > LONGEST_QUOTE_YEARS) return undefined;
    const error = curve === 'nominal' ? nominalError(years) : realError(years);
    return traded ? Math.max(error, LEAST_TRADED_ERROR) : error;
  }

  return {
    stateNames: ['nominal level', 'slope', 'curvature', 'real level'],
    lowerBounds: P.d.map((volatility) => (volatility > 0 ? 0 : -Infinity)),
    periodsPerYear: 1,
    cadence: 'day',
    needs: ['nominal', 'real'],
    readsIndex: false,
    hasNominalCurve: true,
    fittedYears: FITTED_YEARS,
    printedCpi: set.parameters.printedCpi,
    stationary: moments.stationary(),
    predict: (estimate, { from, to }) => moments.advance(estimate, to - from),
    errorOf,
    horizon: (years) => years,
    transform: diffusionTransforms(P, Q, index),
  };
}

export function afnsDiffusions(set: AfnsSet): { P: Diffusion; Q: Diffusion; index: IndexDynamics } {
  const { KP, thetaP, sigma, lambda, alphaR } = set.parameters;
  const stochastic = set.family === 'afns-sv' ? set.parameters : undefined;
  const kappaQ = stochastic?.kappaQ ?? 0;
  const [nominalThetaQ, realThetaQ] = stochastic?.thetaQ ?? [0, 0];
  const [nominalShift, realShift] = stochastic?.shift ?? [0, 0];

  const isRoot = stochastic ? [true, false, false, true] : [];
  const g = sigma.map((value, i) => (isRoot[i] ? 0 : value * value));
  const d = sigma.map((value, i) => (isRoot[i] ? value * value : 0));
  const KQ = [
    [kappaQ, 0, 0, 0],
    [0, lambda, -lambda, 0],
    [0, 0, lambda, 0],
    [0, 0, 0, kappaQ],
  ];
  return {
    P: { b: KP.map((row) => sum(row.map((entry, j) => entry * thetaP[j]))), K: KP, g, d },
    Q: { b: [kappaQ * nominalThetaQ, 0, 0, kappaQ * realThetaQ], K: KQ, g, d },
    // r_N = L_N + S and r_R = L_R + α·S, each less its shift. The index grows at r_N − r_R.
    index: {
      r: [-nominalShift, 1, 1, 0, 0],
      c: [realShift - nominalShift, 1, 1 - alphaR, 0, -1],
      v: [0, 0, 0, 0],
    },
  };
}
