import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { alertAnnotations, board, monitorVariables, SINCE_2008, tagVariable } from './board.js';
import { BOOK_NOTE, latestTiles, levels } from './floors-latest.js';
import { chosen, closes, IN_RANGE, selectChosen, source } from './influxql.js';
import { closeVariables, LAST_CLOSE, LIVE } from './latest.js';
import { chart, UNIT } from './panels.js';

const { reading, bond, book } = MEASUREMENT;

function byMonitor(of: Measurement, field: string, ...tags: string[]): string {
  return selectChosen({
    columns: { [field]: `"${field}"` },
    from: source(closes, of),
    where: [...chosen('market', ...tags), IN_RANGE],
    by: ['monitor', 'model'],
  });
}

const historyRow = [
  chart({
    title: 'Five-year par spread',
    description: 'The dashed line is the default alert level of afns-sv.',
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
    title: "The book's factor risks: $monitor",
    description: 'Numbered as in the table of factors.',
    width: 12,
    query: selectChosen({ columns: '/^perBpFactor/', from: source(closes, book), where: [...chosen('monitor'), IN_RANGE] }),
    alias: '$col',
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
    width: 12,
    interval: '1d',
    query: selectChosen({
      columns: { highest: 'max("floorValue")' },
      from: source(closes, bond),
      where: [...chosen('monitor'), IN_RANGE],
      every: '$__interval',
    }),
    alias: '$col',
    unit: UNIT.price,
  }),
];

export const tipsFloors = board({
  title: 'TIPS floors',
  from: SINCE_2008,
  variables: [
    ...monitorVariables,
    tagVariable('cusip', [bond], { within: ['source', 'market'] }),
    ...closeVariables('monitor'),
  ],
  annotations: alertAnnotations,
  rows: { Live: latestTiles(LIVE), 'Last close': latestTiles(LAST_CLOSE), Closes: historyRow },
});
