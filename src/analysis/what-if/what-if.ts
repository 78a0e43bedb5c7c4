import { formatMonth } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import { BASIS_POINT, PERCENT } from '../../market/units.js';
import { type Reading, withBookJudged } from '../../monitor/reading.js';
import { type AffineForm, evaluate, shifted } from '../../numerics/affine.js';
import {
  stateShiftFor,
  type TenorRates,
  tenorRates,
  withVolatility,
} from '../../pricing/shocks.js';
import { nextPrint, printedCpiAfter, withCpiSurprise } from './cpi-surprise.js';
import type { Moves, WhatIf } from './figures.js';
import { joinedHealth, type Valuation, valued } from './valuation.js';

export interface Shock extends Moves {
  readonly cpiPct?: number;
  readonly volatilityBp?: number;
}

/** How large each shock may be, either way. */
export const LARGEST_SHOCKS: Readonly<Record<keyof Shock, number>> = {
  nominalBp: 2_000,
  realBp: 2_000,
  breakevenBp: 2_000,
  cpiPct: 10,
  volatilityBp: 500,
};

const MOVES = ['nominalBp', 'realBp', 'breakevenBp'] as const;

/** Every figure, before and after a shock. */
export function whatIf(start: Valuation, before: Reading, shock: Shock): WhatIf {
  const { cpiPct, volatilityBp } = shock;
  const { end, beforePrint, moves, followed } = shocked(start, shock);
  const { figures, health } = valued(end);
  if (cpiPct !== undefined) {
    valued(beforePrint).figures.horizons.forEach((horizon, i) => {
      figures.horizons[i].printedCpi = printedCpiAfter(horizon, Math.log1p(cpiPct * PERCENT));
    });
  }
  const cpiMonth = cpiPct === undefined ? undefined : formatMonth(nextPrint(start));
  return {
    schema: 1,
    shock: { ...moves, cpiPct, cpiMonth, volatilityBp },
    followed,
    before,
    after: withBookJudged({
      state: [...end.state],
      ...figures,
      health: joinedHealth(before.health, health),
    }),
  };
}

interface Shocked {
  readonly end: Valuation;
  /** With every shock but that to the CPI. */
  readonly beforePrint: Valuation;
  readonly moves: Moves | undefined;
  readonly followed: WhatIf['followed'];
}

/** Moves yields, then volatility, then the next CPI print. */
export function shocked(start: Valuation, shock: Shock): Shocked {
  const { nominalBp, realBp, breakevenBp, cpiPct, volatilityBp } = shock;
  const hasIndex = tenorRates(start.model).some(({ breakeven }) => breakeven);
  if (!hasIndex && (realBp ?? breakevenBp ?? cpiPct ?? volatilityBp) !== undefined) {
    throw new InputError(
      `${start.model.id} has a nominal rate only, so nothing else can be shocked`,
    );
  }
  const moves = (nominalBp ?? realBp ?? breakevenBp) === undefined ? undefined : completed(shock);
  const { valuation: moved, followed } = moves
    ? withYieldsMoved(start, moves)
    : { valuation: start, followed: undefined };
  const beforePrint = volatilityBp
    ? { ...moved, model: withVolatility(moved.model, moved.state, volatilityBp * BASIS_POINT) }
    : moved;
  return {
    end: cpiPct ? withCpiSurprise(beforePrint, Math.log1p(cpiPct * PERCENT)) : beforePrint,
    beforePrint,
    moves: hasIndex ? moves : { nominalBp },
    followed,
  };
}

/**
 * Fills in the moves not given. Any two fix the third. One yield alone leaves the other yield
 * still, and breakeven alone leaves nominal yields still.
 */
function completed({ nominalBp, realBp, breakevenBp }: Moves): Required<Moves> {
  const isSettled = realBp !== undefined && breakevenBp !== undefined;
  const nominal = nominalBp ?? (isSettled ? realBp + breakevenBp : 0);
  const real = realBp ?? (breakevenBp === undefined ? 0 : nominal - breakevenBp);
  if (breakevenBp !== undefined && Math.abs(nominal - real - breakevenBp) > 1e-9) {
    throw new InputError(
      `breakeven is nominal less real, so those shocks move it by ${nominal - real} bp, not ${breakevenBp}`,
    );
  }
  return { nominalBp: nominal, realBp: real, breakevenBp: nominal - real };
}

function withYieldsMoved(
  start: Valuation,
  asked: Required<Moves>,
): { valuation: Valuation; followed: WhatIf['followed'] } {
  const { model, discount } = start;
  const { lowerBounds, stateNames } = model;
  const nominal = asked.nominalBp * BASIS_POINT;
  const shift = stateShiftFor(model, { nominal, real: asked.realBp * BASIS_POINT }, start.state);
  const state = shifted(start.state, shift).map((value, i) => Math.max(value, lowerBounds[i]));

  const moveBp = (rate: AffineForm): number =>
    (evaluate(rate, state) - evaluate(rate, start.state)) / BASIS_POINT;
  const tenors = tenorRates(model).map((rates) => {
    // Where the market's own curve discounts, it is simply moved.
    const nominalBp = rates.nominal ? moveBp(rates.nominal) : discount && asked.nominalBp;
    const breakevenBp = rates.breakeven && moveBp(rates.breakeven);
    const realBp =
      nominalBp === undefined || breakevenBp === undefined ? undefined : nominalBp - breakevenBp;
    return { years: rates.years, nominalBp, realBp, breakevenBp };
  });
  const misses = tenors.flatMap((got) =>
    MOVES.map((move) => Math.abs((got[move] ?? asked[move]) - asked[move])),
  );
  const isPinned = (i: number): boolean =>
    state[i] - lowerBounds[i] < 1e-12 && tenorRates(model).some((rates) => dependsOn(rates, i));
  return {
    valuation: {
      ...start,
      state,
      discount: discount && ((years) => discount(years) * Math.exp(-nominal * years)),
    },
    followed: {
      tenors,
      worstMissBp: Math.max(...misses),
      pinned: stateNames.filter((_, i) => isPinned(i)),
    },
  };
}

function dependsOn({ nominal, breakeven }: TenorRates, factor: number): boolean {
  return [nominal, breakeven].some((rate) => rate && Math.abs(rate[factor + 1]) > 1e-9);
}
