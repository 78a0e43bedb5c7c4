import { formatTenor } from '../../market/instrument.js';
import type { Reading } from '../../monitor/reading.js';
import type { MonitorSettings } from '../../monitor/settings.js';
import type { BondFigures, HorizonFigures, TipsPairFigures } from '../../pricing/figures.js';
import type { Column } from './printer.js';

/** What a replay's readings can hold. CSV needs its columns before the first reading. */
export interface ReadingShape {
  readonly settings: MonitorSettings;
  readonly stateNames: readonly string[];
  /** The TIPS that may be outstanding. */
  readonly cusips: readonly string[];
  readonly hasBook: boolean;
  readonly hasLiquidity?: boolean;
  readonly readsOptions?: boolean;
}

type Cell = ReturnType<Column<Reading>['cell']>;

const PREMIUM = ['expectedInflationPct', 'breakevenPct', 'riskPremiumBp'] as const;
const HORIZON = [
  'deflation',
  'deflationPriced',
  'deflationRatio',
  ...PREMIUM,
  'volatilityPct',
  'floorValue',
  'floorForward',
  'nominalZeroPct',
  'realZeroPct',
] as const;
const FORWARDS = [
  [1, 1],
  [4, 1],
  [5, 5],
] as const;
const BOND = [
  'indexRatio',
  'floorValue',
  'floorForward',
  'floorSpreadBp',
  'floorProbability',
] as const;
const BOND_MARKS = [
  'floorProbabilityPriced',
  'floorPerBpBreakeven',
  'floorVega',
  'indicative',
] as const;

const MARKET = ['marketDeflationPriced', 'marketVolatilityPct'] as const;
const PAIR_YEARS = 5;
const PAIR = [
  'newCusip',
  'seasonedCusip',
  'spreadBp',
  'adjustedSpreadBp',
  'modelSpreadBp',
  'wrightBound',
  'higgins',
  'deflationPriced',
] as const;

/** Columns named by the paths that alert rules use, such as `horizons/1y/deflation`. */
export function readingColumns({
  settings,
  stateNames,
  cusips,
  hasBook,
  readsOptions,
  hasLiquidity,
}: ReadingShape): Column<Reading>[] {
  return [
    ...fields('', (reading) => reading, ['step', 'time', 'final', 'monitor', 'model']),
    { head: 'health', cell: ({ health }) => health.status },
    { head: 'reasons', cell: ({ health }) => health.reasons.map(({ code }) => code).join(' ') },
    ...settings.horizons.flatMap((years) => horizonColumns(years, settings)),
    { head: 'parSpreadBp', cell: ({ parSpreadBp }) => parSpreadBp },
    ...(settings.forwards ? FORWARDS : []).flatMap(([start, years]) =>
      fields(
        `forwards/${start}y${years}y/`,
        ({ forwards }) => forwards?.find((one) => one.startYears === start && one.years === years),
        PREMIUM,
      ),
    ),
    ...(settings.explain
      ? fields('move/', ({ move }) => move, ['lastClose', 'change', 'drift'])
      : []),
    ...(settings.explain
      ? fields('move/largest/', ({ move }) => move?.quotes.at(0), ['instrument', 'contribution'])
      : []),
    ...(hasBook ? fields('book/', ({ book }) => book, ['floorValue', 'perBpBreakeven']) : []),
    ...stateNames.map((name, index) => ({
      head: `state/${name}`,
      cell: ({ state }: Reading) => state[index],
    })),
    ...cusips.flatMap((cusip) => bondColumns(cusip, BOND)),
    ...(readsOptions ? settings.horizons : []).flatMap((years) =>
      fields(`horizons/${formatTenor(years)}/`, (reading) => horizonOf(reading, years), MARKET),
    ),
    ...(cusips.length > 1 ? fields(`tipsPairs/${PAIR_YEARS}y/`, fiveYearPair, PAIR) : []),
    // Later columns go last, so that the earlier ones keep their places.
    ...(hasBook ? fields('book/', ({ book }) => book, ['vega', 'bookable']) : []),
    ...cusips.flatMap((cusip) => bondColumns(cusip, BOND_MARKS)),
    ...(hasLiquidity ? settings.horizons : []).flatMap((years) =>
      fields(`horizons/${formatTenor(years)}/`, (reading) => horizonOf(reading, years), [
        'liquidityBp',
      ]),
    ),
  ];
}

function bondColumns(cusip: string, keys: readonly (keyof BondFigures)[]): Column<Reading>[] {
  return fields(
    `bonds/${cusip}/`,
    ({ bonds }) => bonds?.find((bond) => bond.cusip === cusip),
    keys,
  );
}

/** Pairs come and go, so the columns follow whichever is nearest to five years, as the papers do. */
function fiveYearPair({ tipsPairs = [] }: Reading): TipsPairFigures | undefined {
  const apart = ({ years }: TipsPairFigures): number => Math.abs(years - PAIR_YEARS);
  return tipsPairs.toSorted((a, b) => apart(a) - apart(b)).at(0);
}

export function horizonOf(reading: Reading, years: number): HorizonFigures | undefined {
  return reading.horizons.find((horizon) => horizon.years === years);
}

function horizonColumns(years: number, settings: MonitorSettings): Column<Reading>[] {
  const path = `horizons/${formatTenor(years)}/`;
  const at = (reading: Reading): HorizonFigures | undefined => horizonOf(reading, years);
  return [
    ...fields(path, at, HORIZON),
    ...(settings.parYields ? fields(path, at, ['nominalParPct', 'realParPct']) : []),
    ...fields(`${path}printedCpi/`, (reading) => at(reading)?.printedCpi, [
      'deflation',
      'expectedInflationPct',
      'lowPct',
      'highPct',
    ]),
    ...(['below', 'above'] as const).flatMap((side) =>
      settings[side].flatMap((pct, index) =>
        fields(`${path}${side}/${pct}/`, (reading) => at(reading)?.[side]?.[index], [
          'probability',
          'probabilityPriced',
        ]),
      ),
    ),
    ...settings.quantiles.flatMap((probability, index) =>
      fields(`${path}quantiles/${probability}/`, (reading) => at(reading)?.quantiles?.[index], [
        'pct',
        'pctPriced',
      ]),
    ),
    ...settings.strikes.flatMap((strike, index) =>
      fields(`${path}options/${strike}/`, (reading) => at(reading)?.options?.[index], [
        'capBp',
        'floorBp',
        'capForwardBp',
        'floorForwardBp',
      ]),
    ),
  ];
}

function fields<Key extends string>(
  path: string,
  partOf: (reading: Reading) => Partial<Record<NoInfer<Key>, Cell>> | undefined,
  keys: readonly Key[],
): Column<Reading>[] {
  return keys.map((key) => ({ head: path + key, cell: (reading) => partOf(reading)?.[key] }));
}
