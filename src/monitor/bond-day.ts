import { settlementOf } from '../market/bond-calendar.js';
import { type Day, yearsBetween } from '../market/dates.js';
import { PERCENT } from '../market/units.js';
import type { State } from '../numerics/affine.js';
import { floorsOn, type TipsFloor } from '../pricing/tips-floor.js';
import { streetYield, TradedBond } from '../pricing/traded-bond.js';
import { type ValuationDay, withProjection } from '../pricing/valuation-day.js';
import { isBondQuote, type Quote } from './listing.js';
import type { MarketData } from './market-data.js';

/** A bond's quote, made ready to set beside the model. */
export interface QuotedBond {
  readonly quote: Quote;
  readonly traded: TradedBond;
  readonly yield: number;
  /** Undefined for a bond that must not move the state. */
  readonly error: number | undefined;
  readonly predict: (state: State) => number;
}

/**
 * A shorter bond does not move the state: no model was fitted there, and a cent is a large yield.
 */
const SHORTEST_YEARS = 0.24;

/** A market's bonds as they stand on one day. Each is set up when it is first needed. */
export class BondDay {
  readonly on: ValuationDay;
  readonly cpiRevision: number;
  private built: { floors: ReadonlyMap<string, TipsFloor> | undefined } | undefined;
  private earlier: ReadonlyMap<string, TipsFloor> | undefined;
  private traded: Map<string, TradedBond | undefined> | undefined;
  private quotes: Map<string, QuotedBond> | undefined;

  constructor(
    on: ValuationDay,
    private readonly data: MarketData,
    before?: BondDay,
  ) {
    this.on = withProjection(on);
    this.cpiRevision = on.cpi.revision;
    this.earlier = before?.built?.floors ?? before?.earlier;
  }

  /** Of the outstanding TIPS, by CUSIP. Undefined if there are some and the CPI is unknown. */
  get floors(): ReadonlyMap<string, TipsFloor> | undefined {
    if (!this.built) {
      this.built = { floors: floorsOn(this.on, this.data.tips, this.earlier) };
      this.earlier = undefined;
    }
    return this.built.floors;
  }

  /** Whether an outstanding TIPS has more than so many years to run. No floor is set up to say so. */
  hasTipsBeyond(years: number): boolean {
    const { day } = this.on;
    return this.data.tips.some(
      ({ datedDate, maturity }) => datedDate <= day && yearsBetween(day, maturity) > years,
    );
  }

  /** Undefined for a quote that is not of a bond, or of one that cannot be priced today. */
  quoted(quote: Quote): QuotedBond | undefined {
    const { instrument } = quote;
    if (!isBondQuote(instrument)) return undefined;
    const known = (this.quotes ??= new Map<string, QuotedBond>()).get(instrument.id);
    if (known?.quote === quote) return known;

    const { settlement = settlementOf(this.data.market.tradingDayOf(quote.time)) } = quote;
    const traded = this.tradedBond(instrument.cusip, quote.settlement);
    if (!traded) return undefined;
    const rate =
      instrument.kind === 'bond-yield'
        ? quote.value * PERCENT
        : streetYield(traded.bond, quote.value, settlement);
    if (!Number.isFinite(rate)) return undefined;
    const { years } = traded;
    const curve = traded.floor ? 'real' : 'nominal';
    const error =
      years < SHORTEST_YEARS
        ? undefined
        : this.on.model.errorOf({ curve, years, traded: true, bond: true });
    const quoted = { quote, traded, yield: rate, error, predict: traded.yieldNear(rate) };
    this.quotes.set(instrument.id, quoted);
    return quoted;
  }

  private tradedBond(cusip: string, stated: Day | undefined): TradedBond | undefined {
    // A quote from earlier in a long step may have settled already. The model prices from today.
    const settlement = stated !== undefined && stated >= this.on.day ? stated : undefined;
    const key = settlement === undefined ? cusip : `${cusip} ${settlement}`;
    this.traded ??= new Map();
    const bond = this.data.bonds.get(cusip);
    if (bond && !this.traded.has(key)) {
      const floor = bond.kind === 'tips' ? this.floors?.get(cusip) : undefined;
      this.traded.set(key, TradedBond.on(this.on, bond, floor, settlement));
    }
    return this.traded.get(key);
  }
}
