import type { MarketTerms } from '../../market/market.js';
import { parityGap } from '../../market/option-screen.js';
import { BASIS_POINT, logGrowth } from '../../market/units.js';
import type { OptionQuote } from './option-tenor.js';

/** The options of one tenor, with the forward index ratio that its swap gives. */
export interface CheckedTenor {
  readonly years: number;
  readonly options: readonly OptionQuote[];
  readonly forward: number;
  readonly discount: number | undefined;
}

/** For each strike with both a cap and a floor: its index ratio, and the cap's premium less the floor's. */
export function parityPairs(
  options: readonly OptionQuote[],
): { strike: number; difference: number }[] {
  return options.flatMap(({ instrument: { kind, strikePct, years }, value }) => {
    const floor = options.find(
      ({ instrument }) =>
        instrument.kind === 'inflation-floor' && instrument.strikePct === strikePct,
    );
    if (kind !== 'inflation-cap' || !floor) return [];
    const strike = Math.exp(logGrowth(strikePct, years));
    return { strike, difference: (value - floor.value) * BASIS_POINT };
  });
}

/** One broken pair is more likely a stale quote. */
const FEWEST_BREAKS = 2;

/**
 * Whether the premiums are paid the other way than the market's terms say. A forward premium is a
 * spot one over the discount factor, so the wrong choice tilts put-call parity across every strike.
 */
export function arePaidOtherwise(
  tenors: readonly CheckedTenor[],
  premiums: MarketTerms['premiums'],
): boolean {
  const breaks = { spot: 0, forward: 0 };
  for (const { years, options, forward, discount } of tenors) {
    if (discount === undefined) continue;
    for (const { strike, difference } of parityPairs(options)) {
      if (parityGap(difference / discount, strike, forward, years) !== 0) breaks.spot++;
      if (parityGap(difference, strike, forward, years) !== 0) breaks.forward++;
    }
  }
  const [asGiven, otherwise] =
    premiums === 'spot' ? [breaks.spot, breaks.forward] : [breaks.forward, breaks.spot];
  return asGiven >= FEWEST_BREAKS && otherwise <= asGiven / 4;
}

export function premiumsFault(premiums: MarketTerms['premiums']): string {
  const other = premiums === 'spot' ? 'forward' : 'spot';
  return `put-call parity fails with the premiums taken as ${premiums}, and holds with them taken as ${other}; give --premiums ${other}, or set the market's premiums to ${other}`;
}

/** Whether a rejection is for `premiumsFault`. Commands then stop, since no option can be used. */
export function blamesPremiums({ reason }: { readonly reason: string }): boolean {
  return reason.includes('give --premiums ');
}
