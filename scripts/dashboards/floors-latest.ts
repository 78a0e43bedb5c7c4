import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { alertLevels } from './board.js';
import { chosen, lastOf, selectChosen, source } from './influxql.js';
import { healthColumns, type Moment } from './latest.js';
import { figures, grid, type Tile, UNIT } from './panels.js';

const { reading, bond, book, position, factor } = MEASUREMENT;

export const levels = alertLevels('parSpreadBp');
export const BOOK_NOTE = 'In currency units. Empty unless the market is given positions.';

export function latestTiles(moment: Moment): Tile[] {
  const { name, policy, since, until } = moment;
  const health = healthColumns(moment);
  const latest = (of: Measurement, fields: Record<string, string>, ...by: string[]): string =>
    selectChosen({
      columns: lastOf(fields),
      from: source(policy, of),
      where: [...chosen('monitor'), since, ...until],
      by,
    });

  return [
    figures({
      title: `Five-year par spread: $monitor (${name})`,
      description: 'The par coupon of a seasoned five-year TIPS less that of a new one.',
      width: 5,
      query: latest(reading, { 'par spread': 'parSpreadBp' }),
      alias: '$col',
      unit: UNIT.bp,
      levels,
    }),
    figures({
      title: `The book's floors: $monitor (${name})`,
      description: BOOK_NOTE,
      width: 7,
      query: latest(book, { value: 'floorValue', 'per bp of breakeven': 'perBpBreakeven', vega: 'vega' }),
      alias: '$col',
      unit: UNIT.money,
    }),
    grid({
      title: `Health (${name})`,
      width: 12,
      height: 5,
      query: latest(reading, health.fields),
      columns: health.columns,
    }),
    grid({
      title: `Can the book be booked? (${name})`,
      description: 'Only if health is ok, and no position is unpriced or indicative.',
      width: 24,
      height: 4,
      query: latest(book, { bookable: 'bookable', 'held but not priced': 'unpriced', 'only a guide': 'indicative' }),
      columns: { bookable: UNIT.text, 'held but not priced': UNIT.text, 'only a guide': UNIT.text },
    }),
    grid({
      title: `Positions (${name})`,
      description: `${BOOK_NOTE} A position that is not priced may still show its last figures.`,
      width: 16,
      height: 10,
      query: latest(
        position,
        { face: 'face', priced: 'priced', 'floor value': 'floorValue', 'per bp of breakeven': 'perBpBreakeven', vega: 'vega' },
        'cusip',
      ),
      columns: {
        cusip: UNIT.text,
        face: UNIT.money,
        priced: UNIT.text,
        'floor value': UNIT.money,
        'per bp of breakeven': UNIT.money,
        vega: UNIT.money,
      },
      sortBy: { displayName: 'floor value', desc: true },
    }),
    grid({
      title: `The book's change for 1 bp of each factor (${name})`,
      description: BOOK_NOTE,
      width: 8,
      height: 10,
      query: latest(factor, { number: 'index', change: 'perBp' }, 'factor'),
      columns: { number: UNIT.count, factor: UNIT.text, change: UNIT.money },
      sortBy: { displayName: 'number' },
    }),
    grid({
      title: `Bonds: $monitor (${name})`,
      description: 'Floors are per 100 of original principal. A model with no nominal curve gives only the forward value. An indicative floor must not be booked.',
      width: 24,
      height: 10,
      query: latest(
        bond,
        {
          'index ratio': 'indexRatio',
          'floor value': 'floorValue',
          'floor forward': 'floorForward',
          'floor spread': 'floorSpreadBp',
          'floor probability': 'floorProbability',
          'priced probability': 'floorProbabilityPriced',
          'per bp of breakeven': 'floorPerBpBreakeven',
          vega: 'floorVega',
          extrapolated: 'extrapolated',
          indicative: 'indicative',
        },
        'cusip',
        'maturity',
      ),
      columns: {
        cusip: UNIT.text,
        maturity: UNIT.text,
        'index ratio': UNIT.ratio,
        'floor value': UNIT.price,
        'floor forward': UNIT.price,
        'floor spread': UNIT.bp,
        'floor probability': UNIT.probability,
        'priced probability': UNIT.probability,
        'per bp of breakeven': UNIT.ratio,
        vega: UNIT.ratio,
        extrapolated: UNIT.text,
        indicative: UNIT.text,
      },
      sortBy: { displayName: 'floor value', desc: true },
    }),
  ];
}
