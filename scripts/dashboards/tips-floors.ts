import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import {
  alertAnnotations,
  alertLevels,
  board,
  lastCloseVariable,
  marketVariable,
  SINCE_2008,
  tagVariable,
} from './board.js';
import {
  chosen,
  closes,
  closesAndTicks,
  IN_RANGE,
  lastOf,
  selectChosen,
  SINCE_LAST_CLOSE,
  sources,
} from './influxql.js';
import { chart, figures, grid, UNIT } from './panels.js';

const { reading, bond, book } = MEASUREMENT;
const levels = alertLevels('parSpreadBp');
const BOOK_NOTE = 'In currency units. Empty unless the market is given positions.';

function latest(of: Measurement, fields: Record<string, string>, by: string[] = []): string {
  return selectChosen({
    columns: lastOf(fields),
    from: sources(closesAndTicks, of),
    where: [...chosen('monitor'), SINCE_LAST_CLOSE, IN_RANGE],
    by,
  });
}

function byMonitor(of: Measurement, field: string, ...tags: string[]): string {
  return selectChosen({
    columns: { [field]: `"${field}"` },
    from: sources(closes, of),
    where: [...chosen('market', ...tags), IN_RANGE],
    by: ['monitor', 'model'],
  });
}

const latestRow = [
  figures({
    title: 'Five-year par spread: $monitor',
    description: 'The par coupon of a seasoned five-year TIPS less that of a new one.',
    width: 5,
    query: latest(reading, { 'par spread': 'parSpreadBp' }),
    alias: '$col',
    unit: UNIT.bp,
    levels,
  }),
  figures({
    title: "The book's floors: $monitor",
    description: BOOK_NOTE,
    width: 7,
    query: latest(book, { value: 'floorValue', 'per bp of breakeven': 'perBpBreakeven' }),
    alias: '$col',
    unit: UNIT.money,
  }),
  grid({
    title: 'Health',
    width: 12,
    height: 5,
    query: latest(reading, { 'as of': 'timeMs', health: 'health', why: 'reasons' }),
    columns: { 'as of': UNIT.instant, health: UNIT.text, why: UNIT.text },
  }),
  grid({
    title: "The book's change for 1 bp of each factor: $monitor",
    description: `Factors are in the order of the model's state. ${BOOK_NOTE}`,
    width: 24,
    height: 4,
    query: latest(book, {
      ...Object.fromEntries([0, 1, 2, 3].map((at) => [`factor ${at + 1}`, `perBpFactor${at}`])),
      'held but not priced': 'unpriced',
    }),
    columns: {
      ...Object.fromEntries([1, 2, 3, 4].map((factor) => [`factor ${factor}`, UNIT.money])),
      'held but not priced': UNIT.text,
    },
  }),
  grid({
    title: 'Bonds: $monitor',
    description:
      'Floors are per 100 of original principal. A model with no nominal curve gives only the forward value.',
    width: 24,
    height: 12,
    query: latest(
      bond,
      {
        'index ratio': 'indexRatio',
        'floor value': 'floorValue',
        'floor forward': 'floorForward',
        'floor spread': 'floorSpreadBp',
        'floor probability': 'floorProbability',
        extrapolated: 'extrapolated',
      },
      ['cusip', 'maturity'],
    ),
    columns: {
      cusip: UNIT.text,
      maturity: UNIT.text,
      'index ratio': UNIT.ratio,
      'floor value': UNIT.price,
      'floor forward': UNIT.price,
      'floor spread': UNIT.bp,
      'floor probability': UNIT.probability,
      extrapolated: UNIT.text,
    },
    sortBy: { displayName: 'floor value', desc: true },
  }),
];

const historyRow = [
  chart({
    title: 'Five-year par spread',
    description: 'The dashed line is the default alert level.',
    width: 12,
    query: byMonitor(reading, 'parSpreadBp'),
    alias: '$tag_monitor ($tag_model)',
    unit: UNIT.bp,
    levels,
  }),
  chart({
    title: "The book's floor value",
    description: BOOK_NOTE,
    width: 12,
    query: byMonitor(book, 'floorValue'),
    alias: '$tag_monitor',
    unit: UNIT.money,
  }),
  chart({
    title: 'Floor value of $cusip',
    width: 12,
    query: byMonitor(bond, 'floorValue', 'cusip'),
    alias: '$tag_monitor',
    unit: UNIT.price,
  }),
  chart({
    title: 'Floor probability of $cusip',
    width: 12,
    query: byMonitor(bond, 'floorProbability', 'cusip'),
    alias: '$tag_monitor',
    unit: UNIT.probability,
  }),
  chart({
    title: 'The dearest floor: $monitor',
    description: 'The highest floor value among all bonds.',
    width: 24,
    interval: '1d',
    query: selectChosen({
      columns: { highest: 'max("floorValue")' },
      from: sources(closes, bond),
      where: [...chosen('monitor'), IN_RANGE],
      every: '$__interval',
    }),
    alias: '$col',
    unit: UNIT.price,
  }),
];

const within = ['source', 'market'];

export const tipsFloors = board({
  uid: 'deflation-tips-floors',
  title: 'TIPS floors',
  from: SINCE_2008,
  variables: [
    marketVariable,
    // The stochastic-volatility model is the better pricer of floors.
    tagVariable('monitor', [reading], { within, preferred: 'us-sv' }),
    tagVariable('cusip', [bond], { within }),
    lastCloseVariable('monitor'),
  ],
  annotations: alertAnnotations,
  rows: { Latest: latestRow, Closes: historyRow },
});
