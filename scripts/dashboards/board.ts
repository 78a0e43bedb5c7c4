import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { PAPERS_RULES } from '../../src/monitor/alerts/default-rules.js';
import {
  chosen,
  closes,
  DATA_SOURCE,
  IN_RANGE,
  selectChosen,
  sources,
} from './influxql.js';
import type { Tile } from './panels.js';

const TAG = 'deflation-monitor';
const GRID_WIDTH = 24;

/** From before the scare, which is also where the simulated market's days lie. */
export const SINCE_2008 = '2008-01-01T00:00:00.000Z';

const QUICK_RANGES: dashboard.TimeOption[] = [
  ...['1h', '6h', '24h', '7d', '90d', '1y', '5y', '20y'].map((length) => ({ display: `Last ${length}`, from: `now-${length}`, to: 'now' })),
  { display: '2008 to 2010', from: SINCE_2008, to: '2011-01-01T00:00:00.000Z' },
];

interface Board {
  readonly uid: string;
  readonly title: string;
  readonly from: string;
  readonly variables: dashboard.VariableModel[];
  readonly annotations: dashboard.AnnotationQuery[];
  /** Tiles by the title of their row. They flow from left to right. */
  readonly rows: Readonly<Record<string, readonly Tile[]>>;
}

export function board({ uid, title, from, variables, annotations, rows }: Board): dashboard.Dashboard {
  const others = { title: 'Dashboards', type: dashboard.DashboardLinkType.Dashboards, tags: [TAG] };
  return {
    ...dashboard.defaultDashboard(),
    uid,
    title,
    tags: [TAG],
    editable: false,
    graphTooltip: dashboard.DashboardCursorSync.Crosshair,
    time: { from, to: 'now' },
    timepicker: { quick_ranges: QUICK_RANGES },
    refresh: '30s',
    links: [{ ...dashboard.defaultDashboardLink(), ...others }],
    templating: { list: [tagVariable('source', [MEASUREMENT.reading, MEASUREMENT.operations]), ...variables] },
    annotations: { list: annotations },
    panels: layOut(rows),
  };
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

function queryVariable(name: string, query: string): dashboard.VariableModel {
  return {
    type: dashboard.VariableType.Query,
    name,
    datasource: DATA_SOURCE,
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
  // With no retention policy it reads them all. InfluxDB 1.12 refuses a list of two.
  const from = measurements.map((name) => `"${name}"`).join(', ');
  const where = within.length > 0 ? ` WHERE ${chosen(...within).join(' AND ')}` : '';
  return {
    ...queryVariable(tag, `SHOW TAG VALUES FROM ${from} WITH KEY = "${tag}"${where}`),
    ...(preferred && { current: { text: preferred, value: preferred } }),
  };
}

export const marketVariable = tagVariable('market', [MEASUREMENT.reading], {
  within: ['source'],
  preferred: 'us',
});

/** The time of the range's last close, so that "latest" leaves out matured bonds and old monitors. */
export function lastCloseVariable(...within: string[]): dashboard.VariableModel {
  const query = selectChosen({
    columns: { lastClose: 'last("timeMs")' },
    from: sources(closes, MEASUREMENT.reading),
    where: [...chosen(...within), IN_RANGE],
  });
  const hide = dashboard.VariableHide.HideVariable;
  return { ...queryVariable('lastClose', query), hide, skipUrlSync: true };
}

function alertMarks(name: string, state: string, iconColor: string): dashboard.AnnotationQuery {
  const target = {
    refId: 'Anno',
    fromAnnotations: true,
    query: selectChosen({
      columns: { text: '"message"', tags: '"rule"' },
      from: sources(closes, MEASUREMENT.alert),
      where: [...chosen('market'), `"state" = '${state}'`, IN_RANGE],
      suffix: 'ORDER BY time DESC LIMIT 500',
    }),
    textColumn: 'text',
    tagsColumn: 'tags',
    _implementsDataqueryVariant: () => undefined,
  };
  return { name, datasource: DATA_SOURCE, enable: state === 'firing', iconColor, target };
}

export const alertAnnotations = [
  alertMarks('Alerts fired', 'firing', 'red'),
  alertMarks('Alerts resolved', 'resolved', 'green'),
];

/** The levels at which the default rules fire on a figure. */
export function alertLevels(figure: string): dashboard.Threshold[] {
  return PAPERS_RULES.flatMap((rule) =>
    rule.kind === 'level' && rule.figure === figure && rule.above !== undefined
      ? { value: rule.above, color: rule.severity === 'critical' ? 'red' : 'orange' }
      : [],
  );
}
