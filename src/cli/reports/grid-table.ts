import type { Grid, Scenario } from '../../analysis/what-if/grid-format.js';
import { axesOf } from '../../analysis/what-if/grid.js';
import type { Shock } from '../../analysis/what-if/what-if.js';
import { fixed, formatTable, money, signed } from '../table.js';
import { LEAST_MISS_BP } from './what-if-table.js';

const LABELS: Readonly<Record<keyof Shock, string>> = {
  nominalBp: 'nominal bp',
  realBp: 'real bp',
  breakevenBp: 'breakeven bp',
  cpiPct: 'CPI %',
  volatilityBp: 'volatility bp',
};

/** The book's values and their changes. With several kinds of shock, the last runs across. */
export function formatGrid(grid: Grid): string {
  const { scenarios } = grid;
  const worstMissBp = Math.max(...scenarios.map((one) => one.worstMissBp ?? 0));
  const unpriced = new Set(scenarios.flatMap((one) => one.unpriced));
  const notes = [
    worstMissBp >= LEAST_MISS_BP &&
      `The model missed a shock by up to ${fixed(worstMissBp, 1)} bp: the values are for the moves that it made.\n`,
    unpriced.size > 0 && `Held but not priced: ${[...unpriced].join(', ')}\n`,
  ];
  return [
    `The book's floors are worth ${money(grid.floorValue)} with no shock.\n`,
    ...tablesOf(grid),
    notes.filter(Boolean).join(''),
  ]
    .filter((part) => part !== '')
    .join('\n');
}

const valueIn = ({ floorValue }: Scenario): string => money(floorValue);
const changeIn = ({ change }: Scenario): string => signed(money(change));

function tablesOf(grid: Grid): string[] {
  const { scenarios } = grid;
  const axes = axesOf(grid);
  const labels = ({ shock }: Scenario, names: readonly (keyof Shock)[]): string[] =>
    names.map((name) => signed(String(shock[name])));
  const varying = axes.filter((name) =>
    scenarios.some(({ shock }) => shock[name] !== scenarios[0].shock[name]),
  );
  if (varying.length < 2) {
    const rows = scenarios.map((one) => [...labels(one, axes), valueIn(one), changeIn(one)]);
    return [formatTable([...axes.map((name) => LABELS[name]), 'value', 'change'], rows, 0)];
  }

  const across = varying[varying.length - 1];
  const down = axes.filter((name) => name !== across);
  const rows = new Map<string, Map<number | undefined, Scenario>>();
  for (const one of scenarios) {
    const key = labels(one, down).join();
    rows.set(key, (rows.get(key) ?? new Map<number, Scenario>()).set(one.shock[across], one));
  }
  const columns = new Set(scenarios.map((one) => labels(one, [across])[0]));
  const table = (title: string, cell: (one: Scenario) => string): string =>
    `${title}, with ${LABELS[across]} across\n` +
    formatTable(
      [...down.map((name) => LABELS[name]), ...columns],
      [...rows].map(([key, row]) => [...key.split(','), ...[...row.values()].map(cell)]),
      0,
    );
  return [table('Value', valueIn), table('Change', changeIn)];
}
