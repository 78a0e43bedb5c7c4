import { formatTenor } from '../../market/instrument.js';
import type { Figures, HorizonFigures } from '../../pricing/figures.js';
import { fixed, formatTable, markNotes, markOf, money, percent } from '../table.js';

type Cell<Item> = readonly [head: string, cell: (item: Item) => string];

const OPTION_ROWS = [
  ['cap', 'capBp'],
  ['cap, forward', 'capForwardBp'],
  ['floor', 'floorBp'],
  ['floor, forward', 'floorForwardBp'],
] as const;

/** All the figures of one state, for a person. What the model cannot give is left out. */
export function formatFigures(figures: Figures): string {
  const {
    horizons,
    parSpreadBp,
    forwards = [],
    bonds = [],
    quotedBonds = [],
    tipsPairs = [],
  } = figures;
  const byHorizon = horizonRows(horizons)
    .map(([head, cell]) => [head, ...horizons.map(cell)])
    .filter((row) => row.slice(1).some((cell) => cell !== '-'));
  return [
    formatTable(['', ...horizons.map((one) => formatTenor(one.years) + markOf(one))], byHorizon),
    parSpreadBp === undefined ? '' : `Five-year par spread: ${fixed(parSpreadBp, 1)} bp\n`,
    table(forwards, [
      ['forward', ({ startYears, years }) => formatTenor(startYears) + formatTenor(years)],
      ['expected inflation %', (one) => fixed(one.expectedInflationPct, 2)],
      ['breakeven %', (one) => fixed(one.breakevenPct, 2)],
      ['risk premium bp', (one) => fixed(one.riskPremiumBp, 0)],
    ]),
    table(bonds, [
      ['TIPS', (bond) => bond.cusip + markOf(bond)],
      ['maturity', (bond) => bond.maturity],
      ['index ratio', (bond) => fixed(bond.indexRatio, 5)],
      ['floor per 100', (bond) => fixed(bond.floorValue, 3)],
      ['forward floor', (bond) => fixed(bond.floorForward, 3)],
      ['spread bp', (bond) => fixed(bond.floorSpreadBp, 1)],
      ['chance it pays', (bond) => percent(bond.floorProbability)],
      ['as priced', (bond) => percent(bond.floorProbabilityPriced)],
      ['delta', (bond) => fixed(bond.floorPerBpBreakeven, 4)],
      ['vega', (bond) => fixed(bond.floorVega, 4)],
    ]),
    table(quotedBonds, [
      ['quoted bond', (bond) => bond.cusip],
      ['yield %', (bond) => fixed(bond.yieldPct, 3)],
      ['model %', (bond) => fixed(bond.modelYieldPct, 3)],
      ['cheap by bp', (bond) => fixed(bond.distanceBp, 1)],
      ['used', (bond) => (bond.used ? 'yes' : 'no')],
    ]),
    table(tipsPairs, [
      ['new and seasoned TIPS', (pair) => `${pair.newCusip} ${pair.seasonedCusip}`],
      ['years', (pair) => fixed(pair.years, 1)],
      ['spread bp', (pair) => fixed(pair.spreadBp, 1)],
      ['less season', (pair) => fixed(pair.adjustedSpreadBp, 1)],
      ['model bp', (pair) => fixed(pair.modelSpreadBp, 1)],
      ["Wright's bound", (pair) => percent(pair.wrightBound)],
      ['Higgins', (pair) => percent(pair.higgins)],
      ['model, priced', (pair) => percent(pair.deflationPriced)],
    ]),
    table(figures.book?.positions ?? [], [
      ['position', (one) => one.cusip],
      ['face', (one) => money(one.face)],
      ['floor', (one) => money(one.floorValue)],
      ['per bp of breakeven', (one) => money(one.perBpBreakeven)],
      ['per bp of volatility', (one) => money(one.vega)],
    ]),
    bookTable(figures),
    markNotes([...horizons, ...bonds]),
  ]
    .filter((part) => part !== '')
    .join('\n');
}

function horizonRows(horizons: readonly HorizonFigures[]): Cell<HorizonFigures>[] {
  const [{ below, above = [] }] = horizons;
  const probabilities = [
    ...new Set(horizons.flatMap(({ quantiles = [] }) => quantiles.map((one) => one.probability))),
  ];
  const strikes = [
    ...new Set(horizons.flatMap(({ options = [] }) => options.map((one) => one.strikePct))),
  ];
  const chances =
    (side: 'below' | 'above') =>
    ({ pct }: { pct: number }, index: number): Cell<HorizonFigures>[] => [
      [`inflation ${side} ${pct}%`, (one) => percent(one[side]?.[index].probability)],
      ['  as priced', (one) => percent(one[side]?.[index].probabilityPriced)],
    ];
  return [
    ['deflation', (one) => percent(one.deflation)],
    ['  as priced', (one) => percent(one.deflationPriced)],
    ['  from options alone', (one) => percent(one.marketDeflationPriced)],
    ['  in the printed CPI', (one) => percent(one.printedCpi?.deflation)],
    ...below.flatMap(chances('below')),
    ...above.flatMap(chances('above')),
    ['expected inflation %', (one) => fixed(one.expectedInflationPct, 2)],
    ['breakeven %', (one) => fixed(one.breakevenPct, 2)],
    ['risk premium bp', (one) => fixed(one.riskPremiumBp, 0)],
    ['TIPS liquidity bp', (one) => fixed(one.liquidityBp, 0)],
    ['volatility %', (one) => fixed(one.volatilityPct, 2)],
    ['  from options alone', (one) => fixed(one.marketVolatilityPct, 2)],
    ['floor per 100', (one) => fixed(one.floorValue, 3)],
    ['forward floor per 100', (one) => fixed(one.floorForward, 3)],
    ['nominal zero yield %', (one) => fixed(one.nominalZeroPct, 2)],
    ['real zero yield %', (one) => fixed(one.realZeroPct, 2)],
    ['nominal par yield %', (one) => fixed(one.nominalParPct, 2)],
    ['real par yield %', (one) => fixed(one.realParPct, 2)],
    // A quantile or an option that is out of reach at one horizon is missing from its list.
    ...probabilities.flatMap((probability): Cell<HorizonFigures>[] => [
      [`${probability} quantile %`, (one) => fixed(quantileOf(one, probability)?.pct, 2)],
      ['  as priced', (one) => fixed(quantileOf(one, probability)?.pctPriced, 2)],
    ]),
    ...strikes.flatMap((strikePct) =>
      OPTION_ROWS.map(([label, figure]): Cell<HorizonFigures> => [
        `${strikePct}% ${label} bp`,
        ({ options }) => fixed(options?.find((one) => one.strikePct === strikePct)?.[figure], 1),
      ]),
    ),
  ];
}

function quantileOf(
  { quantiles }: HorizonFigures,
  probability: number,
): { pct: number; pctPriced: number } | undefined {
  return quantiles?.find((one) => one.probability === probability);
}

function bookTable({ book }: Figures): string {
  if (!book) return '';
  const rows = [
    ['per bp of breakeven', money(book.perBpBreakeven)],
    ['per bp of volatility', money(book.vega)],
    ...(book.perBpFactor ?? []).map((change, index) => [
      `per bp of ${book.factors?.[index]}`,
      money(change),
    ]),
  ];
  const unpriced =
    book.unpriced.length > 0 ? `Held but not priced: ${book.unpriced.join(', ')}\n` : '';
  const indicative = book.indicative
    ? `Only a guide, not to be booked: ${book.indicative.join(', ')}\n`
    : '';
  return formatTable(["The book's floors", money(book.floorValue)], rows) + unpriced + indicative;
}

function table<Item>(items: readonly Item[], columns: readonly Cell<Item>[]): string {
  const shown = columns.filter(([, cell]) => items.some((item) => cell(item) !== '-'));
  if (shown.length === 0) return '';
  return formatTable(
    shown.map(([head]) => head),
    items.map((item) => shown.map(([, cell]) => cell(item))),
  );
}
