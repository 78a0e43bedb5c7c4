import type { BondFigures, QuotedBondFigures, TipsPairFigures } from '../../pricing/figures.js';
import { counted, fixed, marked, probability, signed } from '../format.js';
import { type Column, numberColumn, table, textColumn } from '../table.js';
import type { View } from '../view.js';
import { aside, hidePanel, monitorName, note, showPanel, title } from './panel.js';

const decimals = (count: number, unit?: string) => (value: number | undefined) =>
  fixed(value, count, unit);

const FLOOR_COLUMNS: Column<BondFigures>[] = [
  textColumn('CUSIP', (bond) => bond.cusip),
  textColumn('Maturity', (bond) => marked(bond.maturity, bond.extrapolated)),
  numberColumn('Index ratio', (bond) => bond.indexRatio, decimals(5)),
  numberColumn(
    'Floor',
    (bond) => bond.floorValue,
    decimals(3),
    'Value per 100 of original principal',
  ),
  numberColumn('Forward', (bond) => bond.floorForward, decimals(3), 'Undiscounted value per 100'),
  numberColumn(
    'Spread',
    (bond) => bond.floorSpreadBp,
    decimals(1, ' bp'),
    'What the floor takes off the real yield',
  ),
  numberColumn(
    'Pays',
    (bond) => bond.floorProbability,
    probability,
    'Real-world probability that the floor pays',
  ),
];

const QUOTED_COLUMNS: Column<QuotedBondFigures>[] = [
  textColumn('CUSIP', (bond) => bond.cusip),
  numberColumn('Yield', (bond) => bond.yieldPct, decimals(3, '%')),
  numberColumn('Model', (bond) => bond.modelYieldPct, decimals(3, '%')),
  numberColumn(
    'Distance',
    (bond) => bond.distanceBp,
    (value) => signed(value, 1, ' bp'),
  ),
  { ...textColumn('In the fit', (bond) => (bond.used ? 'yes' : 'no')), isText: false },
];

const PAIR_COLUMNS: Column<TipsPairFigures>[] = [
  textColumn('New', (pair) => pair.newCusip),
  textColumn('Seasoned', (pair) => pair.seasonedCusip),
  numberColumn('Years', (pair) => pair.years, decimals(1)),
  numberColumn('Wright', (pair) => 100 * pair.wrightBound, decimals(1, '%')),
  numberColumn('Higgins', (pair) => pair.higgins, probability),
  numberColumn('Model', (pair) => pair.deflationPriced, probability),
];

export function showFloors(view: View): void {
  const { bonds = [] } = view.focus;
  if (bonds.length === 0) return hidePanel('floors');
  showPanel(
    'floors',
    [
      title('TIPS floors'),
      aside(monitorName(view.focus, view), ` ${counted(bonds.length, 'bond')}, per 100`),
    ],
    table(bonds, FLOOR_COLUMNS, { label: 'TIPS floors', sort: { key: 'floors', by: 'Maturity' } }),
  );
}

export function showQuotedBonds(view: View): void {
  const { quotedBonds = [] } = view.focus;
  if (quotedBonds.length === 0) return hidePanel('quoted');
  showPanel(
    'quoted',
    [
      title('Quoted bonds'),
      aside(monitorName(view.focus, view), ' positive is cheap to the model'),
    ],
    table(quotedBonds, QUOTED_COLUMNS, {
      label: 'Quoted bonds',
      sort: { key: 'quoted', by: 'CUSIP' },
    }),
  );
}

export function showPairs(view: View): void {
  const { tipsPairs = [] } = view.focus;
  if (tipsPairs.length === 0) return hidePanel('pairs');
  showPanel(
    'pairs',
    [
      title('Pairs of TIPS'),
      aside(monitorName(view.focus, view), ' priced probability of deflation'),
    ],
    table(tipsPairs, PAIR_COLUMNS, { label: 'Pairs of TIPS', sort: { key: 'pairs', by: 'Years' } }),
    note(
      'Wright’s lower bound needs no model; outside 0 to 100% the pair is mispriced. Higgins’ measure takes inflation to be normal.',
    ),
  );
}
