import { BASIS_POINT, PERCENT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { BookPricer } from '../pricing/book.js';
import type { FigureChoices } from '../pricing/figure-choices.js';
import type { BondFigures, Figures, QuotedBondFigures } from '../pricing/figures.js';
import { Pricer } from '../pricing/pricer.js';
import { PrintedCpiPricer } from '../pricing/printed-cpi.js';
import { rounded } from '../pricing/rounding.js';
import { tipsPairs } from '../pricing/tips-pairs.js';
import { isUndated, type ValuationDay } from '../pricing/valuation-day.js';
import type { QuotedBond } from './bond-day.js';
import type { MarketData } from './market-data.js';
import type { Filtered } from './step-filter.js';

export type Valued = Pick<Filtered, 'state' | 'bonds' | 'quotes' | 'discount'> &
  Partial<Pick<Filtered, 'measurements'>>;

/**
 * A model that misses a bond's yield by more than this gives its floor no bookable value. Inside
 * a year the yield swings on a few cents, so there the limit is the same in price: 0.25 per 100.
 */
const FAR_BP = 25;

/** All the figures of a reading: those of the state alone, and those of the day's bonds. */
export class Valuer {
  private horizons: { model: Model; pricer: Pricer } | undefined;
  private readonly printedCpi: PrintedCpiPricer | undefined;
  private readonly book: BookPricer | undefined;

  constructor(
    private readonly model: Model,
    private readonly choices: FigureChoices,
    { positions, bonds }: Pick<MarketData, 'positions' | 'bonds'>,
  ) {
    this.printedCpi = model.printedCpi && new PrintedCpiPricer(model, model.printedCpi);
    this.book = positions && new BookPricer(model, positions, bonds);
  }

  /** `alreadyMissed` names bonds whose quotes are not in hand, but were far from the model. */
  figures(
    { state, bonds, quotes, discount, measurements }: Valued,
    indexRatio = 1,
    alreadyMissed?: readonly string[],
  ): Figures {
    const { floors } = bonds;
    const quoted: QuotedBond[] = [];
    for (const quote of quotes) {
      const bond = bonds.quoted(quote);
      if (bond) quoted.push(bond);
    }
    const missed = new Set(alreadyMissed);
    const distances: QuotedBondFigures[] = [];
    for (const { quote, traded, yield: rate, error } of quoted) {
      const modelRate = traded.yield(state, rate);
      if (!Number.isFinite(modelRate)) continue;
      const { cusip } = traded.bond;
      const distanceBp = rounded((rate - modelRate) / BASIS_POINT);
      if (Math.abs(distanceBp) * Math.min(1, traded.years) > FAR_BP) missed.add(cusip);
      distances.push({
        cusip,
        price: quote.instrument.kind === 'bond-price' ? quote.value : undefined,
        yieldPct: rounded(rate / PERCENT),
        modelYieldPct: rounded(modelRate / PERCENT),
        distanceBp,
        used: error !== undefined,
      });
    }

    const floorFigures: BondFigures[] = [];
    for (const [cusip, floor] of floors ?? []) {
      floorFigures.push(floor.figures(state, discount, missed.has(cusip)));
    }

    const pricer = this.pricerOn(bonds.on);
    const horizons = pricer.horizons(state, indexRatio, discount);
    this.printedCpi?.addTo(horizons, state, bonds.on);
    for (const smile of measurements?.smiles ?? []) {
      const horizon = horizons.find(({ years }) => years === smile.years);
      if (horizon) Object.assign(horizon, smile);
    }

    return {
      horizons,
      parSpreadBp: pricer.parSpreadBp(state),
      forwards: pricer.forwards(state),
      bonds: ifAny(floorFigures),
      quotedBonds: ifAny(distances),
      tipsPairs:
        quoted.length > 1 ? ifAny(tipsPairs(quoted, floorFigures, state, bonds.on)) : undefined,
      book: this.book?.figures(state, bonds.on.day, floors, floorFigures, discount),
    };
  }

  /** A model that follows the projection of the index is a new one each day. */
  private pricerOn(on: ValuationDay): Pricer {
    const isPlain =
      !on.projection || this.choices.horizons.every((years) => isUndated(this.model, years));
    const [model, discount] = isPlain ? [this.model, undefined] : [on.model, on.discount];
    if (this.horizons?.model !== model)
      this.horizons = { model, pricer: new Pricer(model, this.choices, discount) };
    return this.horizons.pricer;
  }
}

function ifAny<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
