import { Estimate } from '../../filters/estimate.js';
import { assumedRelease, INDEX_LAG_MONTHS } from '../../market/cpi-history.js';
import { DAYS_PER_YEAR, firstDayOf, type Month, monthOf } from '../../market/dates.js';
import { annualPct, logGrowth } from '../../market/units.js';
import { type Model, withTransforms } from '../../models/model.js';
import { evaluate, type State } from '../../numerics/affine.js';
import { affineOf } from '../../numerics/law.js';
import { STUDENT_95TH, studentCdf } from '../../numerics/student.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import { logExpectedGrowth } from '../../pricing/horizon.js';
import type { Valuation } from './valuation.js';

/** A month's index enters the reference CPI day by day in the second month after it. */
const ENTERS_AFTER_MONTHS = INDEX_LAG_MONTHS - 1;
const PASSAGE_DAYS = 28;

/** The month of the first print that is still to come. */
export function nextPrint({ data, asOf }: Valuation): Month {
  const lastMonth = monthOf(asOf) - 1;
  const usual = assumedRelease(lastMonth) <= asOf ? lastMonth : lastMonth - 1;
  return 1 + (data.cpi.latestMonth(asOf) ?? usual);
}

/**
 * The next print comes `logSurprise` above what was expected, and the index stays that much higher.
 * Today's reference CPI is already fixed, so every later one moves against it.
 */
export function withCpiSurprise(valuation: Valuation, logSurprise: number): Valuation {
  const { model, state, day } = valuation;
  const month = nextPrint(valuation) + ENTERS_AFTER_MONTHS;
  const [start, end] = [firstDayOf(month), firstDayOf(month + 1)];
  const shareBy = (years: number): number =>
    Math.min(1, Math.max(0, (day + years * DAYS_PER_YEAR - start) / (end - start)));
  return {
    ...valuation,
    model: withTransforms(
      model,
      (plain) => (weighting, years) =>
        affineOf(plain(weighting, years), 1, logSurprise * shareBy(years)),
    ),
    state: model.readsIndex ? withVarianceAfter(model, state, logSurprise) : state,
  };
}

/** The printed-CPI forecast heeds the model only in part, but a print moves it in full. */
export function printedCpiAfter(
  { printedCpi }: HorizonFigures,
  logSurprise: number,
): HorizonFigures['printedCpi'] {
  if (!printedCpi) return undefined;
  const [centre, low, high] = [
    printedCpi.expectedInflationPct,
    printedCpi.lowPct,
    printedCpi.highPct,
  ].map((pct) => logGrowth(pct, 1) + logSurprise);
  return {
    deflation: studentCdf((-centre * STUDENT_95TH) / (high - centre)),
    expectedInflationPct: annualPct(centre),
    lowPct: annualPct(low),
    highPct: annualPct(high),
  };
}

/** What a month of the surprise does to the variance. The other factors are held by the quotes. */
function withVarianceAfter(model: Model, state: State, logSurprise: number): State {
  const years = PASSAGE_DAYS / DAYS_PER_YEAR;
  const expected = evaluate(logExpectedGrowth(model, years), state);
  const [calm, surprised] = [expected, expected + logSurprise].map((growth) => {
    const estimate = Estimate.of(state, []);
    const index = (day: number): number => Math.exp((growth * day) / PASSAGE_DAYS);
    model.predict(estimate, { from: 0, to: PASSAGE_DAYS, index });
    return estimate.x;
  });
  return state.map((value, i) => {
    const bound = model.lowerBounds[i];
    return bound > -Infinity ? Math.max(bound, value + surprised[i] - calm[i]) : value;
  });
}
