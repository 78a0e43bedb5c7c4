import { GraphDrawStyle } from '@grafana/grafana-foundation-sdk/common';
import { MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { board, sourceVariable } from './board.js';
import { DATA_SOURCES, IN_RANGE, lastOf, selectChosen, source, ticks } from './influxql.js';
import { chart, grid, UNIT } from './panels.js';

const { operations, rejections, queue, fit, reading } = MEASUREMENT;

function overTime(of: Measurement, columns: Record<string, string>, ...by: string[]): string {
  return selectChosen({ columns, from: source(ticks, of), where: [IN_RANGE], by, every: '$__interval' });
}

/** With no time range, so that a monitor that has stopped still shows when it did. */
function newest(of: Measurement, fields: Record<string, string>, ...by: string[]): string {
  return selectChosen({ columns: lastOf(fields), from: source(ticks, of), by });
}

/** A process reports every ten seconds. */
const reported = { width: 8, interval: '10s' };
const bars = { drawStyle: GraphDrawStyle.Bars, fillOpacity: 80 };

const processRow = [
  chart({
    ...reported,
    title: 'Lag',
    description: 'Records on the ticks topic that are not yet consumed. Empty without Kafka.',
    query: overTime(operations, { lag: 'max("lagRecords")' }, 'instance'),
    alias: '$tag_instance',
    unit: UNIT.count,
  }),
  chart({
    ...reported,
    title: 'Latency',
    description: "From a record's arrival to its reading: the worst report in each interval.",
    query: overTime(operations, { p50: 'max("latencyP50Ms")', p99: 'max("latencyP99Ms")' }, 'instance'),
    alias: '$tag_instance $col',
    unit: UNIT.ms,
  }),
  chart({
    ...reported,
    title: 'Records in each interval',
    query: overTime(operations, { consumed: 'sum("records")', rejected: 'sum("rejected")' }),
    alias: '$col',
    unit: UNIT.count,
  }),
  chart({
    ...reported,
    title: 'Conflation',
    description: 'Ticks that got no reading of their own, summed over the monitors. They still count in the next reading.',
    query: overTime(operations, { conflated: 'sum("conflated")' }, 'instance'),
    alias: '$tag_instance',
    unit: UNIT.count,
    style: bars,
  }),
  chart({
    ...reported,
    title: 'Rejections by reason',
    query: overTime(rejections, { records: 'sum("records")' }, 'code'),
    alias: '$tag_code',
    unit: UNIT.count,
    style: bars,
  }),
  chart({
    ...reported,
    title: 'Sink queues',
    description: 'What waits to be sent, and what has been dropped since the start.',
    query: overTime(queue, { waiting: 'max("depth")', dropped: 'max("dropped")' }, 'sink'),
    alias: '$tag_sink $col',
    unit: UNIT.count,
  }),
  chart({
    ...reported,
    title: 'Memory',
    query: overTime(operations, { memory: 'max("memoryBytes")' }, 'instance'),
    alias: '$tag_instance',
    unit: UNIT.bytes,
  }),
];

const modelRow = [
  grid({
    title: 'Latest health',
    width: 16,
    height: 6,
    query: newest(reading, { 'as of': 'timeMs', health: 'health', why: 'reasons' }, 'monitor'),
    columns: { monitor: UNIT.text, 'as of': UNIT.instant, health: UNIT.text, why: UNIT.text },
  }),
  grid({
    title: 'Latest fit',
    width: 8,
    height: 6,
    query: newest(fit, { quotes: 'quotes', error: 'rmseBp' }, 'monitor', 'kind'),
    columns: { monitor: UNIT.text, kind: UNIT.text, quotes: UNIT.count, error: UNIT.bp },
  }),
];

export const operationsBoard = board({
  title: 'Operations',
  from: 'now-6h',
  variables: [{ ...sourceVariable, datasource: DATA_SOURCES.ticks }],
  annotations: [],
  rows: { Processes: processRow, Models: modelRow },
});
