import {
  type Measurement,
  POLICY,
  type Policy,
  SERIES_VERSION,
} from '../../src/sinks/influx/series.js';

export const DATA_SOURCE = { type: 'influxdb', uid: 'deflation-influxdb' };

/** The query model of Grafana's InfluxDB data source, for which its SDK has no type. */
export interface Target {
  readonly datasource: typeof DATA_SOURCE;
  readonly query: string;
  readonly rawQuery: true;
  readonly resultFormat: 'time_series' | 'table';
  readonly alias?: string;
}

export const closes = [POLICY.history];
export const ticks = [POLICY.ticks];
/** InfluxDB merges measurements of one name, so this is one series of closes and ticks. */
export const closesAndTicks = [POLICY.history, POLICY.ticks];

export const IN_RANGE = '$timeFilter';
/** The leading zero keeps the query valid while there is no close, and the variable is empty. */
export const SINCE_LAST_CLOSE = 'time >= 0${lastClose:raw}ms';
export const CURRENT_SCHEMA = `"schema" = '${SERIES_VERSION}'`;

/** A tag has the value of the dashboard's variable of the same name, which is escaped as text. */
export function chosen(...tags: string[]): string[] {
  return tags.map((tag) => `"${tag}" =~ /^\${${tag}:regex}$/`);
}

export function sources(policies: readonly Policy[], measurement: Measurement): string {
  return policies.map((policy) => `"${policy}"."${measurement}"`).join(', ');
}

export interface Select {
  /** Expressions, by the name of their column. */
  readonly columns: Readonly<Record<string, string>>;
  /** From `sources`, or subqueries in brackets. */
  readonly from: string;
  readonly where?: readonly string[];
  readonly by?: readonly string[];
  /** The length of time buckets; empty ones are left out. */
  readonly every?: string;
  readonly suffix?: string;
}

export function select({ columns, from, where = [], by = [], every, suffix }: Select): string {
  const groups = [...(every ? [`time(${every})`] : []), ...by.map((tag) => `"${tag}"`)];
  const list = Object.entries(columns).map(([name, expression]) => `${expression} AS "${name}"`);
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
  return { datasource: DATA_SOURCE, query, rawQuery: true, resultFormat: 'time_series', alias };
}

export function tableTarget(query: string): Target {
  return { datasource: DATA_SOURCE, query, rawQuery: true, resultFormat: 'table' };
}
