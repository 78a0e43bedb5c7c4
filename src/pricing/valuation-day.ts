import type { CpiHistory } from '../market/cpi-history.js';
import type { Day } from '../market/dates.js';
import { type Fixing, IndexProjection } from '../market/index-projection.js';
import type { Model } from '../models/model.js';
import { type DiscountFactors, discountFactorsOf } from './discount-factors.js';

/** The model, discount factors and CPI that price everything on one day. */
export interface ValuationDay {
  readonly model: Model;
  readonly discount: DiscountFactors;
  readonly cpi: CpiHistory;
  readonly day: Day;
  /** CPI released later is not seen. Before `day` while a weekly step is still under way. */
  readonly asOf: Day;
  /** Given where `model` and `discount` already follow it. */
  readonly projection?: IndexProjection;
}

/**
 * Builds the published CPI and the seasons into the day's model. The day is unchanged if the
 * family takes no projection, or if the CPI is out of date.
 */
export function withProjection(on: ValuationDay, fixing?: Fixing): ValuationDay {
  const { model, cpi, day, asOf } = on;
  const projection = model.projected && IndexProjection.on(cpi, day, asOf, fixing);
  if (!model.projected || !projection) return on;
  const seen = { ...model, transform: model.projected(projection), projected: undefined };
  const own = discountFactorsOf(seen);
  // Only what a TIPS pays depends on the day's dates. The other factors are kept from day to day.
  const discount = model.hasNominalCurve ? { ...on.discount, real: own.real } : own;
  return { model: seen, discount, cpi, day, asOf, projection };
}

/**
 * Whether the projection adds nothing at a tenor, so that work can be kept from day to day. The
 * joint model has the published months in its state, and over whole years the seasons cancel.
 */
export function isUndated(model: Model, years: number): boolean {
  return model.joint !== undefined && Number.isInteger(years);
}
