import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { chosen, closes, IN_RANGE, lastOf, selectChosen, source } from './influxql.js';
import { chart, grid, override, UNIT } from './panels.js';
import { levels, LEVELS_NOTE, rangeAcross, withHealth } from './risk-latest.js';

const { horizon, forward, threshold, alert, reading, fit } = MEASUREMENT;

/** Twenty years are only 5,000 closes a series, so none is averaged away. */
function history(of: Measurement, columns: Record<string, string>, by: string[], ...tags: string[]): string {
  const where = [...chosen('market', ...tags), IN_RANGE];
  return selectChosen({ columns, from: source(closes, of), where, by });
}

export const closesRow = [
  chart({
    title: '$horizon deflation probability: $monitor',
    description: `The priced probability also holds what investors pay to be insured. The market's own comes from caps and floors alone. ${LEVELS_NOTE}`,
    width: 12,
    query: history(horizon, { 'real-world': '"deflation"', priced: '"deflationPriced"', "market's own": '"marketDeflationPriced"' }, ['model'], 'monitor', 'horizon'),
    alias: '$col',
    unit: UNIT.probability,
    levels,
  }),
  chart({
    title: 'TIPS liquidity premium: $monitor',
    description: 'How far TIPS yield above the real yields that swaps imply. Only the joint model has it.',
    width: 12,
    query: history(horizon, { liquidity: '"liquidityBp"' }, ['horizon', 'model'], 'monitor'),
    alias: '$tag_horizon',
    unit: UNIT.bp,
  }),
  chart({
    title: '$horizon deflation probability by model',
    width: 12,
    query: history(horizon, { deflation: '"deflation"' }, ['monitor', 'model'], 'horizon'),
    alias: '$tag_monitor ($tag_model)',
    unit: UNIT.probability,
  }),
  chart({
    title: 'Range across healthy models, weekly',
    description: "At each Wednesday's close, which daily and weekly models share, drawn at that week's start.",
    width: 12,
    query: rangeAcross(
      selectChosen({
        columns: lastOf(withHealth),
        from: source(closes, horizon),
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
  chart({
    title: 'Fit: $monitor',
    description: 'Root mean square of quote less model.',
    width: 12,
    query: history(fit, { error: '"rmseBp"' }, ['kind', 'model'], 'monitor'),
    alias: '$tag_kind',
    unit: UNIT.bp,
  }),
  grid({
    title: 'Restated and thin closes',
    description: 'A correction restates a close, with a new revision. A thin close had too few quotes to book.',
    width: 12,
    query: selectChosen({
      columns: { step: '"step"', monitor: '"monitor"', revision: '"revision"', thin: '"thin"' },
      from: source(closes, reading),
      where: [...chosen('market'), '("revision" > 0 OR "thin" = true)', IN_RANGE],
      suffix: 'ORDER BY time DESC LIMIT 200',
    }),
    columns: { step: UNIT.text, monitor: UNIT.text, revision: UNIT.count, thin: UNIT.text },
  }),
  grid({
    title: 'Alerts',
    width: 12,
    query: selectChosen({
      columns: { state: '"state"', severity: '"severity"', rule: '"rule"', message: '"message"' },
      from: source(closes, alert),
      where: [...chosen('market'), IN_RANGE],
      suffix: 'ORDER BY time DESC LIMIT 200',
    }),
    columns: { Time: UNIT.instant, state: UNIT.text, severity: UNIT.text, rule: UNIT.text, message: UNIT.text },
  }),
];

