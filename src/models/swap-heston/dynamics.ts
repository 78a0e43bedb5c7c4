import type { Curve } from '../../market/curve.js';
import type { Diffusion, IndexDynamics } from '../diffusion/diffusion.js';
import { diffusionTransforms } from '../diffusion/diffusion-transform.js';
import { MomentEquations } from '../diffusion/moment-equations.js';
import type { Dynamics } from '../model.js';
import { errorCurve } from '../parameter-set.js';
import type { SwapHestonSet } from './parameters.js';
import { projectedTransforms } from './projected.js';

const FITTED_YEARS = 30;
/** Turns a volatility in each unit into the standard deviation of the log index. */
const POWER_OF_YEARS = { cumulative: 0, annualised: 0.5, average: 1 } as const;

/** Fleckenstein, Longstaff and Lustig (2017), and Cecchetti, Grasso and Pericoli (2022). */
export function swapHestonDynamics(set: SwapHestonSet): Dynamics {
  const { P, Q, index } = swapHestonDiffusions(set);
  const transform = diffusionTransforms(P, Q, index);
  const moments = new MomentEquations(P);
  const { swapBp, volatilityBp, volatilityUnit = 'cumulative', surveyBp } = set.errors;
  const volatilityError = errorCurve(volatilityBp);
  const errors: Partial<Record<Curve, (years: number) => number>> = {
    swap: errorCurve(swapBp),
    option: (years) => volatilityError(years) * years ** POWER_OF_YEARS[volatilityUnit],
    survey: surveyBp && errorCurve(surveyBp),
  };
  return {
    stateNames: ['expected inflation', 'inflation trend', 'variance'],
    lowerBounds: [-Infinity, -Infinity, 0],
    periodsPerYear: 1,
    cadence: 'day',
    needs: ['swap', 'option'],
    readsIndex: false,
    hasNominalCurve: false,
    fittedYears: FITTED_YEARS,
    optionMeasure: 'implied-variance',
    stationary: moments.stationary(),
    predict: (estimate, { from, to }) => moments.advance(estimate, to - from),
    errorOf: ({ curve, years }) => (years > FITTED_YEARS ? undefined : errors[curve]?.(years)),
    horizon: (years) => years,
    transform,
    projected: (projection) => projectedTransforms(transform, projection),
  };
}

// dX = κ(Y − X)dt + η dZ,  dY = (μ − ξY)dt + s dZ,  dV = (δ − ψV)dt + σ√V dZ,  dI/I = X dt + √V dZ
export function swapHestonDiffusions({ parameters: p }: SwapHestonSet): {
  P: Diffusion;
  Q: Diffusion;
  index: IndexDynamics;
} {
  const withDrift = (
    kappa: number,
    mu: number,
    xi: number,
    delta: number,
    psi: number,
  ): Diffusion => ({
    b: [0, mu, delta],
    K: [
      [kappa, -kappa, 0],
      [0, xi, 0],
      [0, 0, psi],
    ],
    g: [p.eta ** 2, p.s ** 2, 0],
    d: [0, 0, p.sigma ** 2],
  });
  return {
    P: withDrift(p.kappa, p.mu, p.xi, p.delta, p.psi),
    Q: withDrift(p.lambda, p.alpha, p.beta, p.theta, p.phi),
    // The real rate is independent and cancels from every forward price, so r = X will do.
    index: { c: [0, 1, 0, 0], v: [0, 0, 1], r: [0, 1, 0, 0] },
  };
}
