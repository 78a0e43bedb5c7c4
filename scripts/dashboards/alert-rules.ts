import type * as alerting from '@grafana/grafana-foundation-sdk/alerting';
import type * as expr from '@grafana/grafana-foundation-sdk/expr';
import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { MS_PER_DAY } from '../../src/market/dates.js';
import { spikeClear } from '../../src/monitor/alerts/conditions.js';
import { durationMs } from '../../src/monitor/alerts/duration.js';
import { parseFigure } from '../../src/monitor/alerts/figure-path.js';
import { JOINT_RULES, PAPERS_RULES } from '../../src/monitor/alerts/default-rules.js';
import type { LevelRule, SpikeRule } from '../../src/monitor/alerts/rules.js';
import { figureName, formatChange, formatLevel } from '../../src/monitor/alerts/sentences.js';
import { CURRENT_SCHEMA, DATA_SOURCES, IN_RANGE, select, source, type Target, ticks } from './influxql.js';

export const FOLDER = 'Deflation monitor';

/** Long enough to find the last close after a long weekend. */
const LOOK_BACK_MS = 4 * MS_PER_DAY;
const HEARTBEAT_MS = 60_000;

type Model<Type> = Omit<Type, '_implementsDataqueryVariant'>;
type Condition = expr.TypeThreshold['conditions'][number];

/** A provisioning file's rule is the HTTP API's, less what its group gives. */
interface FileRule extends Omit<alerting.Rule, 'folderUID' | 'orgID' | 'ruleGroup' | 'data'> {
  data: (Omit<alerting.Query, 'model'> & {
    model: (Target & { refId: string }) | Model<expr.TypeReduce> | Model<expr.TypeThreshold>;
  })[];
}

function steps(query: string, rangeMs: number, condition: Condition): Pick<FileRule, 'condition' | 'data'> {
  const expression = { datasourceUid: '__expr__', relativeTimeRange: { from: 0, to: 0 } };
  return {
    condition: 'C',
    data: [
      {
        refId: 'A',
        datasourceUid: DATA_SOURCES.ticks.uid,
        relativeTimeRange: { from: rangeMs / 1000, to: 0 },
        model: { refId: 'A', datasource: DATA_SOURCES.ticks, query, rawQuery: true, resultFormat: 'time_series' },
      },
      { refId: 'B', ...expression, model: { refId: 'B', type: 'reduce', expression: 'A', reducer: 'last' } },
      { refId: 'C', ...expression, model: { refId: 'C', type: 'threshold', expression: 'B', conditions: [condition] } },
    ],
  };
}

function storedAs(figure: string): { measurement: Measurement; field: string; tags: string[] } {
  const [first, tenor, field, ...rest] = figure.split('/');
  if (tenor === undefined) return { measurement: MEASUREMENT.reading, field: first, tags: [] };
  if (first !== 'horizons' || rest.length > 0) throw new Error(`cannot mirror a rule on ${figure}`);
  return { measurement: MEASUREMENT.horizon, field, tags: [`"horizon" = '${tenor}'`] };
}

const by = ['monitor', 'source'];

function valuesOf(rule: LevelRule | SpikeRule, selector: string, ...when: string[]): string {
  const { measurement, field, tags } = storedAs(rule.figure);
  const families = (rule.models ?? []).map((family) => `"family" = '${family}'`).join(' OR ');
  return select({
    columns: { value: selector ? `${selector}("${field}")` : `"${field}"` },
    from: source(ticks, measurement),
    where: [CURRENT_SCHEMA, ...(families ? [`(${families})`] : []), ...tags, '"partial" = false', ...when],
    by,
  });
}

function mirror(rule: LevelRule | SpikeRule): FileRule {
  const figure = parseFigure(rule.figure);
  // The papers' rules keep the uids and titles that they were released with.
  const isJoint = JOINT_RULES.includes(rule);
  const name = (isJoint ? "The joint model's " : '') + figureName(figure.path);
  const described = (what: string): Omit<FileRule, 'condition' | 'data' | 'for'> => ({
    uid: isJoint ? `joint-${rule.name}` : rule.name,
    title: `${name} ${what}`,
    labels: { severity: rule.severity, rule: rule.name },
    // Not $labels: some releases read a $ here as an environment variable.
    annotations: { summary: `{{ .Labels.monitor }} ({{ .Labels.source }} data): ${name} ${what}.` },
    // A quiet market changes nothing. A dead monitor has a rule of its own.
    noDataState: 'KeepLast',
    execErrState: 'KeepLast',
  });

  if (rule.kind === 'level' && rule.above !== undefined) {
    return {
      ...described(`is above ${formatLevel(figure, rule.above)}`),
      for: rule.for ?? '0s',
      ...steps(valuesOf(rule, 'last', IN_RANGE), LOOK_BACK_MS, {
        evaluator: { type: 'gt', params: [rule.above] },
        unloadEvaluator: { type: 'lt', params: [rule.clear ?? rule.above] },
      }),
    };
  }
  if (rule.kind === 'spike') {
    // As in the monitor, the value that stood when the window opened counts.
    const opens = `now() - ${rule.within}`;
    const standing = valuesOf(rule, 'last', IN_RANGE, `time <= ${opens}`);
    const inWindow = valuesOf(rule, '', IN_RANGE, `time > ${opens}`);
    const from = `(${standing}), (${inWindow})`;
    const [verb, size] = rule.rise === undefined ? ['fallen', rule.fall ?? 0] : ['risen', rule.rise];
    const change = verb === 'risen' ? 'last("value") - min("value")' : 'max("value") - last("value")';
    const query = select({ columns: { change }, from, by });
    return {
      ...described(`has ${verb} ${formatChange(figure, size)} within ${rule.within}`),
      for: '0s',
      ...steps(query, LOOK_BACK_MS + durationMs(rule.within), {
        evaluator: { type: 'gt', params: [size] },
        unloadEvaluator: { type: 'lt', params: [spikeClear(rule)] },
      }),
    };
  }
  throw new Error(`cannot mirror the rule ${rule.name}`);
}

const deadMonitor: FileRule = {
  uid: 'monitor-dead',
  title: 'No monitor is reporting',
  labels: { severity: 'critical', rule: 'monitor-dead' },
  annotations: {
    summary: 'No monitor has written to InfluxDB for two minutes, so every figure here is stale.',
  },
  noDataState: 'Alerting',
  execErrState: 'Alerting',
  for: '1m',
  ...steps(
    select({
      columns: { heartbeats: 'count("records")' },
      from: source(ticks, MEASUREMENT.operations),
      where: [CURRENT_SCHEMA, IN_RANGE],
    }),
    HEARTBEAT_MS,
    { evaluator: { type: 'lt', params: [1] } },
  ),
};

export const alertRules = {
  apiVersion: 1,
  groups: [
    {
      orgId: 1,
      name: 'deflation-monitor',
      folder: FOLDER,
      interval: '10s',
      rules: [...JOINT_RULES.map(mirror), ...PAPERS_RULES.map(mirror), deadMonitor],
    },
  ],
};
