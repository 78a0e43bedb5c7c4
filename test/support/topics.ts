import { createKafka } from '../../src/transport/kafka/client.js';
import { OrderedProducer } from '../../src/transport/kafka/producer.js';
import { kafkaSettingsSchema } from '../../src/transport/kafka/settings.js';
import { ensureTopics } from '../../src/transport/kafka/topics.js';
import type { Alert } from '../../src/monitor/alerts/alert.js';
import type { Reading } from '../../src/monitor/reading.js';
import type { Rejection } from '../../src/monitor/rejection.js';
import { readTopic } from './kcat.js';

export type Topics = Awaited<ReturnType<typeof createTopics>>;

/** A set of topics and a group under a name of their own. Give `ticks` to share another's. */
export async function createTopics(
  brokers: string[],
  name: string,
  { partitions = 1, ticks = `${name}.ticks` } = {},
) {
  const names = {
    ticks,
    readings: `${name}.readings`,
    alerts: `${name}.alerts`,
    rejected: `${name}.rejected`,
    checkpoints: `${name}.checkpoints`,
  };
  const settings = { brokers, group: name, partitions, topics: names };
  const client = createKafka(kafkaSettingsSchema.parse(settings));
  await ensureTopics(client);
  const producer = new OrderedProducer(client);
  await producer.connect();
  const read = async <Message>(topic: string) =>
    (await readTopic(brokers, topic)).map(({ payload }) => JSON.parse(payload) as Message);

  return {
    names,
    client,
    producer,
    /** The configuration's `kafka` section. A short session keeps a test's restarts quick. */
    section: { ...settings, sessionTimeoutSeconds: 3 },
    async send(lines: string[], key = 'us', partition?: number) {
      for (const value of lines) producer.send({ topic: ticks, key, value, partition });
      await producer.flush();
    },
    readings: () => read<Reading>(names.readings),
    alerts: () => read<Alert>(names.alerts),
    rejected: () => read<Rejection>(names.rejected),
    close: () => producer.close(),
  };
}

/** Removes repeats by their identity. It throws if one differs from the first that had it. */
export function withoutRepeats<Message extends Reading | Alert>(messages: Message[]) {
  const firsts = new Map<string, Message>();
  for (const message of messages) {
    const alert = 'rule' in message ? [message.rule, message.state, message.silenced] : [];
    const identity = [message.monitor, message.epoch, message.sequence, ...alert].join(' ');
    const first = firsts.get(identity) ?? message;
    if (first !== message && JSON.stringify(first) !== JSON.stringify(message)) {
      throw new Error(`${identity} changed:\n${JSON.stringify(first)}\n${JSON.stringify(message)}`);
    }
    firsts.set(identity, first);
  }
  return [...firsts.values()];
}
