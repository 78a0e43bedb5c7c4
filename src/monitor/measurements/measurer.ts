import type { MarketDiscount } from '../../market/discount-curve.js';
import type { Model } from '../../models/model.js';
import type { DiscountFactors } from '../../pricing/discount-factors.js';
import { isUndated, type ValuationDay } from '../../pricing/valuation-day.js';
import type { Rate, Survey } from '../../market/instrument.js';
import type { MarketTerms } from '../../market/market.js';
import type { BondDay } from '../bond-day.js';
import type { Quote } from '../listing.js';
import { BP_PER_RATE, type Measurements } from './measurement.js';
import { OptionMeasurer } from './options.js';
import { type RateMeasures, rateMeasures } from './rates.js';

/** Turns quotes into measurements, for any model, from its transform and its errors. */
export class Measurer {
  private readonly rates: RateMeasures;
  private readonly options: OptionMeasurer | undefined;
  private projected: { on: ValuationDay; rates: RateMeasures } | undefined;

  constructor(
    private readonly model: Model,
    discount: DiscountFactors,
    premiums: MarketTerms['premiums'],
  ) {
    this.rates = rateMeasures(model, discount);
    this.options = model.optionMeasure && new OptionMeasurer(model, premiums);
  }

  measure(quotes: readonly Quote[], bonds: BondDay, discount?: MarketDiscount): Measurements {
    const into: Measurements = { linear: [], nonlinear: [], refused: [], lacksDiscount: false };
    for (const quote of quotes) {
      const { instrument } = quote;
      switch (instrument.kind) {
        case 'bond-price':
        case 'bond-yield':
          measureBond(quote, bonds, into);
          break;
        case 'inflation-cap':
        case 'inflation-floor':
          // Judged together below, since each is held against its neighbours.
          break;
        default:
          this.ratesFor(instrument, bonds.on)(instrument)(quote.value, into);
      }
    }
    this.options?.measure(quotes, discount, into);
    return into;
  }

  /** A swap pays on the index of its own date, so it follows the day's projection. */
  private ratesFor({ kind, years }: Rate | Survey, on: ValuationDay): RateMeasures {
    if (!on.projection || kind !== 'inflation-swap') return this.rates;
    if (isUndated(this.model, years)) return this.rates;
    if (this.projected?.on !== on)
      this.projected = { on, rates: rateMeasures(on.model, on.discount) };
    return this.projected.rates;
  }
}

function measureBond(quote: Quote, bonds: BondDay, into: Measurements): void {
  const quoted = bonds.quoted(quote);
  if (quoted?.error === undefined) return;
  into.nonlinear.push({
    id: quote.instrument.id,
    curve: quoted.traded.floor ? 'real' : 'nominal',
    bpPerUnit: BP_PER_RATE,
    predict: quoted.predict,
    value: quoted.yield,
    variance: quoted.error ** 2,
  });
}
