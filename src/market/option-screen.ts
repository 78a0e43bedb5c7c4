import { BASIS_POINT } from './units.js';

/** A cap or floor at one tenor, as a forward premium for a unit of notional. */
export interface OptionPremium {
  readonly isCap: boolean;
  /** The index ratio at which it starts to pay. */
  readonly strike: number;
  readonly premium: number;
}

/** Premiums are quoted to about a basis point. */
const ROUNDING = BASIS_POINT;
/** Swaps and options are not quoted at one instant, so they may differ by this much of a swap rate. */
const SWAP_SLACK = 5 * BASIS_POINT;

const bp = (amount: number): string => `${(amount / BASIS_POINT).toFixed(1)} bp`;

export function intrinsicValue({ isCap, strike }: OptionPremium, forward: number): number {
  return Math.max(0, isCap ? forward - strike : strike - forward);
}

/** How far cap − floor = forward − strike is missed, as a swap rate. Within the slack it is 0. */
export function parityGap(
  capLessFloor: number,
  strike: number,
  forward: number,
  years: number,
): number {
  const gap = capLessFloor - (forward - strike);
  const perUnitOfRate = years * forward;
  return Math.abs(gap) <= SWAP_SLACK * perUnitOfRate + ROUNDING ? 0 : gap / perUnitOfRate;
}

/** The options of one tenor that allow an arbitrage, each with the reason. */
export function arbitrageAmong<Option extends OptionPremium>(
  options: readonly Option[],
  forward: number,
  years: number,
): Map<Option, string> {
  const refused = new Map<Option, string>();
  const side = (isCap: boolean): Option[] =>
    options
      .filter((option) => option.isCap === isCap && !refused.has(option))
      .sort((a, b) => a.strike - b.strike);

  // Shape comes first, so that one bad premium does not take its sound twin with it in the parity test.
  for (const isCap of [true, false]) refuseMisshapen(side(isCap), refused);

  const floors = side(false);
  for (const cap of side(true)) {
    const floor = floors.find(({ strike }) => strike === cap.strike);
    if (!floor) continue;
    const gap = parityGap(cap.premium - floor.premium, cap.strike, forward, years);
    if (gap === 0) continue;
    const reason = `breaks put-call parity: cap and floor imply a swap rate ${bp(Math.abs(gap))} ${gap > 0 ? 'above' : 'below'} the quoted one`;
    refused.set(cap, reason).set(floor, reason);
  }

  for (const option of [...side(true), ...side(false)]) {
    const shortfall = intrinsicValue(option, forward) - option.premium;
    if (shortfall > ROUNDING) refused.set(option, `is ${bp(shortfall)} below its intrinsic value`);
    else if (option.premium >= (option.isCap ? forward : option.strike)) {
      refused.set(option, 'costs more than it could be worth');
    }
  }
  return refused;
}

/** Takes out, one at a time, the premium whose removal does most to mend the rest. */
function refuseMisshapen<Option extends OptionPremium>(
  byStrike: readonly Option[],
  refused: Map<Option, string>,
): void {
  let kept = byStrike;
  for (let faults = shapeFaults(kept); faults.length > 0; faults = shapeFaults(kept)) {
    const worst = faults.reduce((a, b) => (b.size > a.size ? b : a));
    const without = (option: Option): Option[] => kept.filter((other) => other !== option);
    const left = worst.suspects.map((option) =>
      shapeFaults(without(option)).reduce((total, { size }) => total + size, 0),
    );
    const culprit = worst.suspects[left.indexOf(Math.min(...left))];
    const isOutOfOrder = faults.some(
      ({ suspects }) => suspects.length === 2 && suspects.includes(culprit),
    );
    refused.set(culprit, `is not ${isOutOfOrder ? 'monotonic' : 'convex'} in the strike`);
    kept = without(culprit);
  }
}

/** Pairs out of order and triples that bulge, the likeliest culprit first. */
function shapeFaults<Option extends OptionPremium>(
  byStrike: readonly Option[],
): { size: number; suspects: Option[] }[] {
  const faults = [];
  for (let i = 1; i < byStrike.length; i++) {
    const [before, option] = [byStrike[i - 1], byStrike[i]];
    const rise = option.premium - before.premium;
    const disorder = option.isCap ? rise : -rise;
    if (disorder > ROUNDING) {
      faults.push({ size: disorder, suspects: option.isCap ? [option, before] : [before, option] });
    }
    const after = byStrike.at(i + 1);
    if (!after) continue;
    const share = (option.strike - before.strike) / (after.strike - before.strike);
    const bulge = rise - share * (after.premium - before.premium);
    if (bulge > ROUNDING) faults.push({ size: bulge, suspects: [option, before, after] });
  }
  return faults;
}
