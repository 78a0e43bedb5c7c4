import { CheckpointLog } from '../../transport/kafka/checkpoint-log.js';
import { type KafkaClient, type KafkaMessage, partitionOf } from '../../transport/kafka/client.js';
import type { Lease } from '../../transport/kafka/lease.js';
import type { LogReader } from '../../transport/kafka/log-reader.js';
import { WebhookSink } from '../../sinks/webhooks/webhook-sink.js';
import { type Alert, alertSchema } from '../../monitor/alerts/alert.js';
import { savedState } from '../checkpoint.js';
import type { Leg, Route } from './courier.js';
import { type CourierOrders, webhookGroup } from './couriers.js';
import { readOutput } from './read-output.js';

const ALERTS_REMEMBERED = 10_000;

export function webhookRoutes(
  { webhooks, monitors }: CourierOrders,
  kafka: KafkaClient,
  reader: LogReader,
): Route[] {
  const { logger, settings } = kafka;
  const topic = settings.topics.alerts;
  const checkpoints = new CheckpointLog(kafka, reader);

  function read(message: KafkaMessage): Alert[] {
    const alert = readOutput(alertSchema, message, topic, logger);
    return alert && monitors.some(({ name }) => name === alert.monitor) ? [alert] : [];
  }

  /** Oldest first. One that has been firing for longer than the topic keeps is in a checkpoint. */
  async function deliveredBefore(group: string, { partition }: Lease): Promise<[Alert[], Alert[]]> {
    await checkpoints.refresh();
    const partitions = await reader.partitionCount(topic);
    const firing = [...new Set(monitors.map(({ market }) => market))]
      .filter((market) => partitionOf(market, partitions) === partition)
      .flatMap((market) => savedState(checkpoints.latest(market), market)?.told ?? []);
    const end = (await reader.committed(group, topic, partition)) ?? 0;
    const delivered: Alert[] = [];
    for await (const message of reader.read(topic, partition, end - ALERTS_REMEMBERED)) {
      if (Number(message.offset) >= end) break;
      delivered.push(...read(message));
    }
    return [firing, delivered];
  }

  return webhooks.map((webhook) => {
    const name = `webhook.${webhook.name}`;
    const group = webhookGroup(settings.group, webhook.name);
    async function open(lease: Lease): Promise<Leg> {
      const [firing, delivered] = await deliveredBefore(group, lease);
      const warn = (message: string): void => logger.warn({ sink: name }, message);
      const sink = new WebhookSink(webhook, { warn });
      const isNew = firstTimeFilter();
      for (const alert of [...firing, ...delivered.filter(isNew)]) sink.remember(alert);
      return {
        sink,
        select: (messages) =>
          messages
            .flatMap(read)
            .filter(isNew)
            .map((data) => ({ type: 'alert', data })),
      };
    }
    return { name, group, topics: [topic], lingerMs: 0, recordsPerCommit: 1, open };
  });
}

/** A crash repeats alerts on the topic. A person should still be paged once. */
function firstTimeFilter(): (alert: Alert) => boolean {
  const seen = new Set<string>();
  return ({ id, epoch, state, sequence, since }) => {
    const identity = [id, epoch, state, sequence, since].join(' ');
    if (seen.has(identity)) return false;
    if (seen.add(identity).size > ALERTS_REMEMBERED) {
      const [oldest] = seen;
      seen.delete(oldest);
    }
    return true;
  };
}
