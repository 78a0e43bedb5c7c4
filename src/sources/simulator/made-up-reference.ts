import { CpiHistory } from '../../market/cpi-history.js';
import { firstDayOf } from '../../market/dates.js';
import type { CpiMonth, Position, Tips } from '../../market/reference-data.js';
import { PERCENT } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { evaluate } from '../../numerics/affine.js';
import { Random } from '../../numerics/random.js';
import { logDiscount, logForwardGrowth } from '../../pricing/horizon.js';
import { toDecimals } from './quote-board.js';
import { type Scenario, stateOn } from './scenario.js';

const FIRST_YEAR = 2001;
const LAST_YEAR = 2060;
const FIRST_LEVEL = 100;
/** The index runs this far above its trend in June, and as far below in December. */
const SEASONAL_SWING = 0.002;
/** Each month's own departure from the trend. The seed is fixed, as bonds' terms hang on it. */
const MONTHLY_NOISE = 0.003;
const NOISE_SEED = 1;
const COUPON_STEP = PERCENT / 8;

/** As Treasury's calendar was: a ten-year each January and a five-year each April. */
const ISSUES = [
  { years: 10, monthOfYear: 0 },
  { years: 5, monthOfYear: 3 },
];

/** Long the young bonds, whose floors matter, and short a seasoned one against them. */
export const MADE_UP_BOOK: readonly Position[] = [
  { cusip: cusipOf(5, 2013), face: 50e6 },
  { cusip: cusipOf(10, 2014), face: -40e6 },
  { cusip: cusipOf(10, 2017), face: 15e6 },
  { cusip: cusipOf(10, 2018), face: 25e6 },
];

/** An index that trends at the scenario's one-year breakeven. */
export function madeUpCpi(scenario: Scenario, model: Model): CpiMonth[] {
  const yearAhead = logForwardGrowth(model, 1);
  const months: CpiMonth[] = [];
  const random = new Random(NOISE_SEED);
  let trend = 0;
  for (let month = 12 * FIRST_YEAR; month < 12 * (LAST_YEAR + 1); month++) {
    const season = SEASONAL_SWING * Math.cos((2 * Math.PI * (month - 5)) / 12);
    const level = FIRST_LEVEL * Math.exp(trend + season + MONTHLY_NOISE * random.normal());
    months.push({ month, value: toDecimals(level, 3) });
    trend += evaluate(yearAhead, stateOn(scenario, firstDayOf(month + 1))) / 12;
  }
  return months;
}

export function madeUpBonds(scenario: Scenario, model: Model, cpi: readonly CpiMonth[]): Tips[] {
  const history = new CpiHistory('other', cpi);
  return ISSUES.flatMap(({ years, monthOfYear }) => {
    const logPrice = logDiscount(model, 'real', years);
    return Array.from({ length: LAST_YEAR - FIRST_YEAR }, (_, index): Tips => {
      const year = FIRST_YEAR + 1 + index;
      const fifteenthIn = (year: number): number => firstDayOf(12 * year + monthOfYear) + 14;
      const datedDate = fifteenthIn(year);
      const realYield = -evaluate(logPrice, stateOn(scenario, datedDate)) / years;
      return {
        kind: 'tips',
        cusip: cusipOf(years, year + years),
        datedDate,
        maturity: fifteenthIn(year + years),
        coupon: COUPON_STEP * Math.max(1, Math.floor(realYield / COUPON_STEP)),
        baseCpi: history.reference(datedDate) ?? NaN,
      };
    });
  });
}

/** SIM052013 is the five-year that matures in 2013. */
function cusipOf(years: number, maturityYear: number): string {
  return `SIM${String(years).padStart(2, '0')}${maturityYear}`;
}
