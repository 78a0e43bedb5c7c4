import { type Day, formatDay } from '../../market/dates.js';
import type { MarketDiscount } from '../../market/discount-curve.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import type { Model } from '../../models/model.js';
import { BondDay } from '../../monitor/bond-day.js';
import { Coverage } from '../../monitor/coverage.js';
import { healthOf } from '../../monitor/health.js';
import type { MarketData } from '../../monitor/market-data.js';
import { type Health, type Reading, withBookJudged } from '../../monitor/reading.js';
import { Valuer } from '../../monitor/valuer.js';
import type { State } from '../../numerics/affine.js';
import { fingerprintOf } from '../../numerics/fingerprint.js';
import { discountFactorsOf } from '../../pricing/discount-factors.js';
import type { FigureChoices } from '../../pricing/figure-choices.js';
import type { Figures } from '../../pricing/figures.js';

/** The health codes that come of what was asked for and of the CPI in hand, not of the quotes. */
const FIGURE_CODES = [
  'figures-missing',
  'book-incomplete',
  'book-indicative',
  'floors-miss-price',
  'floors-beyond-fit',
];
const CPI_CODES = ['cpi-missing', 'cpi-substituted'];

/** All that figures depend on. A shock turns one of these into another. */
export interface Valuation {
  readonly model: Model;
  readonly state: State;
  readonly data: MarketData;
  readonly day: Day;
  /** CPI released after this day is not seen. */
  readonly asOf: Day;
  readonly choices: FigureChoices;
  readonly indexRatio: number;
  /** The market's, for a model with no nominal curve. */
  readonly discount?: MarketDiscount;
  /** The bonds whose prices the model missed by far, when it had their quotes. */
  readonly missed?: readonly string[];
}

export interface Valued {
  readonly figures: Figures;
  readonly health: Health;
}

export function valued(valuation: Valuation): Valued {
  return valuerOf(valuation)(valuation);
}

/** For valuing many days of one model, which then share what does not depend on the day. */
export function valuerOf({
  model,
  data,
  choices,
}: Pick<Valuation, 'model' | 'data' | 'choices'>): (valuation: Valuation) => Valued {
  const factors = discountFactorsOf(model);
  const valuer = new Valuer(model, choices, data);
  let bonds: BondDay | undefined;
  return (valuation) => {
    const { state, day, asOf, indexRatio, discount, missed } = valuation;
    bonds = new BondDay({ model, discount: factors, cpi: data.cpi, day, asOf }, data, bonds);
    const figures = valuer.figures({ state, bonds, quotes: [], discount }, indexRatio, missed);
    return { figures, health: healthOfFigures(valuation, figures, bonds) };
  };
}

/** The same with no horizons and only these TIPS, which is much less work. */
export function narrowedTo<Whole extends Pick<Valuation, 'data' | 'choices'>>(
  whole: Whole,
  cusips: readonly string[],
): Whole {
  const { data, choices } = whole;
  return {
    ...whole,
    data: { ...data, tips: data.tips.filter(({ cusip }) => cusips.includes(cusip)) },
    choices: { ...choices, horizons: [], forwards: false },
  };
}

/** Health from the figures and the CPI alone, since a what-if has no quotes and no filter. */
function healthOfFigures(
  { model, state, data }: Valuation,
  figures: Figures,
  bonds: BondDay,
): Health {
  const measurements = { linear: [], nonlinear: [], refused: [], lacksDiscount: false };
  const unfiltered = { pinned: [], restarted: false, quotes: [], discount: undefined };
  const filtered = { ...unfiltered, state, measurements, bonds };
  const coverage = new Coverage(STEP_CALENDARS[model.cadence], []);
  const evidence = { filtered, figures, coverage, fits: [], present: [], held: [] };
  const { reasons: all } = healthOf(model, evidence);
  const reasons = all.filter(
    ({ code }) => FIGURE_CODES.includes(code) || (CPI_CODES.includes(code) && data.tips.length > 0),
  );
  const hasOfficialCpi = data.cpi.officialReference(bonds.on.day, bonds.on.asOf) !== undefined;
  const isDegraded = reasons.some(
    ({ code }) => code === 'figures-missing' || (CPI_CODES.includes(code) && !hasOfficialCpi),
  );
  return { status: isDegraded ? 'degraded' : 'ok', reasons };
}

/** The health of the reading that gave a state, with whatever pricing it again adds. */
export function joinedHealth(reading: Health, repriced: Health): Health {
  const added = repriced.reasons.filter(
    ({ message }) => !reading.reasons.some((reason) => reason.message === message),
  );
  return repriced.status === 'degraded'
    ? { status: 'degraded', reasons: [...added, ...reading.reasons] }
    : { status: reading.status, reasons: [...reading.reasons, ...added] };
}

/** The reading of a state given by hand, as if at the day's close. */
export function readingOfState(valuation: Valuation): Reading {
  const { model, state, data, day } = valuation;
  const { figures, health } = valued(valuation);
  return withBookJudged<Reading>({
    schema: 1,
    monitor: 'price',
    market: data.market.name,
    model: model.id,
    time: new Date(data.market.closeOf(day)).toISOString(),
    step: formatDay(day),
    final: true,
    epoch: fingerprintOf([model.fingerprint, state, day]),
    sequence: 0,
    state: [...state],
    ...figures,
    fit: [],
    health,
  });
}
