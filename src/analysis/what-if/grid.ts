import { InputError } from '../../market/input-error.js';
import { BondDay } from '../../monitor/bond-day.js';
import type { Reading } from '../../monitor/reading.js';
import { BookPricer } from '../../pricing/book.js';
import { discountFactorsOf } from '../../pricing/discount-factors.js';
import type { BookFigures } from '../../pricing/figures.js';
import { csvLine } from '../csv.js';
import { type Grid, MOST_SCENARIOS, type Scenario } from './grid-format.js';
import { narrowedTo, type Valuation } from './valuation.js';
import { type Shock, shocked } from './what-if.js';

export type ShockLists = { readonly [Name in keyof Shock]?: readonly number[] };

/** The order of a grid's axes. */
const NAMES = ['nominalBp', 'realBp', 'breakevenBp', 'cpiPct', 'volatilityBp'] as const;

/** Every way to take one value from each list. With no lists, that is one shock of nothing. */
export function combinationsOf(lists: ShockLists): Shock[] {
  const count = NAMES.reduce((product, name) => product * (lists[name]?.length ?? 1), 1);
  if (count > MOST_SCENARIOS) {
    throw new InputError(
      `those shocks make ${count} scenarios, and the limit is ${MOST_SCENARIOS}`,
    );
  }
  return NAMES.reduce<Shock[]>(
    (shocks, name) =>
      shocks.flatMap((shock) => lists[name]?.map((by) => ({ ...shock, [name]: by })) ?? shock),
    [{}],
  );
}

/** Prices the book, and nothing else, under one shock at a time. */
export function scenarioPricer(start: Valuation, { book }: Reading): (shock: Shock) => Scenario {
  const held = narrowedTo(start, start.data.positions?.map(({ cusip }) => cusip) ?? []);
  return (shock) => {
    const { end, followed } = shocked(held, shock);
    const { floorValue, unpriced } = bookOf(end);
    // A position that drops out must not pass for a loss.
    const base = unpriced.join() === book?.unpriced.join() ? book.floorValue : undefined;
    const change = floorValue === undefined || base === undefined ? undefined : floorValue - base;
    return { shock, floorValue, change, worstMissBp: followed?.worstMissBp, unpriced };
  };
}

function bookOf({ model, state, data, day, asOf, discount }: Valuation): BookFigures {
  const on = { model, discount: discountFactorsOf(model), cpi: data.cpi, day, asOf };
  const { floors } = new BondDay(on, data);
  return new BookPricer(model, data.positions ?? [], data.bonds).figures(
    state,
    day,
    floors,
    [],
    discount,
  );
}

export function gridOf(before: Reading, scenarios: Scenario[]): Grid {
  const { monitor, model, time, step, final, simulated, book, health } = before;
  const stamp = { monitor, model, time, step, final, simulated };
  const bookable = book?.bookable ?? false;
  return { schema: 1, ...stamp, floorValue: book?.floorValue, bookable, scenarios, health };
}

/** The shocks that a grid was given, in order. */
export function axesOf({ scenarios }: Grid): (keyof Shock)[] {
  return NAMES.filter((name) => scenarios[0].shock[name] !== undefined);
}

/** A row for each scenario, which says on its own where it came from and whether to believe it. */
export function gridCsv(grid: Grid): string {
  const { monitor, model, step, time, health, bookable } = grid;
  const axes = axesOf(grid);
  const head = ['monitor', 'model', 'step', 'time', ...axes, 'floorValue', 'change', 'worstMissBp'];
  const rows = grid.scenarios.map(({ shock, floorValue, change, worstMissBp, unpriced }) => [
    ...[monitor, model, step, time, ...axes.map((name) => shock[name])],
    ...[floorValue, change, worstMissBp, health.status, bookable && unpriced.length === 0],
    unpriced.join(' '),
  ]);
  return [[...head, 'health', 'bookable', 'unpriced'], ...rows].map(csvLine).join('');
}
