import { monthOf, parseDay, yearsBetween } from '../../market/dates.js';
import type { MarketDiscount } from '../../market/discount-curve.js';
import { createMarkets, Market } from '../../market/market.js';
import type { Position, ReferenceData, Tips } from '../../market/reference-data.js';
import type { Model } from '../../models/model.js';
import { marketDataOf } from '../../monitor/market-data.js';
import { type Reading, withBookJudged } from '../../monitor/reading.js';
import { interpolate } from '../../numerics/statistics.js';
import { figureChoicesSchema } from '../../pricing/figure-choices.js';
import { joinedHealth, type Valuation, valued } from './valuation.js';

/** Two pricings of one state agree to far better than this. */
const SAME = 1e-6;
/** Figures are rounded, so a smaller floor has too few digits to divide by. */
const LEAST_PRECISE_FLOOR = 1e-5;
const FLAT_INDEX = 100;

type Wanted = Pick<Valuation, 'model' | 'choices' | 'indexRatio'>;

/**
 * Takes up a monitor's reading so that it can be priced again. With no list of TIPS, its bonds are
 * rebuilt from their maturities and index ratios; `leftOut` names any for which that is not enough.
 */
export function takeUp(
  reading: Reading,
  market: Market,
  reference: ReferenceData,
  wanted: Wanted,
): { valuation: Valuation; before: Reading; leftOut: string[] } {
  const positions = reference.positions ?? positionsIn(reading);
  const on = (known: ReferenceData): Valuation =>
    valuationOf(reading, { ...wanted, data: marketDataOf(market, { ...known, positions }) });

  const hasTerms = reference.bonds.length > 0 || !reading.bonds;
  let valuation = on(reference);
  let leftOut: string[] = [];
  if (!hasTerms) {
    const rebuilt = rebuiltReference(reading, valuation.day);
    leftOut = mispriced(reading, on(rebuilt));
    valuation = on({ ...rebuilt, bonds: rebuilt.bonds.filter((b) => !leftOut.includes(b.cusip)) });
  }
  const { figures, health } = valued(valuation);
  const before: Reading = {
    ...reading,
    // The monitor had the quotes, and perhaps CPI that we lack, so some figures are only its own.
    horizons: figures.horizons.map((ours) => {
      const theirs = reading.horizons.find(({ years }) => years === ours.years);
      return { ...theirs, ...ours, printedCpi: ours.printedCpi ?? theirs?.printedCpi };
    }),
    forwards: figures.forwards,
    bonds: hasTerms ? figures.bonds : reading.bonds,
    book: reference.positions ? figures.book : reading.book,
    health: joinedHealth(reading.health, health),
  };
  return { valuation, before: withBookJudged(before), leftOut };
}

/** The inputs from which a reading's figures can be priced again. */
export function valuationOf(reading: Reading, wanted: Wanted & Pick<Valuation, 'data'>): Valuation {
  const day = parseDay(reading.step) ?? NaN;
  return {
    ...wanted,
    state: reading.state,
    day,
    asOf: Math.min(day, wanted.data.market.tradingDayOf(Date.parse(reading.time))),
    discount: wanted.model.hasNominalCurve ? undefined : impliedDiscount(reading, day),
    missed: reading.bonds
      ?.filter(({ indicative }) => indicative === 'misses-price')
      .map(({ cusip }) => cusip),
  };
}

export function positionsIn({ book }: Reading): Position[] | undefined {
  return book?.positions?.map(({ cusip, face }) => ({ cusip, face }));
}

/** Whether these parameters give the figures that the monitor gave for its state. */
export function givesReading(
  model: Model,
  reading: Reading,
  market = marketOrStandIn(reading.market),
  cpi: ReferenceData['cpi'] = [],
): boolean {
  const { state, horizons } = reading;
  if (state.length !== model.stateNames.length) return false;
  const choices = figureChoicesSchema.parse({ horizons: horizons.map(({ years }) => years) });
  const data = marketDataOf(market, { bonds: [], cpi });
  const ours = valued(valuationOf(reading, { model, choices, data, indexRatio: 1 })).figures;
  const keys = ['deflation', 'expectedInflationPct', 'breakevenPct', 'floorForward'] as const;
  return horizons.every((theirs, i) =>
    [...keys, 'nominalZeroPct' as const].every((key) => agree(theirs[key], ours.horizons[i][key])),
  );
}

/** A market of the user's own needs no more here than its name. */
export function marketOrStandIn(name: string): Market {
  const terms = { timeZone: 'UTC', close: '23:59', index: 'other', premiums: 'spot' } as const;
  return createMarkets().get(name) ?? new Market(name, terms);
}

function agree(a: number | undefined, b: number | undefined): boolean {
  return a === undefined || b === undefined ? a === b : Math.abs(a - b) < SAME;
}

/** A floor's value over its forward value is the discount factor that the monitor used. */
function impliedDiscount(reading: Reading, day: number): MarketDiscount | undefined {
  const bonds = (reading.bonds ?? []).map((bond) => ({
    ...bond,
    years: yearsBetween(day, parseDay(bond.maturity) ?? NaN),
  }));
  const floors = [...reading.horizons, ...bonds].flatMap(({ years, floorValue, floorForward }) =>
    floorValue && floorForward ? [{ years, floorValue, floorForward }] : [],
  );
  const least = Math.min(LEAST_PRECISE_FLOOR, Math.max(...floors.map((one) => one.floorForward)));
  const zeros = floors
    .filter(({ floorForward }) => floorForward >= least)
    .map(({ years, floorValue, floorForward }): [number, number] => [
      years,
      Math.log(floorForward / floorValue) / years,
    ])
    .sort(([a], [b]) => a - b);
  return zeros.length === 0 ? undefined : (years) => Math.exp(-years * interpolate(zeros, years));
}

function rebuiltReference({ bonds = [] }: Reading, day: number): ReferenceData {
  return {
    bonds: bonds.map(({ cusip, maturity, indexRatio }): Tips => ({
      kind: 'tips',
      cusip,
      maturity: parseDay(maturity) ?? NaN,
      datedDate: day,
      baseCpi: FLAT_INDEX / indexRatio,
    })),
    cpi: [3, 2, 1].map((back) => ({ month: monthOf(day) - back, value: FLAT_INDEX })),
  };
}

/** A floor that is about to pay depends on CPI that the reading does not carry. */
function mispriced({ bonds = [] }: Reading, valuation: Valuation): string[] {
  const ours = new Map(valued(valuation).figures.bonds?.map((bond) => [bond.cusip, bond]));
  return bonds
    .filter(({ cusip, floorValue, floorForward }) => {
      const bond = ours.get(cusip);
      return floorForward === undefined
        ? !agree(floorValue, bond?.floorValue)
        : !agree(floorForward, bond?.floorForward);
    })
    .map(({ cusip }) => cusip);
}
