import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { JOINT_RULES, PAPERS_RULES } from '../../src/monitor/alerts/default-rules.js';
import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { chosen, closes, DATA_SOURCES, dataSourceOf, IN_RANGE, selectChosen, source } from './influxql.js';
import type { Tile } from './panels.js';

const TAG = 'deflation-monitor';
const GRID_WIDTH = 24;

/** From before the scare, which is also where the simulated market's days lie. */
export const SINCE_2008 = '2008-01-01T00:00:00.000Z';

const QUICK_RANGES: dashboard.TimeOption[] = [
  ...['1h', '6h', '24h', '7d', '90d', '1y', '5y', '20y'].map((length) => ({ display: `Last ${length}`, from: `now-${length}`, to: 'now' })),
  { display: '2008 to 2010', from: SINCE_2008, to: '2011-01-01T00:00:00.000Z' },
];

/** The simulator passes 2010 in ten minutes, and then takes a day for each year. */
const SIMULATED_RANGE = { from: '2008-06-01T00:00:00.000Z', to: '2012-01-01T00:00:00.000Z' };

const UID = {
  'Deflation risk': 'deflation-risk',
  'TIPS floors': 'deflation-tips-floors',
  Operations: 'deflation-operations',
};
type Title = keyof typeof UID;

interface Board {
  readonly title: Title;
  readonly from: string;
  readonly variables: dashboard.VariableModel[];
  readonly annotations: dashboard.AnnotationQuery[];
  /** Tiles by the title of their row. They flow from left to right. */
  readonly rows: Readonly<Record<string, readonly Tile[]>>;
}

export function board({ title, from, variables, annotations, rows }: Board): dashboard.Dashboard {
  return {
    ...dashboard.defaultDashboard(),
    uid: UID[title],
    title,
    tags: [TAG],
    editable: false,
    graphTooltip: dashboard.DashboardCursorSync.Crosshair,
    time: { from, to: 'now' },
    timepicker: { quick_ranges: QUICK_RANGES },
    refresh: '30s',
    links: linksFrom(title),
    templating: { list: variables },
    annotations: { list: annotations },
    panels: layOut(rows),
  };
}

/** The same dashboard, opening on the simulated market's days. */
export function inSimulatedTime(shown: dashboard.Dashboard): dashboard.Dashboard {
  const panels = shown.panels?.map((panel) => ({ ...panel, timeFrom: undefined }));
  return { ...shown, time: SIMULATED_RANGE, panels };
}

/** Operations runs on the clock and the others on event time, so only they share a range. */
function linksFrom(here: Title): dashboard.DashboardLink[] {
  return Object.entries(UID)
    .filter(([title]) => title !== here)
    .map(([title, uid]) => ({
      ...dashboard.defaultDashboardLink(),
      type: dashboard.DashboardLinkType.Link,
      title,
      url: `/d/${uid}`,
      keepTime: ![here, title].includes('Operations'),
    }));
}

function layOut(rows: Board['rows']): (dashboard.Panel | dashboard.RowPanel)[] {
  const panels: (dashboard.Panel | dashboard.RowPanel)[] = [];
  let [x, y, bottom] = [0, 0, 0];
  const place = (w: number, h: number): { id: number; gridPos: dashboard.GridPos } => {
    if (x + w > GRID_WIDTH) [x, y] = [0, bottom];
    const gridPos = { x, y, w, h };
    [x, bottom] = [x + w, Math.max(bottom, y + h)];
    return { id: panels.length + 1, gridPos };
  };
  for (const [name, tiles] of Object.entries(rows)) {
    const title = `${name} ($source data)`;
    panels.push({ ...place(GRID_WIDTH, 1), type: 'row', title, collapsed: false, panels: [] });
    for (const { width, height, panel } of tiles) panels.push({ ...place(width, height), ...panel });
  }
  return panels;
}

export function queryVariable(name: string, query: string): dashboard.VariableModel {
  return {
    type: dashboard.VariableType.Query,
    name,
    datasource: dataSourceOf(query),
    query,
    definition: query,
    refresh: dashboard.VariableRefresh.OnTimeRangeChanged,
    sort: dashboard.VariableSort.NaturalAsc,
    allowCustomValue: false,
  };
}

/** A choice among a tag's values. Grafana takes the first if the preferred one is not there. */
export function tagVariable(
  tag: string,
  measurements: readonly Measurement[],
  { within = [], preferred }: { within?: string[]; preferred?: string } = {},
): dashboard.VariableModel {
  // With no policy named, InfluxDB 1 reads them all. With no time, InfluxDB 3 reads only a day.
  const from = measurements.map((name) => `"${name}"`).join(', ');
  const where = [...chosen(...within), 'time > 0'].join(' AND ');
  return {
    ...queryVariable(tag, `SHOW TAG VALUES FROM ${from} WITH KEY = "${tag}" WHERE ${where}`),
    ...(preferred && { current: { text: preferred, value: preferred } }),
  };
}

export const sourceVariable = tagVariable('source', [MEASUREMENT.reading, MEASUREMENT.operations]);

/** The choices that the dashboards of figures begin with. */
export const monitorVariables = [
  sourceVariable,
  tagVariable('market', [MEASUREMENT.reading], { within: ['source'], preferred: 'us' }),
  tagVariable('monitor', [MEASUREMENT.reading], { within: ['source', 'market'], preferred: 'us-joint' }),
];

function alertMarks(name: string, state: string, iconColor: string): dashboard.AnnotationQuery {
  const target = {
    refId: 'Anno',
    fromAnnotations: true,
    query: selectChosen({
      columns: { title: '"rule"', text: '"message"', tags: '"severity"' },
      from: source(closes, MEASUREMENT.alert),
      where: [...chosen('market'), `"state" = '${state}'`, IN_RANGE],
      suffix: 'ORDER BY time DESC LIMIT 500',
    }),
    titleColumn: 'title',
    textColumn: 'text',
    tagsColumn: 'tags',
    _implementsDataqueryVariant: () => undefined,
  };
  return { name, datasource: DATA_SOURCES.history, enable: state === 'firing', iconColor, target };
}

export const alertAnnotations = [
  alertMarks('Alerts fired', 'firing', 'red'),
  alertMarks('Alerts resolved', 'resolved', 'green'),
];

/** The levels at which the default rules fire on a figure: the joint model's, if it has any. */
export function alertLevels(figure: string): dashboard.Threshold[] {
    const rules = JOINT_RULES.some((rule) => rule.figure === figure) ? JOINT_RULES : PAPERS_RULES;
  return rules.flatMap((rule) =>
    rule.kind === 'level' && rule.figure === figure && rule.above !== undefined
      ? { value: rule.above, color: rule.severity === 'critical' ? 'red' : 'orange' }
      : [],
  );
}
