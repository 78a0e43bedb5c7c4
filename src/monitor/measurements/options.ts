import type { MarketDiscount } from '../../market/discount-curve.js';
import { formatTenor } from '../../market/instrument.js';
import type { MarketTerms } from '../../market/market.js';
import { logGrowth } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { memoised } from '../../numerics/memo.js';
import { interpolate, median } from '../../numerics/statistics.js';
import type { Quote } from '../listing.js';
import type { Measurements } from './measurement.js';
import { type OptionQuote, OptionTenor } from './option-tenor.js';
import { arePaidOtherwise, type CheckedTenor, parityPairs, premiumsFault } from './premiums.js';

const REMEMBERED_TENORS = 100;

/** Sorts a step's caps and floors by tenor, and pins each tenor's forward to the swaps. */
export class OptionMeasurer {
  private readonly tenorAt: (years: number) => OptionTenor;

  constructor(
    model: Model,
    private readonly premiums: MarketTerms['premiums'],
  ) {
    this.tenorAt = memoised((years: number) => new OptionTenor(model, years), REMEMBERED_TENORS);
  }

  /** `modelForward` lets a tenor count that has no swap. */
  measure(
    quotes: readonly Quote[],
    discount: MarketDiscount | undefined,
    into: Measurements,
    modelForward?: (years: number) => number,
  ): void {
    const swaps: [number, number][] = [];
    const tenors = new Map<number, OptionQuote[]>();
    for (const quote of quotes) {
      const { instrument } = quote;
      if (instrument.kind === 'inflation-swap') {
        swaps.push([instrument.years, logGrowth(quote.value, 1)]);
      } else if (isOption(quote)) {
        const { years } = quote.instrument;
        const options = tenors.get(years);
        if (options) options.push(quote);
        else tenors.set(years, [quote]);
      }
    }
    swaps.sort(([a], [b]) => a - b);

    const before = [into.linear.length, into.nonlinear.length, into.refused.length];
    const checked: CheckedTenor[] = [];
    for (const [years, options] of tenors) {
      const factor = this.premiums === 'forward' ? 1 : discount?.(years);
      if (factor === undefined) {
        into.lacksDiscount = true;
      } else if (swaps.some(([at]) => at <= years) && swaps.some(([at]) => at >= years)) {
        const forward = Math.exp(years * interpolate(swaps, years));
        this.tenorAt(years).measure(options, forward, factor, into);
        checked.push({ years, options, forward, discount: discount?.(years) });
      } else if (modelForward) {
        const forward = forwardByParity(options, factor);
        this.tenorAt(years).measure(
          options,
          forward ?? modelForward(years),
          factor,
          into,
          forward !== undefined,
        );
      } else {
        const reason = `cannot be checked: the step has no swap at or around ${formatTenor(years)}`;
        into.refused.push(
          ...options.map((quote) => ({ quote, reason, awaitsSwap: true as const })),
        );
      }
    }
    if (into.refused.length === before[2] || !arePaidOtherwise(checked, this.premiums)) return;
    // The options that still pass are off by the same factor, so none is used.
    [into.linear.length, into.nonlinear.length, into.refused.length] = before;
    into.smiles = into.optionSmiles = undefined;
    into.premiumsFault = premiumsFault(this.premiums);
    const reason = `is left out: ${into.premiumsFault}`;
    for (const options of tenors.values())
      into.refused.push(...options.map((quote) => ({ quote, reason })));
  }
}

/** cap − floor = forward − strike. The median of every such pair, if there are any. */
function forwardByParity(options: readonly OptionQuote[], discount: number): number | undefined {
  const forwards = parityPairs(options).map(
    ({ strike, difference }) => strike + difference / discount,
  );
  return forwards.length > 0 ? median(forwards) : undefined;
}

function isOption(quote: Quote): quote is OptionQuote {
  return 'strikePct' in quote.instrument;
}
