import type { Curve } from '../../market/curve.js';
import type { Dynamics, QuoteTerms } from '../model.js';
import { errorCurve } from '../parameter-set.js';
import type { JointSet } from './parameters.js';
import { constantForm, INDEX, SEASON, STATE_NAMES, VARIANCE_MARKS } from './state.js';
import { JointTransforms } from './transform.js';
import { JointTransition } from './transition.js';

/** A new thirty-year bond is sold a little before its dated date. */
const FITTED_YEARS = 30.1;
/** A shorter TIPS is mostly the next few prints, so its error is held level in price. */
const STEADY_YEARS = 2;
/** Options set the priced tails and never move a factor, so only that they have an error matters. */
const OPTION_ERROR = 1;

/**
 * Joins the papers' parts: the nominal curve of Christensen, Lopez and Rudebusch, the two inflation
 * factors of Fleckenstein, Longstaff and Lustig, Bégin's shock to the index, and the surveys of
 * Cecchetti, Grasso and Pericoli. It adds TIPS liquidity and priced jumps.
 */
export function jointDynamics({ parameters, errors }: JointSet): Dynamics {
  const transition = new JointTransition(parameters);
  const transforms = new JointTransforms(parameters);
  const tipsError = errorCurve(errors.tipsBp);
  const errorCurves: Record<Curve, (years: number) => number> = {
    nominal: errorCurve(errors.nominalBp),
    real: errorCurve(errors.realBp),
    swap: errorCurve(errors.swapBp),
    survey: errorCurve(errors.surveyBp),
    option: () => OPTION_ERROR,
  };

  function errorOf({ curve, years, bond }: QuoteTerms): number | undefined {
    if (years > FITTED_YEARS) return undefined;
    const error = curve === 'real' && bond ? tipsError(years) : errorCurves[curve](years);
    return curve === 'real' ? error * Math.max(1, STEADY_YEARS / years) : error;
  }

  return {
    stateNames: STATE_NAMES,
    lowerBounds: STATE_NAMES.map((_, i) => (i >= VARIANCE_MARKS ? -1 : -Infinity)),
    periodsPerYear: 1,
    cadence: 'day',
    needs: ['nominal', 'real'],
    standIns: { real: 'swap' },
    readsIndex: false,
    hasNominalCurve: true,
    fittedYears: FITTED_YEARS,
    joint: {
      indexVariance: parameters.sigma[INDEX] ** 2,
      liquidityVariance: parameters.liquidity.stepSd ** 2,
    },
    stationary: transition.stationary(),
    predict: (estimate, { from, to }) => transition.advance(estimate, to - from),
    errorOf,
    horizon: (years) => years,
    transform: (weighting, years) => transforms.at(weighting, years),
    projected: (projection) => transforms.projected(projection),
    realCurveSeason: constantForm().with(1 + SEASON, parameters.curveSeason),
    liquidity: (years) => transforms.liquidity(years),
  };
}
