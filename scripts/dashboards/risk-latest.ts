import { LineInterpolation } from '@grafana/grafana-foundation-sdk/common';
import { MappingType, type ValueMap } from '@grafana/grafana-foundation-sdk/dashboard';
import { HEALTH_LEVEL, MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { alertLevels } from './board.js';
import { chosen, IN_RANGE, lastOf, select, selectChosen, source, ticks } from './influxql.js';
import { healthColumns, type Moment } from './latest.js';
import { chart, figures, grid, type Tile, UNIT } from './panels.js';

const { horizon, reading, fit } = MEASUREMENT;

export const levels = alertLevels('horizons/1y/deflation');
export const LEVELS_NOTE = "Colours and dashed lines are the joint model's default alert levels for one year.";
export const withHealth = { deflation: 'deflation', healthy: 'healthy' };

/** Health is judged on each monitor's newest reading, so a model that turns degraded drops out. */
export function rangeAcross(perMonitor: string, weekly?: boolean): string {
  return select({
    columns: { lowest: 'min("deflation")', highest: 'max("deflation")' },
    from: `(${perMonitor})`,
    where: ['"healthy" = true', ...(weekly ? [IN_RANGE] : [])],
    every: weekly ? '1w' : undefined,
  });
}

export function latestTiles(moment: Moment): Tile[] {
  const { name, policy, since, until } = moment;
  const health = healthColumns(moment);
  // A week back, so that a weekly model is among the latest.
  const latest = (of: Measurement, fields: Record<string, string>, by: string[], ...tags: string[]): string =>
    selectChosen({
      columns: lastOf(fields),
      from: source(policy, of),
      where: [...chosen('market', ...tags), `${since} - 1w`, ...until],
      by,
    });

  return [
    figures({
      title: `$horizon deflation probability: $monitor (${name})`,
      description: `Real-world probability that the index does not rise. ${LEVELS_NOTE}`,
      width: 7,
      query: latest(horizon, { deflation: 'deflation' }, ['monitor'], 'monitor', 'horizon'),
      alias: '$tag_monitor',
      unit: UNIT.probability,
      levels,
    }),
    figures({
      title: `By model (${name})`,
      width: 11,
      query: latest(horizon, { deflation: 'deflation' }, ['monitor'], 'horizon'),
      alias: '$tag_monitor',
      unit: UNIT.probability,
    }),
    figures({
      title: `Range across healthy models (${name})`,
      description: "The models' disagreement is the error bar. Empty when none is healthy.",
      width: 6,
      query: rangeAcross(latest(horizon, withHealth, ['monitor'], 'horizon')),
      alias: '$col',
      unit: UNIT.probability,
    }),
    grid({
      title: `Term structure: $monitor (${name})`,
      width: 12,
      query: latest(
        horizon,
        {
          years: 'years',
          'real-world': 'deflation',
          priced: 'deflationPriced',
          expected: 'expectedInflationPct',
          breakeven: 'breakevenPct',
          premium: 'riskPremiumBp',
          liquidity: 'liquidityBp',
        },
        ['horizon'],
        'monitor',
      ),
      columns: {
        years: UNIT.text,
        'real-world': UNIT.probability,
        priced: UNIT.probability,
        expected: UNIT.percent,
        breakeven: UNIT.percent,
        premium: UNIT.bp,
        liquidity: UNIT.bp,
      },
      hidden: ['horizon'],
      sortBy: { displayName: 'years' },
    }),
    grid({
      title: `Health (${name})`,
      width: 12,
      query: latest(reading, health.fields, ['monitor']),
      columns: { monitor: UNIT.text, ...health.columns },
    }),
  ];
}

function intraday(of: Measurement, columns: Record<string, string>, by: string, ...tags: string[]): string {
  const where = [...chosen('market', ...tags), IN_RANGE];
  return selectChosen({ columns, from: source(ticks, of), where, by: [by], every: '$__interval' });
}

const lastDay = { width: 8, timeFrom: '24h' };

const healthWords: ValueMap = {
  type: MappingType.ValueToText,
  options: Object.fromEntries(Object.entries(HEALTH_LEVEL).map(([text, level]) => [level, { text }])),
};

export const intradayCharts = [
  chart({
    ...lastDay,
    title: '$horizon deflation probability, tick by tick',
    description: LEVELS_NOTE,
    query: intraday(horizon, { deflation: 'last("deflation")' }, 'monitor', 'horizon'),
    alias: '$tag_monitor',
    unit: UNIT.probability,
    levels,
  }),
  chart({
    ...lastDay,
    title: 'Health, tick by tick',
    description: 'The worst in each interval.',
    query: intraday(reading, { health: 'max("healthLevel")' }, 'monitor'),
    alias: '$tag_monitor',
    unit: { min: HEALTH_LEVEL.ok, max: HEALTH_LEVEL.degraded, decimals: 0, mappings: [healthWords] },
    style: { lineInterpolation: LineInterpolation.StepAfter },
  }),
  chart({
    ...lastDay,
    title: 'Fit of $monitor, tick by tick',
    description: 'Root mean square of quote less model: the worst in each interval.',
    query: intraday(fit, { error: 'max("rmseBp")' }, 'kind', 'monitor'),
    alias: '$tag_kind',
    unit: UNIT.bp,
  }),
];
