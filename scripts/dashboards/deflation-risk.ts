import { MEASUREMENT, type Measurement } from '../../src/adapters/influx/series.js';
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
  select,
  selectChosen,
  SINCE_LAST_CLOSE,
  sources,
  ticks,
} from './influxql.js';
import { chart, figures, grid, override, UNIT } from './panels.js';

const { horizon, reading, forward, threshold, alert } = MEASUREMENT;
const levels = alertLevels('horizons/1y/deflation');
const LEVELS_NOTE = 'Colours and dashed lines are the default alert levels for one year.';

/** A week back, so that a weekly model is among the latest. */
function latest(of: Measurement, fields: Record<string, string>, by: string[], ...tags: string[]): string {
  return selectChosen({
    columns: lastOf(fields),
    from: sources(closesAndTicks, of),
    where: [...chosen('market', ...tags), `${SINCE_LAST_CLOSE} - 1w`, IN_RANGE],
    by,
  });
}

/** Twenty years are only 5,000 closes a series, so none is averaged away. */
function history(of: Measurement, columns: Record<string, string>, by: string[], ...tags: string[]): string {
  const where = [...chosen('market', ...tags), IN_RANGE];
  return selectChosen({ columns, from: sources(closes, of), where, by });
}

/** Health is judged on each monitor's newest reading, so a model that turns degraded drops out. */
function rangeAcross(perMonitor: string, weekly?: boolean): string {
  return select({
    columns: { lowest: 'min("deflation")', highest: 'max("deflation")' },
    from: `(${perMonitor})`,
    where: ['"healthy" = true', ...(weekly ? [IN_RANGE] : [])],
    every: weekly ? '1w' : undefined,
  });
}
const withHealth = { deflation: 'deflation', healthy: 'healthy' };

const latestRow = [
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

const historyRow = [
  chart({
    title: '$horizon deflation probability by model',
    description: LEVELS_NOTE,
    width: 12,
    query: history(horizon, { deflation: '"deflation"' }, ['monitor', 'model'], 'horizon'),
    alias: '$tag_monitor ($tag_model)',
    unit: UNIT.probability,
    levels,
  }),
  chart({
    title: 'Range across healthy models, weekly',
    description: "At each Wednesday's close, which daily and weekly models share, drawn at that week's start.",
    width: 12,
    query: rangeAcross(
      selectChosen({
        columns: lastOf(withHealth),
        from: sources(closes, horizon),
        where: [...chosen('market', 'horizon'), IN_RANGE],
        by: ['monitor'],
        // InfluxDB counts weeks from 1970-01-01, a Thursday.
        every: '1w',
      }),
      true,
    ),
    alias: '$col',
    unit: UNIT.probability,
    overrides: [override('highest', { 'custom.fillBelowTo': 'lowest', 'custom.fillOpacity': 25 })],
  }),
  chart({
    title: 'Deflation probability by horizon: $monitor',
    width: 12,
    query: history(horizon, { deflation: '"deflation"' }, ['horizon', 'model'], 'monitor'),
    alias: '$tag_horizon',
    unit: UNIT.probability,
  }),
  chart({
    title: 'Real-world against priced: $monitor, $horizon',
    description: 'The priced probability also holds what investors pay to be insured.',
    width: 12,
    query: history(horizon, { 'real-world': '"deflation"', priced: '"deflationPriced"' }, ['model'], 'monitor', 'horizon'),
    alias: '$col',
    unit: UNIT.probability,
  }),
  chart({
    title: 'Expected inflation and breakeven: $monitor, $horizon',
    width: 12,
    query: history(horizon, { expected: '"expectedInflationPct"', breakeven: '"breakevenPct"' }, ['model'], 'monitor', 'horizon'),
    alias: '$col',
    unit: UNIT.percent,
  }),
  chart({
    title: '$horizon inflation risk premium',
    width: 12,
    query: history(horizon, { premium: '"riskPremiumBp"' }, ['monitor', 'model'], 'horizon'),
    alias: '$tag_monitor',
    unit: UNIT.bp,
  }),
  chart({
    title: 'Tails of average inflation: $monitor, $horizon',
    width: 12,
    query: history(threshold, { probability: '"probability"' }, ['side', 'pct', 'model'], 'monitor', 'horizon'),
    alias: '$tag_side $tag_pct %',
    unit: UNIT.probability,
  }),
  chart({
    title: 'Forward expected inflation: $monitor',
    width: 12,
    query: history(forward, { expected: '"expectedInflationPct"' }, ['span', 'model'], 'monitor'),
    alias: '$tag_span',
    unit: UNIT.percent,
  }),
  grid({
    title: 'Alerts',
    width: 24,
    query: selectChosen({
      columns: { state: '"state"', severity: '"severity"', rule: '"rule"', message: '"message"' },
      from: sources(closes, alert),
      where: [...chosen('market'), IN_RANGE],
      suffix: 'ORDER BY time DESC LIMIT 200',
    }),
    columns: { Time: UNIT.instant, state: UNIT.text, severity: UNIT.text, rule: UNIT.text, message: UNIT.text },
  }),
];

export const deflationRisk = board({
  uid: 'deflation-risk',
  title: 'Deflation risk',
  from: SINCE_2008,
  variables: [
    marketVariable,
    tagVariable('horizon', [horizon], { within: ['source', 'market'], preferred: '1y' }),
    tagVariable('monitor', [reading], { within: ['source', 'market'] }),
    lastCloseVariable('market'),
  ],
  annotations: alertAnnotations,
  rows: { Latest: latestRow, 'Closes': historyRow },
});
