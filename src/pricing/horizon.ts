import type { Model, Weighting } from '../models/model.js';
import { type AffineForm, combine } from '../numerics/affine.js';
import { FourierLaw } from '../numerics/fourier-law.js';
import { JumpLaw } from '../numerics/jump-law.js';
import { type Law, logMoment, type Moments, momentsOf } from '../numerics/law.js';
import { NormalLaw } from '../numerics/normal-law.js';

/** Each error of a sum stays under these: eight decimals of a probability, and of a floor per 100. */
const TOLERANCES: Record<Weighting, number> = {
  'real-world': 1e-9,
  priced: 1e-9,
  discounted: 2e-11,
};

/** The distribution of the log index's growth over a horizon. `like` is that of a nearby one. */
export function lawOf(model: Model, weighting: Weighting, years: number, like?: Law): Law {
  const transform = model.transform(weighting, years);
  if (transform.isNormal) return new NormalLaw(transform);
  if (transform.jumpDiffusion) return new JumpLaw(transform.jumpDiffusion());
  return new FourierLaw(transform, TOLERANCES[weighting], like);
}

/**
 * ln of the price today of one unit (nominal), or of the index's growth (real), paid at a horizon.
 * The real one is as TIPS pay it, so it bears their liquidity discount.
 */
export function logDiscount(model: Model, curve: 'nominal' | 'real', years: number): AffineForm {
  const transform = model.transform('discounted', years);
  if (curve === 'nominal') return logMoment(transform, 0);
  const liquid = logMoment(transform, 1);
  return model.liquidity ? combine(1, liquid, -1, model.liquidity(years)) : liquid;
}

/** The same on a quoted curve of constant maturities, such as Treasury's or the Federal Reserve's. */
export function logCurveDiscount(
  model: Model,
  curve: 'nominal' | 'real',
  years: number,
): AffineForm {
  const plain = logDiscount(model, curve, years);
  const season = curve === 'real' && model.realCurveSeason;
  return season ? combine(1, plain, Math.min(1, years), season) : plain;
}

/** ln(ψ(1)/ψ(0)): the growth of the index that a swap locks in. */
export function logForwardGrowth(model: Model, years: number): AffineForm {
  const transform = model.transform('discounted', years);
  return combine(1, logMoment(transform, 1), -1, logMoment(transform, 0));
}

/** ln E_P[e^y] */
export function logExpectedGrowth(model: Model, years: number): AffineForm {
  return logMoment(model.transform('real-world', years), 1);
}

export function momentsAt(model: Model, weighting: Weighting, years: number): Moments {
  return momentsOf(model.transform(weighting, years));
}

/** The continuously compounded rate between two horizons, from a log growth at each. */
export function rateBetween(
  model: Model,
  logGrowthAt: (model: Model, years: number) => AffineForm,
  start: number,
  end: number,
): AffineForm {
  if (start === 0) return combine(1 / model.horizon(end), logGrowthAt(model, end));
  const length = model.horizon(end) - model.horizon(start);
  return combine(1 / length, logGrowthAt(model, end), -1 / length, logGrowthAt(model, start));
}
