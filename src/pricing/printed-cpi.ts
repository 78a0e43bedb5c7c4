import { cpiOutlook, type CpiOutlook } from '../market/cpi-outlook.js';
import { annualPct, logGrowth, PERCENT } from '../market/units.js';
import type { Model, PrintedCpiTerms } from '../models/model.js';
import { evaluate, type State } from '../numerics/affine.js';
import type { Moments } from '../numerics/law.js';
import { STUDENT_95TH, studentCdf } from '../numerics/student.js';
import type { HorizonFigures } from './figures.js';
import { momentsAt } from './horizon.js';
import { rounded } from './rounding.js';
import type { ValuationDay } from './valuation-day.js';

/** The noise is sized, and the forecast scored, at this horizon alone. */
export const PRINTED_CPI_YEARS = 1;

/** The year's growth of the log index, if it runs at `rate` once the settled weeks are over. */
export function afterSettledWeeks(rate: number, outlook: CpiOutlook): number {
  return outlook.settledGrowth + (1 - outlook.settledYears) * rate;
}

/** The centre and spread of the year's growth of the printed log index, from the model's own. */
export function printedCpiMoments(
  { modelWeight, recentWeight, longRunPct, noisePct }: PrintedCpiTerms,
  mean: number,
  variance: number,
  outlook: CpiOutlook,
): { centre: number; deviation: number } {
  const rate =
    modelWeight * mean +
    recentWeight * outlook.lastYear +
    (1 - modelWeight - recentWeight) * logGrowth(longRunPct, 1);
  return {
    centre: afterSettledWeeks(rate, outlook),
    deviation: Math.sqrt(variance + (noisePct * PERCENT) ** 2),
  };
}

/** Forecasts the CPI as it will be printed. The CPI is read once a day, so a tick costs two dot products. */
export class PrintedCpiPricer {
  private readonly moments: Moments;
  /** A new one is made whenever the day or the CPI changes. */
  private on: ValuationDay | undefined;
  private outlook: CpiOutlook | undefined;

  constructor(
    model: Model,
    private readonly terms: PrintedCpiTerms,
  ) {
    this.moments = momentsAt(model, 'real-world', PRINTED_CPI_YEARS);
  }

  addTo(horizons: readonly HorizonFigures[], state: State, on: ValuationDay): void {
    const horizon = horizons.find(({ years }) => years === PRINTED_CPI_YEARS);
    if (!horizon) return;
    if (on !== this.on) [this.on, this.outlook] = [on, cpiOutlook(on.cpi, on.day, on.asOf)];
    if (!this.outlook) return;

    const { mean, variance } = this.moments;
    const { centre, deviation } = printedCpiMoments(
      this.terms,
      evaluate(mean, state),
      evaluate(variance, state),
      this.outlook,
    );
    if (!(deviation > 0)) return;
    horizon.printedCpi = {
      deflation: rounded(studentCdf(-centre / deviation)),
      expectedInflationPct: rounded(annualPct(centre)),
      lowPct: rounded(annualPct(centre - STUDENT_95TH * deviation)),
      highPct: rounded(annualPct(centre + STUDENT_95TH * deviation)),
    };
  }
}
