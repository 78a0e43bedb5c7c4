import type { Moves, WhatIf } from '../../analysis/what-if/figures.js';
import { formatTenor } from '../../market/instrument.js';
import type { BondFigures, Figures, HorizonFigures } from '../../pricing/figures.js';
import { healthLines } from '../start/heading.js';
import { fixed, formatTable, markNotes, markOf, money, percent, signed } from '../table.js';

/** How a figure is shown, and how its change is. */
type Format = readonly [(value?: number) => string, (change: number) => string];
type Row = readonly [label: string, format: Format, pick: (figures: Figures) => number | undefined];

const CHANCE: Format = [percent, (change) => `${fixed(100 * change, 2)} pts`];
const RATE: Format = [(pct) => fixed(pct, 2), (change) => fixed(change, 2)];
const FLOOR: Format = [(value) => fixed(value, 3), (change) => fixed(change, 3)];
const MONEY: Format = [money, money];

const CURVES = [
  ['nominal yields', 'nominalBp'],
  ['real yields', 'realBp'],
  ['breakeven', 'breakevenBp'],
] as const satisfies readonly (readonly [string, keyof Moves])[];
/** A shock that the model missed by less than this counts as followed exactly. */
export const LEAST_MISS_BP = 0.05;
/** A floor under this, per 100, shows as nothing. */
const LEAST_SHOWN = 0.0005;

export function formatWhatIf(result: WhatIf): string {
  const { shock, before, after } = result;
  const worthShowing = ({ bonds = [] }: Figures): string[] =>
    bonds
      .filter(({ floorValue, floorForward }) => (floorValue ?? floorForward ?? 0) >= LEAST_SHOWN)
      .map(({ cusip }) => cusip);
  const shown = new Set([before, after].flatMap(worthShowing));
  const bonds = (before.bonds ?? []).filter(({ cusip }) => shown.has(cusip));
  const hidden = (before.bonds?.length ?? 0) - bonds.length;
  const news = after.health.reasons.filter(
    ({ code, message }) =>
      code === 'figures-missing' && !before.health.reasons.some((old) => old.message === message),
  );

  const rows = [
    ...horizonRows(before, shock.volatilityBp !== undefined),
    ...bonds.flatMap(bondRows),
    ...BOOK_ROWS,
  ].flatMap(([label, [show, showChange], pick]) => {
    const [was, is] = [pick(before), pick(after)];
    if (was === undefined && is === undefined) return [];
    const change = was === undefined || is === undefined ? '-' : signed(showChange(is - was));
    return [[label, show(was), show(is), change]];
  });
  return [
    formatFollowed(result),
    shock.cpiPct === undefined
      ? ''
      : `The CPI for ${shock.cpiMonth} comes ${Math.abs(shock.cpiPct)}% ${shock.cpiPct < 0 ? 'under' : 'over'} what was expected, and the index stays that far off its path.\n`,
    formatTable(['', 'before', 'after', 'change'], rows),
    markNotes([...before.horizons, ...bonds]),
    hidden > 0 ? `The floors of ${hidden} other TIPS are worth nothing before and after.\n` : '',
    news.length > 0
      ? `${healthLines('After the shock', { status: 'degraded', reasons: news }).join('\n')}\n`
      : '',
  ]
    .filter((part) => part !== '')
    .join('\n');
}

function formatFollowed({ shock, followed }: WhatIf): string {
  if (!followed) return '';
  const { tenors, worstMissBp, pinned } = followed;
  const rows = CURVES.filter(([, key]) => tenors[0][key] !== undefined).map(([label, key]) => [
    label,
    ...[shock, ...tenors].map((moves) => signed(fixed(moves[key], 1))),
  ]);
  const verdict = [
    worstMissBp < LEAST_MISS_BP
      ? 'The model followed the shock exactly.'
      : `The model missed the shock by up to ${fixed(worstMissBp, 1)} bp: the figures are for the moves that it made.`,
    ...pinned.map((factor) => `The ${factor} is at its lower bound.`),
  ];
  const head = ['Moves in bp', 'asked', ...tenors.map(({ years }) => formatTenor(years))];
  return `${formatTable(head, rows)}${verdict.join(' ')}\n`;
}

function horizonRows({ horizons }: Figures, withVolatility: boolean): Row[] {
  const across = (
    label: string,
    format: Format,
    pick: (horizon: HorizonFigures) => number | undefined,
  ): Row[] =>
    horizons.map((horizon, i) => [
      `${formatTenor(horizon.years)}${markOf(horizon)} ${label}`,
      format,
      (figures) => pick(figures.horizons[i]),
    ]);
  return [
    ...across('deflation', CHANCE, (one) => one.deflation),
    ...across('deflation, as priced', CHANCE, (one) => one.deflationPriced),
    ...across('deflation in the printed CPI', CHANCE, (one) => one.printedCpi?.deflation),
    ...horizons[0].below.flatMap(({ pct }, i) =>
      across(`inflation below ${pct}%`, CHANCE, (one) => one.below[i].probability),
    ),
    ...across('breakeven %', RATE, (one) => one.breakevenPct),
    ...(withVolatility ? across('volatility %', RATE, (one) => one.volatilityPct) : []),
    ...across('nominal yield %', RATE, (one) =>
      one.realZeroPct === undefined ? one.nominalZeroPct : undefined,
    ),
    ...across('floor per 100', FLOOR, (one) => one.floorValue),
    ...across('forward floor per 100', FLOOR, forwardOnly),
    ['5y par spread bp', RATE, ({ parSpreadBp }) => parSpreadBp],
  ];
}

function bondRows(bond: BondFigures): Row[] {
  const name = `${bond.cusip}${markOf(bond)} ${bond.maturity}`;
  const find = ({ bonds }: Figures): BondFigures | undefined =>
    bonds?.find(({ cusip }) => cusip === bond.cusip);
  return [
    [`${name} floor`, FLOOR, (figures) => find(figures)?.floorValue],
    [`${name} forward floor`, FLOOR, (figures) => forwardOnly(find(figures))],
  ];
}

const BOOK_ROWS: Row[] = [
  ["The book's floors", MONEY, ({ book }) => book?.floorValue],
  ['  per bp of breakeven', MONEY, ({ book }) => book?.perBpBreakeven],
  ['  per bp of volatility', MONEY, ({ book }) => book?.vega],
];

function forwardOnly(floor?: { floorValue?: number; floorForward?: number }): number | undefined {
  return floor?.floorValue === undefined ? floor?.floorForward : undefined;
}
