import type { Action } from '../../monitor/alerts/actions.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import { fieldsOf, numberField, tag, textField } from './line-protocol.js';
import { MEASUREMENT, SERIES_VERSION, sourceOf } from './series.js';

/** How one process is doing. Each report is also its heartbeat. */
export interface Operations {
  /** Tells the processes of a group apart, such as a host name. */
  readonly instance: string;
  readonly simulated?: boolean;
  readonly ready: boolean;
  /** Input records since the last report. */
  readonly records: number;
  /** Ticks since the last report that got no reading of their own, summed over the monitors. */
  readonly conflated?: number;
  /** Records on the ticks topic that are not yet consumed. */
  readonly lagRecords?: number;
  /** From a record's arrival to its reading, since the last report. */
  readonly latencyP50Ms?: number;
  readonly latencyP99Ms?: number;
  readonly memoryBytes?: number;
  /** Since the last report, by code. */
  readonly rejections: Readonly<Record<string, number>>;
  /** By sink: what waits to be sent, and what has been dropped since the start. */
  readonly queues: Readonly<Record<string, { readonly depth: number; readonly dropped: number }>>;
}

const origin = (simulated: boolean | undefined): string =>
  `,schema=${SERIES_VERSION},source=${sourceOf(simulated)}`;

export function alertLine(alert: Alert): string {
  const tags =
    tag('market', alert.market) +
    tag('monitor', alert.monitor) +
    tag('rule', alert.rule) +
    origin(alert.simulated) +
    tag('state', alert.state);
  const { id, kind, severity, epoch, since, message, figure = '' } = alert;
  const health = alert.health.status;
  const texts = Object.entries({ id, kind, severity, epoch, since, figure, health, message });
  const fields =
    numberField('value', alert.value) +
    numberField('threshold', alert.threshold) +
    (alert.silenced ? 'silenced=true,' : '') +
    texts.map(([name, text]) => textField(name, text)).join('');
  return `${MEASUREMENT.alert}${tags} ${fields}sequence=${alert.sequence} ${Date.parse(alert.time)}\n`;
}

export function actionLine(action: Action): string {
  const { market, rule, note = '', by = '' } = action;
  // Alerts of one rule on several monitors may be acknowledged in the same millisecond.
  const id = action.action === 'acknowledge' ? tag('id', action.id) : '';
  const tags = tag('action', action.action) + id + tag('market', market) + tag('rule', rule);
  const fields =
    (action.action === 'acknowledge' ? textField('since', action.since) : '') +
    (action.action === 'silence' ? textField('until', action.until) : '') +
    textField('operator', by) +
    textField('note', note).slice(0, -1);
  return `${MEASUREMENT.alertAction}${tags}${origin(action.simulated)} ${fields} ${Date.parse(action.time)}\n`;
}

export function operationsLines(operations: Operations, stamp: number): string {
  const { instance, simulated, rejections, queues, ...figures } = operations;
  const line = (measurement: string, tags: string, fields: object): string =>
    `${measurement}${tag('instance', instance)}${origin(simulated)}${tags} ${fieldsOf(fields).slice(0, -1)} ${stamp}\n`;
  const rejected = Object.values(rejections).reduce((sum, count) => sum + count, 0);
  return [
    line(MEASUREMENT.operations, '', { ...figures, rejected }),
    ...Object.entries(rejections).map(([code, records]) =>
      line(MEASUREMENT.rejections, tag('code', code), { records }),
    ),
    ...Object.entries(queues).map(([sink, queue]) =>
      line(MEASUREMENT.queue, tag('sink', sink), queue),
    ),
  ].join('');
}
