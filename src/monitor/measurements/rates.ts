import type { Curve } from '../../market/curve.js';
import type { Rate, Survey } from '../../market/instrument.js';
import { LIMITS } from '../../market/limits.js';
import { PERCENT } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { type AffineForm, combine, type State } from '../../numerics/affine.js';
import { memoised } from '../../numerics/memo.js';
import type { DiscountFactors } from '../../pricing/discount-factors.js';
import {
  logCurveDiscount,
  logExpectedGrowth,
  logForwardGrowth,
  rateBetween,
} from '../../pricing/horizon.js';
import { ParBond } from '../../pricing/par-bond.js';
import { curveOf, NO_BONDS } from '../listing.js';
import { BP_PER_RATE, type Measurements } from './measurement.js';

type Measure = (pct: number, into: Measurements) => void;
export type RateMeasures = (instrument: Rate | Survey) => Measure;

/** How each yield, swap rate and survey is measured. Its loadings are worked out once. */
export function rateMeasures(model: Model, discount: DiscountFactors): RateMeasures {
  return memoised((instrument: Rate | Survey): Measure => {
    const { id, kind, years } = instrument;
    const curve: Curve = curveOf(instrument, NO_BONDS);
    const bondCurve = curve === 'real' ? 'real' : 'nominal';
    const traded = kind === 'nominal-par' || kind === 'real-par';
    const start = instrument.kind === 'survey' ? instrument.startYears : 0;
    const error = model.errorOf({ curve, years: start + years, traded });
    if (error === undefined) return () => undefined;
    const variance = error * error;

    const linear =
      (form: AffineForm, rateOf: (rate: number) => number): Measure =>
      (pct, into) =>
        into.linear.push({
          id,
          curve,
          bpPerUnit: BP_PER_RATE,
          form,
          value: rateOf(pct * PERCENT),
          variance,
        });

    switch (instrument.kind) {
      case 'nominal-zero':
      case 'real-zero':
        return linear(
          combine(-1 / model.horizon(years), logCurveDiscount(model, bondCurve, years)),
          (rate) => rate,
        );
      case 'inflation-swap':
        return linear(rateBetween(model, logForwardGrowth, 0, years), Math.log1p);
      case 'survey':
        return linear(rateBetween(model, logExpectedGrowth, start, start + years), Math.log1p);
      case 'nominal-par':
      case 'real-par': {
        const bond = new ParBond(
          curve === 'real' ? discount.realCurve : discount.nominal,
          model.horizon(years),
        );
        const predict = (state: State): number => bond.yield(state);
        return (pct, into) =>
          into.nonlinear.push({
            id,
            curve,
            bpPerUnit: BP_PER_RATE,
            predict,
            value: pct * PERCENT,
            variance,
          });
      }
    }
  }, LIMITS.instruments);
}
