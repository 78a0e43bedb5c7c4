import type { MarketDiscount } from '../../market/discount-curve.js';
import type { Model } from '../../models/model.js';
import type { DiscountFactors } from '../../pricing/discount-factors.js';
import { isUndated, type ValuationDay, withProjection } from '../../pricing/valuation-day.js';
import type { Rate, Survey } from '../../market/instrument.js';
import type { MarketTerms } from '../../market/market.js';
import type { BondDay } from '../bond-day.js';
import type { Quote } from '../listing.js';
import { BP_PER_RATE, type Measurements } from './measurement.js';
import { OptionMeasurer } from './options.js';
import { type RateMeasures, rateMeasures } from './rates.js';

interface Measures {
  readonly rates: RateMeasures;
  readonly options: OptionMeasurer | undefined;
}

/** Turns quotes into measurements, for any model, from its transform and its errors. */
export class Measurer {
  private readonly plain: Measures;
  private dated: (Measures & { readonly on: ValuationDay }) | undefined;

  constructor(
    private readonly model: Model,
    private readonly discount: DiscountFactors,
    private readonly terms: MarketTerms,
  ) {
    this.plain = this.measuresOf(model, discount);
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
    if (this.plain.options) this.measuresOn(bonds.on).options?.measure(quotes, discount, into);
    return into;
  }

  private ratesFor({ kind, years }: Rate | Survey, on: ValuationDay): RateMeasures {
    const isDated = kind === 'inflation-swap' && !isUndated(this.model, years);
    return (isDated ? this.measuresOn(on) : this.plain).rates;
  }

  /**
   * Swaps and options pay on the index of their own dates, so they follow the day's projection.
   * Euro ones take a month's index whole, and move to the next on the first. Horizons and bonds
   * interpolate by day in every market, so they do not jump when the swaps do.
   */
  private measuresOn(on: ValuationDay): Measures {
    if (!on.projection) return this.plain;
    if (this.dated?.on !== on) {
      const { model, discount, terms } = this;
      const isMonthly = terms.index === 'euro-hicpxt' && !model.joint;
      const seen = isMonthly ? withProjection({ ...on, model, discount }, 'monthly') : on;
      this.dated = { on, ...this.measuresOf(seen.model, seen.discount) };
    }
    return this.dated;
  }

  private measuresOf(model: Model, discount: DiscountFactors): Measures {
    return {
      rates: rateMeasures(model, discount),
      options: model.optionMeasure && new OptionMeasurer(model, this.terms.premiums),
    };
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
