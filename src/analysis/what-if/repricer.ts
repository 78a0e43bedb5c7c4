import type { MarketData } from '../../monitor/market-data.js';
import { type Reading, withBookJudged } from '../../monitor/reading.js';
import type { MonitorDefinition } from '../../monitor/reporter.js';
import { figureChoicesSchema } from '../../pricing/figure-choices.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import { positionsIn, valuationOf } from './from-reading.js';
import { joinedHealth, narrowedTo, type Valuation, type Valued, valuerOf } from './valuation.js';

type Wanted = Pick<Valuation, 'model' | 'choices' | 'data' | 'indexRatio'>;
type Pricing = (reading: Reading) => Valued;

const CURVE = figureChoicesSchema.parse({
  horizons: [0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30],
  below: [],
  above: [],
  forwards: false,
  parYields: true,
});

/**
 * Prices one monitor's past readings again from their state. Warm-up leaves out bonds, the book and
 * densities to save time, and this gives the very figures that it would have given.
 */
export class Repricer {
  private readonly wanted: Wanted;
  private everything: Pricing | undefined;
  private parYields: Pricing | undefined;

  /** Readings of the `outdated` epochs were never published, and have other bonds or positions. */
  constructor(
    readonly definition: MonitorDefinition,
    readonly data: MarketData,
    private readonly outdated: readonly string[] = [],
  ) {
    this.wanted = { model: definition.model, choices: definition.settings, data, indexRatio: 1 };
  }

  /** The reading with whatever warm-up left out. What was published stands. */
  whole(reading: Reading): Reading {
    if (!this.needsMarks(reading)) return reading;
    const priced = (this.everything ??= pricingOf(this.wanted))(reading);
    const densityAt = (years: number): HorizonFigures['density'] =>
      priced.figures.horizons.find((horizon) => horizon.years === years)?.density;
    const horizons = reading.horizons.map((horizon) => ({
      ...horizon,
      density: horizon.density ?? densityAt(horizon.years),
    }));
    return withMarks({ ...reading, horizons }, priced);
  }

  /** Like `whole`, but for one bond alone, or else for the book. It is made for a run of days. */
  marksOf(cusip: string | undefined): (reading: Reading) => Reading {
    const { positions: all } = this.data;
    const positions = cusip === undefined ? all : all?.filter((one) => one.cusip === cusip);
    const cusips = cusip === undefined ? (all ?? []).map((one) => one.cusip) : [cusip];
    const data = { ...this.data, positions };
    const price = pricingOf(narrowedTo({ ...this.wanted, data }, cusips));
    return (reading) =>
      this.needsMarks(reading) && (cusips.length > 0 || reading.book)
        ? withMarks(reading, price(reading))
        : reading;
  }

  /** The model's par yields at a reading's state, out to thirty years. */
  curve(reading: Reading): HorizonFigures[] {
    if (!this.definition.model.hasNominalCurve || !this.fits(reading)) return [];
    const data = { ...this.data, tips: [], positions: undefined };
    this.parYields ??= pricingOf({ ...this.wanted, choices: CURVE, data });
    return this.parYields(reading).figures.horizons;
  }

  /** What a shock starts from, with the positions that the reading had. */
  valuationOf(reading: Reading): Valuation {
    const positions = positionsIn(reading) ?? this.data.positions;
    return valuationOf(reading, { ...this.wanted, data: { ...this.data, positions } });
  }

  /** False for a close that was published before the monitor was given another model. */
  fits({ model }: Reading): boolean {
    return model === this.definition.model.id;
  }

  private needsMarks(reading: Reading): boolean {
    const isLean = !reading.bonds && !reading.book;
    return (isLean || this.outdated.includes(reading.epoch)) && this.fits(reading);
  }
}

function pricingOf(wanted: Wanted): Pricing {
  const value = valuerOf(wanted);
  return (reading) => value(valuationOf(reading, wanted));
}

function withMarks(reading: Reading, { figures: { bonds, book }, health }: Valued): Reading {
  const reasons = reading.health.reasons.filter(({ code }) => !/^(book|floors)-/.test(code));
  const joined = joinedHealth({ ...reading.health, reasons }, health);
  return withBookJudged({ ...reading, bonds, book, health: joined });
}
