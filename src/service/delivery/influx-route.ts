import { InfluxSink } from '../../sinks/influx/influx-sink.js';
import type { KafkaClient, KafkaMessage } from '../../transport/kafka/client.js';
import { alertSchema } from '../../monitor/alerts/alert.js';
import type { Output } from '../../monitor/output.js';
import { readingSchema } from '../../monitor/reading.js';
import type { Route } from './courier.js';
import type { CourierOrders } from './couriers.js';
import { readOutput } from './read-output.js';

const HEAD_BYTES = 400;
const PROVISIONAL = /^\{[^{]*?"monitor":"([^"]+)"[^{]*?"time":"([^"]+)"[^{]*?"final":false/;

/** Leaves out, unparsed, the provisional readings that the sink would not store. */
export function worthParsing(
  messages: readonly KafkaMessage[],
  sink: Pick<InfluxSink, 'slotOf' | 'keepsTickAt'>,
): KafkaMessage[] {
  const kept = new Map<string, KafkaMessage>();
  for (const message of messages) {
    const head = PROVISIONAL.exec(message.value?.toString('latin1', 0, HEAD_BYTES) ?? '');
    const time = head ? Date.parse(head[2]) : NaN;
    if (!head) kept.set(message.offset, message);
    else if (sink.keepsTickAt(time)) kept.set(`${head[1]} ${sink.slotOf(time)}`, message);
  }
  return [...kept.values()];
}

export function influxRoute({ influx, monitors }: CourierOrders, kafka: KafkaClient): Route[] {
  if (!influx) return [];
  const { logger, settings } = kafka;
  const { readings, alerts } = settings.topics;
  const names = new Set(monitors.map(({ name }) => name));

  function read(message: KafkaMessage, topic: string): Output[] {
    if (topic === alerts) {
      const data = readOutput(alertSchema, message, topic, logger);
      return data && names.has(data.monitor) ? [{ type: 'alert', data }] : [];
    }
    const data = readOutput(readingSchema, message, topic, logger);
    return data && names.has(data.monitor) ? [{ type: 'reading', data }] : [];
  }

  const route: Route = {
    name: 'influx',
    group: `${settings.group}.influx`,
    topics: [readings, alerts],
    lingerMs: 100,
    open({ topic }) {
      const warn = (message: string): void => logger.warn({ sink: 'influx' }, message);
      const sink = new InfluxSink(influx, { warn });
      const select = (messages: readonly KafkaMessage[]): Output[] =>
        worthParsing(messages, sink).flatMap((message) => read(message, topic));
      return Promise.resolve({ sink, select });
    },
  };
  return [route];
}
