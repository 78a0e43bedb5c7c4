import {
  type Measurement,
  POLICY,
  type Policy,
  SERIES_VERSION,
} from '../../src/sinks/influx/series.js';

/** One for each policy, because InfluxDB 3 keeps each in a database of its own. */
export const DATA_SOURCES = {
  history: { type: 'influxdb', uid: 'deflation-influxdb' },
  ticks: { type: 'influxdb', uid: 'deflation-influxdb-ticks' },
} satisfies Record<Policy, object>;
type DataSource = (typeof DATA_SOURCES)[Policy];

export function dataSourceOf(query: string): DataSource {
  return query.includes(`"${POLICY.ticks}".`) ? DATA_SOURCES.ticks : DATA_SOURCES.history;
}

/** The query model of Grafana's InfluxDB data source, for which its SDK has no type. */
export interface Target {
  readonly datasource: DataSource;
  readonly query: string;
  readonly rawQuery: true;
  readonly resultFormat: 'time_series' | 'table';
  readonly alias?: string;
}

export const { history: closes, ticks } = POLICY;

export const IN_RANGE = '$timeFilter';
export const CURRENT_SCHEMA = `"schema" = '${SERIES_VERSION}'`;

/** A tag has the value of the dashboard's variable of the same name, which is escaped as text. */
export function chosen(...tags: string[]): string[] {
  return tags.map((tag) => `"${tag}" =~ /^\${${tag}:regex}$/`);
}

export function source(policy: Policy, measurement: Measurement): string {
  return `"${policy}"."${measurement}"`;
}

export interface Select {
  /** Expressions by the name of their column, or a pattern that fields must match. */
  readonly columns: Readonly<Record<string, string>> | string;
  /** From `source`, or subqueries in brackets. */
  readonly from: string;
  readonly where?: readonly string[];
  readonly by?: readonly string[];
  /** The length of time buckets; empty ones are left out. */
  readonly every?: string;
  readonly suffix?: string;
}

export function select({ columns, from, where = [], by = [], every, suffix }: Select): string {
  const groups = [...(every ? [`time(${every})`] : []), ...by.map((tag) => `"${tag}"`)];
  const list = typeof columns === 'string' ? [columns] : Object.entries(columns).map(([name, expression]) => `${expression} AS "${name}"`);
  return [
    `SELECT ${list.join(', ')} FROM ${from}`,
    where.length > 0 && `WHERE ${where.join(' AND ')}`,
    groups.length > 0 && `GROUP BY ${groups.join(', ')}`,
    every && 'fill(none)',
    suffix,
  ]
    .filter(Boolean)
    .join(' ');
}

/** As `select`, for a dashboard: simulated and real series never meet in one. */
export function selectChosen(parts: Select): string {
  return select({ ...parts, where: [CURRENT_SCHEMA, ...chosen('source'), ...(parts.where ?? [])] });
}

/** Columns that hold the newest value of each field. */
export function lastOf(fields: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(fields).map(([column, field]) => [column, `last("${field}")`]),
  );
}

/** In an alias, `$col` is the column's name and `$tag_x` the value of a tag. */
export function seriesTarget(query: string, alias: string): Target {
  return { datasource: dataSourceOf(query), query, rawQuery: true, resultFormat: 'time_series', alias };
}

export function tableTarget(query: string): Target {
  return { datasource: dataSourceOf(query), query, rawQuery: true, resultFormat: 'table' };
}
