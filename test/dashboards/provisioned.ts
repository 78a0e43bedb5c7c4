import { readFileSync } from 'node:fs';

const read = (name: string) => JSON.parse(readFileSync(`dashboards/${name}.json`, 'utf8'));

/** The files as they are shipped, not the code that makes them. */
export const BOARDS = Object.fromEntries(
  ['deflation-risk', 'tips-floors', 'operations'].map((name) => [name, read(`dashboards/${name}`)]),
);
/** The home page of `docker compose up`. */
export const DEMO = read('demo/deflation-risk');
export const RULE_FILE = read('alerting/rules');
export const RULES = RULE_FILE.groups.flatMap((group) => group.rules);

export const panelsOf = (board) => board.panels.filter(({ type }) => type !== 'row');

export interface View {
  from: number;
  to: number;
  /** What the viewer has picked. Other variables take the values that Grafana would give them. */
  chosen?: Record<string, string>;
  interval?: string;
}

/** Fills in a query's macros and variables as Grafana's InfluxDB data source does. */
export function interpolate(query: string, view: View, values: Record<string, string> = {}) {
  return query
    .replaceAll('$timeFilter', `time >= ${view.from}ms and time <= ${view.to}ms`)
    .replaceAll('$__interval', view.interval ?? '1d')
    .replace(/\$\{(\w+):(regex|raw)\}/g, (_, name, format) => {
      if (!(name in values)) throw new Error(`the variable ${name} is used before it is defined`);
      return format === 'raw' ? values[name] : values[name].replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&');
    });
}

/** A database's name, or for InfluxDB 3 one for each data source. */
type Databases = string | Record<string, string>;
const nameIn = (databases: Databases, { uid }) => typeof databases === 'string' ? databases : databases[uid];

/** Opens a dashboard: runs its variables' queries in order, and can then run any of its queries. */
export async function openBoard(influx, board, view: View, databases: Databases = 'deflation') {
  const values: Record<string, string> = {};
  const options: Record<string, string[]> = {};
  const run = (query: string, changes = {}, datasource = { uid: 'deflation-influxdb' }) =>
    influx.query(interpolate(query, { ...view, ...changes }, values), nameIn(databases, datasource));
  for (const { name, query, current, datasource } of board.templating.list) {
    const found = (await run(query, {}, datasource)).map((row) => String(row.value ?? row[name]));
    options[name] = [...new Set<string>(found)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const wanted = view.chosen?.[name] ?? current?.value;
    values[name] = options[name].includes(wanted) ? wanted : (options[name][0] ?? '');
  }

  /** A table's rows, or a chart's with the series that each belongs to. */
  function show({ targets: [target], timeFrom }) {
    return run(target.query, timeFrom && { from: view.to - parseInt(timeFrom) * 3_600_000 }, target.datasource);
  }
  const panel = (title: string, type = '') =>
    show(panelsOf(board).find((one) => one.title === title && one.type.startsWith(type)));
  return { values, options, run, show, panel };
}

/** A rule's value for each series, had Grafana evaluated it at that time. */
export function ruleRows(influx, rule, now: number, databases: Databases = 'deflation') {
  const [{ model, relativeTimeRange }] = rule.data;
  const view = { from: now - 1000 * relativeTimeRange.from, to: now };
  return influx.query(interpolate(model.query, view).replaceAll('now()', `${now}ms`), nameIn(databases, model.datasource));
}
