import { GraphDrawStyle, LineInterpolation } from '@grafana/grafana-foundation-sdk/common';
import { MappingType, type ValueMap } from '@grafana/grafana-foundation-sdk/dashboard';
import { HEALTH_LEVEL, MEASUREMENT, type Measurement } from '../../src/sinks/influx/series.js';
import { board } from './board.js';
import { closesAndTicks, IN_RANGE, lastOf, selectChosen, sources, ticks } from './influxql.js';
import { chart, grid, UNIT } from './panels.js';

const { operations, rejections, queue, fit, reading } = MEASUREMENT;

function overTime(of: Measurement, columns: Record<string, string>, ...by: string[]): string {
  const from = sources(of === fit || of === reading ? closesAndTicks : ticks, of);
  return selectChosen({ columns, from, where: [IN_RANGE], by, every: '$__interval' });
}

/** With no time range, so that a monitor that has stopped still shows when it did. */
function newest(of: Measurement, fields: Record<string, string>, ...by: string[]): string {
  return selectChosen({ columns: lastOf(fields), from: sources(closesAndTicks, of), by });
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

const healthWords: ValueMap = {
  type: MappingType.ValueToText,
  options: Object.fromEntries(Object.entries(HEALTH_LEVEL).map(([text, level]) => [level, { text }])),
};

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
  chart({
    title: 'Health',
    description: 'The worst in each interval of event time.',
    width: 12,
    query: overTime(reading, { health: 'max("healthLevel")' }, 'monitor'),
    alias: '$tag_monitor',
    unit: { min: HEALTH_LEVEL.ok, max: HEALTH_LEVEL.degraded, decimals: 0, mappings: [healthWords] },
    style: { lineInterpolation: LineInterpolation.StepAfter },
  }),
  chart({
    title: 'Fit',
    description: 'Root mean square of quote less model: the worst in each interval of event time.',
    width: 12,
    query: overTime(fit, { error: 'max("rmseBp")' }, 'monitor', 'kind'),
    alias: '$tag_monitor $tag_kind',
    unit: UNIT.bp,
  }),
];

export const operationsBoard = board({
  uid: 'deflation-operations',
  title: 'Operations',
  from: 'now-6h',
  variables: [],
  annotations: [],
  rows: { Processes: processRow, Models: modelRow },
});
