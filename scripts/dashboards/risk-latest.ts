import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { chosen, closesAndTicks, IN_RANGE, lastOf, selectChosen, SINCE_LAST_CLOSE, sources, ticks } from './influxql.js';
import { chart, figures, grid, UNIT } from './panels.js';
import { levels, LEVELS_NOTE, rangeAcross, withHealth } from './risk-parts.js';

const { horizon, reading } = MEASUREMENT;

/** A week back, so that a weekly model is among the latest. */
function latest(of: Measurement, fields: Record<string, string>, by: string[], ...tags: string[]): string {
  return selectChosen({
    columns: lastOf(fields),
    from: sources(closesAndTicks, of),
    where: [...chosen('market', ...tags), `${SINCE_LAST_CLOSE} - 1w`, IN_RANGE],
    by,
  });
}

export const latestRow = [
  figures({
    title: '$horizon deflation probability',
    description: `Real-world probability that the index does not rise. ${LEVELS_NOTE}`,
    width: 7,
    query: latest(horizon, { deflation: 'deflation' }, ['monitor'], 'horizon'),
    alias: '$tag_monitor',
    unit: UNIT.probability,
    levels,
  }),
  figures({
    title: 'Range across healthy models',
    description: "The models' disagreement is the error bar. Empty when none is healthy.",
    width: 5,
    query: rangeAcross(latest(horizon, withHealth, ['monitor'], 'horizon')),
    alias: '$col',
    unit: UNIT.probability,
    levels,
  }),
  grid({
    title: 'Health',
    width: 12,
    height: 5,
    query: latest(reading, { 'as of': 'timeMs', health: 'health', why: 'reasons' }, ['monitor']),
    columns: { monitor: UNIT.text, 'as of': UNIT.instant, health: UNIT.text, why: UNIT.text },
  }),
  grid({
    title: 'Term structure',
    width: 12,
    height: 10,
    query: latest(
      horizon,
      {
        years: 'years',
        'real-world': 'deflation',
        priced: 'deflationPriced',
        expected: 'expectedInflationPct',
        breakeven: 'breakevenPct',
        premium: 'riskPremiumBp',
      },
      ['monitor', 'horizon'],
    ),
    columns: {
      monitor: UNIT.text,
      years: UNIT.text,
      'real-world': UNIT.probability,
      priced: UNIT.probability,
      expected: UNIT.percent,
      breakeven: UNIT.percent,
      premium: UNIT.bp,
    },
    hidden: ['horizon'],
    sortBy: { displayName: 'years' },
  }),
  chart({
    title: '$horizon deflation probability, tick by tick',
    description: 'Provisional readings. Replayed or simulated days of the past have none.',
    width: 12,
    height: 10,
    timeFrom: '24h',
    query: selectChosen({
      columns: { deflation: 'last("deflation")' },
      from: sources(ticks, horizon),
      where: [...chosen('market', 'horizon'), IN_RANGE],
      by: ['monitor'],
      every: '$__interval',
    }),
    alias: '$tag_monitor',
    unit: UNIT.probability,
    levels,
  }),
];

