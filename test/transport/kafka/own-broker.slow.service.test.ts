import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createKafka } from '../../../src/transport/kafka/client.js';
import { GroupConsumer } from '../../../src/transport/kafka/group-consumer.js';
import { sampleTopic } from '../../../src/transport/kafka/sample.js';
import { kafkaSettingsSchema } from '../../../src/transport/kafka/settings.js';
import { ensureTopics, withAdmin } from '../../../src/transport/kafka/topics.js';
import { OrderedProducer } from '../../../src/transport/kafka/producer.js';
import { clientsOf, numbers } from './clients.js';
import { kcat, readTopic } from '../../support/kcat.js';
import { startKafka, waitFor } from '../../support/services.js';

let broker;
beforeAll(async () => {
  const properties = { 'transaction.state.log.num.partitions': 1, 'log.cleaner.backoff.ms': 200 };
  broker = await startKafka({ properties });
});
afterAll(() => broker?.close());

async function withTopic(topic, configs = {}) {
  const kafka = createKafka(
    kafkaSettingsSchema.parse({ brokers: broker.brokers, topics: { ticks: topic } }),
  );
  const configEntries = Object.entries(configs).map(([name, value]) => ({ name, value }));
  await withAdmin(kafka, (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic, configEntries }] }),
  );
  await ensureTopics(kafka, ['ticks']);
  return kafka;
}

/** A user's own transactional producer. */
async function theirProducer(transactionalId) {
  const producer = new kafkajs.Kafka({
    brokers: broker.brokers,
    logLevel: kafkajs.logLevel.NOTHING,
  }).producer({
    transactionalId,
    idempotent: true,
    retry: { retries: 20, initialRetryTime: 100, maxRetryTime: 1_000 },
  });
  await producer.connect();
  onTestFinished(() => producer.disconnect());
  return producer;
}

/** The values that a new group is given, once it has come to the one that is "end". */
async function consumed(kafka, topic) {
  const values = [];
  const handle = async (messages) =>
    void values.push(...messages.map(({ value }) => String(value).trim()));
  const subscription = {
    group: topic,
    topics: [topic],
    sessionTimeoutMs: 10_000,
    open: async () => ({ handle }),
  };
  const consumer = new GroupConsumer(kafka, subscription, expect.fail);
  await waitFor('the last record', () => values.includes('end'), 30_000).finally(() =>
    consumer.stop(),
  );
  return values;
}

test('records of aborted transactions are never read, however they overlap', async () => {
  const topic = 'transactions';
  const kafka = await withTopic(topic);
  const producers = await Promise.all(['a', 'b', 'c'].map(theirProducer));
  const [first, second, kept] = await Promise.all(producers.map((one) => one.transaction()));
  const send = (from, value, key = 'us') => from.send({ topic, messages: [{ key, value }] });
  await send(first, 'aborted 1');
  await send(kept, 'committed');
  // A 32-bit key of zero, which is also the key of the marker that ends an aborted transaction.
  await send(second, 'aborted 2', Buffer.alloc(4));
  await send(second, 'aborted 3');
  await second.abort();
  await send(first, 'aborted 4');
  await first.abort();
  await kept.commit();
  const retried = await producers[0].transaction();
  await send(retried, 'end');
  await retried.commit();

  expect(await consumed(kafka, topic)).toEqual(['committed', 'end']);
  const sampled = await sampleTopic(kafka, topic, 10);
  expect(sampled.map(({ message }) => String(message.value))).toEqual(['committed', 'end']);
});

test('a batch that compaction has emptied is stepped over', async () => {
  const topic = 'compacted';
  const kafka = await withTopic(topic, {
    'cleanup.policy': 'compact',
    'segment.bytes': String(2 ** 20),
    'min.cleanable.dirty.ratio': '0',
  });
  const send = (...lines) =>
    kcat(
      broker.brokers,
      ['-P', '-t', topic, '-K:', '-X', 'enable.idempotence=true', '-X', 'batch.num.messages=1'],
      `${lines.join('\n')}\n`,
    );
  // Each long value opens a segment. The broker keeps the header of a producer's last batch.
  const long = (line) => line.padEnd(700_000);
  await send(long('a:first'), 'b:replaced');
  await send(long('b:second'), long('c:end'));
  await waitFor('compaction', async () => (await readTopic(broker.brokers, topic)).length === 3);

  expect(await consumed(kafka, topic)).toEqual(['first', 'second', 'end']);
});

test('nothing is skipped when a broker answers with nothing, as it does past a quota', async () => {
  const kafka = await withTopic('throttled');
  await kcat(broker.brokers, ['-P', '-t', 'throttled'], 'one\ntwo\n');
  const { prototype } = createRequire(import.meta.url)('kafkajs/src/broker/index.js');
  const fetch = vi
    .spyOn(prototype, 'fetch')
    .mockResolvedValueOnce({ responses: [] })
    .mockResolvedValueOnce({ responses: [{ partitions: [{ messages: [] }] }] });
  onTestFinished(() => fetch.mockRestore());
  const sampled = await sampleTopic(kafka, 'throttled', 10);
  expect(sampled.map(({ message }) => String(message.value))).toEqual(['one', 'two']);
});

test('a producer waits out a killed broker and loses nothing, unless told to give up', async () => {
  const { producerOn, payloads } = clientsOf(broker.brokers);
  const { kafka, producer } = await producerOn('outage');
  const impatient = new OrderedProducer(kafka, { giveUpAfterMs: 0 });
  await impatient.connect();
  const send = (value) => producer.send({ topic: 'outage', key: 'us', value });
  numbers(100).slice(0, 50).forEach(send);
  await producer.flush();

  await broker.kill();
  numbers(100).slice(50).forEach(send);
  impatient.send({ topic: 'outage', key: 'us', value: 'given up' });
  await expect(impatient.flush()).rejects.toThrow('cannot write to Kafka');
  await waitFor('a stall', () => producer.stalled);
  await broker.restart();
  await producer.flush();
  expect(producer.stalled).toBe(false);
  await Promise.all([producer.close(), impatient.close()]);
  expect([...new Set(await payloads('outage'))]).toEqual(numbers(100));
});
