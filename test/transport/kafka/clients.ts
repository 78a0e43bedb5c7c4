import { createKafka } from '../../../src/transport/kafka/client.js';
import { OrderedProducer } from '../../../src/transport/kafka/producer.js';
import { kafkaSettingsSchema } from '../../../src/transport/kafka/settings.js';
import { ensureTopics, TOPIC_ROLES } from '../../../src/transport/kafka/topics.js';
import { readTopic } from '../../support/kcat.js';
import { uniqueName } from '../../support/services.js';

export const numbers = (count) => Array.from({ length: count }, (_, index) => String(index));

export function clientsOf(brokers) {
  /** A client that keeps its log, with topics of its own unless it is given some. */
  function connect(settings = {}, options = {}) {
    const log = [];
    const note = (fields, message) => log.push(`${message} ${JSON.stringify(fields)}`);
    const own = Object.fromEntries(TOPIC_ROLES.map((role) => [role, uniqueName(role)]));
    const topics = { ...own, ...settings.topics };
    const parsed = kafkaSettingsSchema.parse({ brokers, ...settings, topics });
    return { ...createKafka(parsed, { debug: note, warn: note }, options), log };
  }

  async function producerOn(topic, settings = {}) {
    const kafka = connect({ ...settings, topics: { ticks: topic } });
    await ensureTopics(kafka, ['ticks']);
    const producer = new OrderedProducer(kafka);
    await producer.connect();
    return { kafka, producer };
  }

  const payloads = async (topic) => (await readTopic(brokers, topic)).map(({ payload }) => payload);
  return { connect, producerOn, payloads };
}
