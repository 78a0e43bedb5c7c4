import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { MEASUREMENT, type Policy } from '../../src/sinks/influx/series.js';
import { queryVariable } from './board.js';
import { chosen, closes, IN_RANGE, selectChosen, source, ticks } from './influxql.js';
import { UNIT } from './panels.js';

/** Which reading a panel of latest figures shows. */
export interface Moment {
  readonly name: string;
  readonly policy: Policy;
  /** Starts at a close, so that matured bonds and retired monitors are left out. */
  readonly since: string;
  readonly until: readonly string[];
  /** What its health table says of the reading, by field. */
  readonly marks: Readonly<Record<string, dashboard.FieldConfig>>;
}

// The leading zeros keep the queries valid while there is no close, and the variables are empty.

/** The newest reading, whatever the dashboard's range. */
export const LIVE: Moment = {
  name: 'live',
  policy: ticks,
  since: 'time >= 0${newestClose:raw}ms',
  until: [],
  marks: { conflated: UNIT.count },
};

/** The last close in the dashboard's range. */
export const LAST_CLOSE: Moment = {
  name: 'close',
  policy: closes,
  since: 'time >= 0${lastClose:raw}ms',
  until: [IN_RANGE],
  marks: { revision: UNIT.count, thin: UNIT.text },
};

/** The hidden variables that the two moments start from, for the chosen market or monitor. */
export function closeVariables(tag: string): dashboard.VariableModel[] {
  const variable = (name: string, policy: Policy, condition: string): dashboard.VariableModel => {
    const query = selectChosen({
      columns: { [name]: 'last("timeMs")' },
      from: source(policy, MEASUREMENT.reading),
      where: [...chosen(tag), condition],
    });
    const hide = dashboard.VariableHide.HideVariable;
    return { ...queryVariable(name, query), hide, skipUrlSync: true };
  };
  return [variable('lastClose', closes, IN_RANGE), variable('newestClose', ticks, '"final" = true')];
}

/** A health table's fields by column, and the columns' units. */
export function healthColumns({ marks }: Moment): {
  fields: Record<string, string>;
  columns: Record<string, dashboard.FieldConfig>;
} {
  const marked = Object.fromEntries(Object.keys(marks).map((name) => [name, name]));
  return {
    fields: { 'as of': 'timeMs', health: 'health', ...marked, why: 'reasons' },
    columns: { 'as of': UNIT.instant, health: UNIT.text, ...marks, why: UNIT.text },
  };
}
