import { createRequire } from 'node:module';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createKafka, partitionOf, TOPIC_RESOURCE } from '../../../src/transport/kafka/client.js';
import { isOutage } from '../../../src/transport/kafka/outages.js';
import { OrderedProducer } from '../../../src/transport/kafka/producer.js';
import { sampleTopic } from '../../../src/transport/kafka/sample.js';
import { kafkaSettingsSchema } from '../../../src/transport/kafka/settings.js';
import { ensureTopics, withAdmin } from '../../../src/transport/kafka/topics.js';
import { kcat, readTopic } from '../../support/kcat.js';
import { makeCertificate } from '../../support/servers/certificates.js';
import { startKafka, waitFor } from '../../support/services.js';

const require = createRequire(import.meta.url);

let broker;
beforeAll(async () => void (broker = await startKafka({ secure: true })));
afterAll(() => broker?.close());

function connect(settings = {}, options = {}) {
  const log = [];
  const note = (fields, message) => log.push(`${message} ${JSON.stringify(fields)}`);
  const parsed = kafkaSettingsSchema.parse({ brokers: broker.brokers, ...settings });
  return { ...createKafka(parsed, { debug: note, warn: note }, options), log };
}

async function producerOn(topic, settings = {}) {
  const kafka = connect({ ...settings, topics: { ticks: topic } });
  await ensureTopics(kafka, ['ticks']);
  const producer = new OrderedProducer(kafka);
  await producer.connect();
  return { kafka, producer };
}

const payloads = async (topic) => (await readTopic(broker.brokers, topic)).map((r) => r.payload);
const numbers = (count) => Array.from({ length: count }, (_, index) => String(index));

describe('topics', () => {
  test('are created once, even by two processes at a time', async () => {
    const kafka = connect({ partitions: 3 });
    const [counts] = await Promise.all([ensureTopics(kafka), ensureTopics(kafka)]);
    expect([...counts.values()]).toEqual([3, 3, 3, 3, 3]);
    expect(await ensureTopics(connect({ partitions: 7 }))).toEqual(counts);

    const { resources } = await withAdmin(kafka, (admin) =>
      admin.describeConfigs({
        resources: [
          { type: TOPIC_RESOURCE, name: 'deflation.checkpoints', configNames: ['cleanup.policy'] },
        ],
      }),
    );
    expect(resources[0].configEntries[0].configValue).toBe('compact');

    const asJava = ['-X', 'partitioner=murmur2_random'];
    await kcat(broker.brokers, ['-P', '-t', 'market.ticks', '-K:', ...asJava], 'us:1\neuro:2\n');
    const records = await readTopic(broker.brokers, 'market.ticks');
    expect(records.map(({ tstype }) => tstype)).toEqual(['logappend', 'logappend']);
    for (const { key, partition } of records) expect(partitionOf(key, 3)).toBe(partition);
  });

  test('are created on a cluster whose policy forbids small segments', async () => {
    const { parse } = require('kafkajs/src/protocol/requests/createTopics/v3/response.js');
    const POLICY_VIOLATION = 44;
    const kafka = connect({ topics: { checkpoints: 'policed' } });
    const admin = kafka.admin();
    const createTopics = (request) =>
      request.topics[0].configEntries.some(({ name }) => name === 'segment.bytes')
        ? parse({ topicErrors: [{ topic: 'policed', errorCode: POLICY_VIOLATION }] })
        : admin.createTopics(request);
    await ensureTopics({ ...kafka, admin: () => ({ ...admin, createTopics }) }, ['checkpoints']);
    // A second start would name a topic that is not compacted.
    await ensureTopics(kafka, ['checkpoints']);
    expect(kafka.log.filter((line) => line.includes('policed'))).toEqual([
      expect.stringContaining('refuses small segments'),
    ]);
  });

  test('that exist with unsafe settings are named in the log', async () => {
    await kcat(broker.brokers, ['-P', '-t', 'theirs'], 'x\n');
    const kafka = connect({ topics: { ticks: 'theirs' } });
    await ensureTopics(kafka, ['ticks']);
    expect(kafka.log.join()).toContain('theirs should have message.timestamp.type=LogAppendTime');
  });
});

describe.each(['gzip', 'snappy', 'lz4', 'zstd'])('batches in %s', (codec) => {
  const lines = numbers(4_000).map((n) => JSON.stringify({ n, symbol: 'USSWIT5 Curncy €' }));
  const sampled = async (topic) =>
    (await sampleTopic(connect(), topic, lines.length)).map(({ message }) => `${message.value}`);

  // The broker packs them itself: so it is Java's framing, and certain to be this codec.
  test("are read in the broker's framing", async () => {
    const topic = `java-${codec}`;
    const configEntries = [{ name: 'compression.type', value: codec }];
    await withAdmin(connect(), (admin) =>
      admin.createTopics({ waitForLeaders: false, topics: [{ topic, configEntries }] }),
    );
    await kcat(broker.brokers, ['-P', '-t', topic], lines.join('\n'));
    expect(await sampled(topic)).toEqual(lines);
  });

  test("are read in librdkafka's framing", async () => {
    const args = ['-P', '-t', `kcat-${codec}`, '-X', `compression.codec=${codec}`, '-d', 'msg'];
    const { stderr } = await kcat(broker.brokers, args, lines.join('\n'));
    expect(stderr).toMatch(new RegExp(`Produce MessageSet .*, ${codec}\\)`));
    expect(await sampled(`kcat-${codec}`)).toEqual(lines);
  });
});

describe('security', () => {
  const roundTrip = async (topic, settings) => {
    const { kafka, producer } = await producerOn(topic, settings);
    producer.send({ topic, key: 'us', value: 'hello' });
    await producer.flush();
    await producer.close();
    return (await sampleTopic(kafka, topic, 5)).map(({ message }) => `${message.value}`);
  };
  const withSasl = (mechanism, password = broker.secure.password) => ({
    brokers: broker.secure.saslBrokers,
    tls: { caFile: broker.secure.caFile },
    sasl: { mechanism, username: broker.secure.username, password },
  });

  test('TLS with a client certificate whose key has a password', async () => {
    const { tlsBrokers: brokers, caFile, client } = broker.secure;
    expect(await roundTrip('tls', { brokers, tls: { caFile, ...client } })).toEqual(['hello']);
  });

  test.each(['plain', 'scram-sha-256', 'scram-sha-512'])('SASL %s over TLS', async (mechanism) => {
    expect(await roundTrip(mechanism, withSasl(mechanism))).toEqual(['hello']);
  });

  test('settings can still be sent to a worker thread after a SASL login', async () => {
    const kafka = connect(withSasl('plain'));
    await ensureTopics(kafka);
    expect(structuredClone(kafka.settings).sasl).toEqual(withSasl('plain').sasl);
  });

  test('a wrong password is refused, and reaches neither the error nor the log', async () => {
    const kafka = connect(withSasl('plain', 'not-the-password'));
    const error = await ensureTopics(kafka).catch((error) => error);
    expect(error.message).toMatch(/authentication failed/i);
    expect(isOutage(error)).toBe(false);
    expect(kafka.log).not.toEqual([]);
    expect(error.message + kafka.log.join()).not.toContain('not-the-password');
  });

  test('a connection lost during the login is an outage, not a refusal', async () => {
    const { KafkaJSConnectionClosedError } = require('kafkajs/src/errors.js');
    const login = require('kafkajs/src/broker/saslAuthenticator/plain.js')(withSasl('plain').sasl)({
      logger: { debug() {}, error() {} },
      saslAuthenticate: () => Promise.reject(new KafkaJSConnectionClosedError('Closed connection')),
    });
    expect(await login.authenticate().catch(isOutage)).toBe(true);
  });

  test('a broker that we have no reason to trust is refused', async () => {
    const { certFile: caFile } = await makeCertificate('stranger');
    for (const tls of [true, { caFile }]) {
      const kafka = connect({ ...withSasl('plain'), tls }, { retries: 0 });
      await expect(ensureTopics(kafka)).rejects.toThrow(/self.signed certificate/);
    }
  });

  test('unusable TLS files are named', () => {
    const { client } = broker.secure;
    expect(() => connect({ tls: { caFile: 'absent.pem' } })).toThrow(/tls.caFile: .*absent.pem/);
    expect(() => connect({ tls: { caFile: 'package.json' } })).toThrow('is not PEM');
    expect(() => connect({ tls: { ...client, keyPassword: 'wrong' } })).toThrow('keyPassword');
  });
});

describe('the ordered producer', () => {
  test('keeps order across requests, and holds a source back to a backlog', async () => {
    const { producer } = await producerOn('ordered');
    const values = numbers(5_000).map((n) => n.padEnd(n.endsWith('00') ? 100_000 : 10));
    for (const value of values) producer.send({ topic: 'ordered', key: 'us', value });
    await producer.flush(4_000);
    expect(producer.backlog).toBeGreaterThan(0);
    expect(producer.backlog).toBeLessThanOrEqual(4_000);
    await producer.flush();
    await producer.close();
    expect((await payloads('ordered')).join() === values.join()).toBe(true);
  });

  test('fails for good on a record that the broker refuses', async () => {
    const { producer } = await producerOn('refused');
    producer.send({ topic: 'refused', key: 'us', value: 'x'.repeat(2 ** 21) });
    producer.send({ topic: 'refused', key: 'us', value: 'must not overtake it' });
    await expect(producer.flush()).rejects.toThrow(/larger than the max message size/);
    await expect(producer.flush()).rejects.toThrow('cannot write to Kafka');
    await producer.close();
    expect(await payloads('refused')).toEqual([]);
  });

  test('waits out a killed broker and loses nothing, unless told to give up', async () => {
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
});
