import { alertSchema } from '../../monitor/alerts/alert.js';
import type { Output } from '../../monitor/output.js';
import { readingSchema } from '../../monitor/reading.js';
import type { LogRecord } from '../../transport/log.js';
import type { SinkPlan } from '../delivery/deliver.js';
import { messagesIn } from '../delivery/sink.js';
import { InfluxSink } from './influx-sink.js';
import type { InfluxSettings } from './settings.js';

const HEAD_LENGTH = 400;
const PROVISIONAL = /^\{[^{]*?"monitor":"([^"]+)"[^{]*?"time":"([^"]+)"[^{]*?"final":false/;

/** Other groups may share the output topics, so only these monitors' readings are stored. */
export function influxPlan(settings: InfluxSettings, monitors: readonly string[]): SinkPlan {
  return {
    name: 'influx',
    settings,
    topics: ['readings', 'alerts'],
    from: 'earliest',
    lingerMs: 100,
    open(claim, _, events) {
      const warn = (message: string): void => events.warn({ sink: 'influx' }, message);
      const sink = new InfluxSink(settings, { warn });
      const alertsIn = (record: LogRecord): Output[] =>
        messagesIn(alertSchema, record, claim, events)
          .filter(({ monitor }) => record.ours || monitors.includes(monitor))
          .map((data) => ({ type: 'alert', data }));
      const readingsIn = (record: LogRecord): Output[] =>
        messagesIn(readingSchema, record, claim, events)
          .filter(({ monitor }) => monitors.includes(monitor))
          .map((data) => ({ type: 'reading', data }));
      const select = (records: readonly LogRecord[]): Output[] =>
        claim.source === 'alerts'
          ? records.flatMap(alertsIn)
          : worthParsing(records, sink).flatMap(readingsIn);
      return Promise.resolve({ sink, select });
    },
  };
}

/** Leaves out, unparsed, the provisional readings that the sink would not store. */
export function worthParsing(
  records: readonly LogRecord[],
  sink: Pick<InfluxSink, 'slotOf' | 'keepsTickAt'>,
): LogRecord[] {
  const kept = new Map<string | number, LogRecord>();
  for (const record of records) {
    const head = PROVISIONAL.exec(record.value?.slice(0, HEAD_LENGTH).toString() ?? '');
    const time = head ? Date.parse(head[2]) : NaN;
    if (!head) kept.set(record.offset, record);
    else if (sink.keepsTickAt(time)) {
      const slot = `${head[1]} ${sink.slotOf(time)}`;
      // Deleting first keeps the records in the log's order.
      kept.delete(slot);
      kept.set(slot, record);
    }
  }
  return [...kept.values()];
}
