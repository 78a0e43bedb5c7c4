import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import kafkajs from 'kafkajs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { partitionOf, TOPIC_RESOURCE } from '../../../src/transport/kafka/client.js';
import { isOutage } from '../../../src/transport/kafka/faults.js';
import { sampleTopic } from '../../../src/transport/kafka/sample.js';
import { ensureTopics, withAdmin } from '../../../src/transport/kafka/topics.js';
import { kcat, readTopic } from '../../support/kcat.js';
import { makeCertificate } from '../../support/servers/certificates.js';
import { sharedKafka, uniqueName } from '../../support/services.js';
import { startTokenServer } from './token-server.js';
import { clientsOf, numbers } from './clients.js';

const require = createRequire(import.meta.url);

const broker = await sharedKafka();
const { connect, producerOn, payloads } = clientsOf(broker.brokers);
const own = uniqueName('client');

describe('topics', () => {
  test('are created once, even by two processes at a time', async () => {
    const kafka = connect({ partitions: 3 });
    const { topics } = kafka.settings;
    const [counts] = await Promise.all([ensureTopics(kafka), ensureTopics(kafka)]);
    expect([...counts.values()]).toEqual([3, 3, 3, 3, 3]);
    expect(await ensureTopics(connect({ partitions: 7, topics }))).toEqual(counts);

    const { resources } = await withAdmin(kafka, (admin) =>
      admin.describeConfigs({
        resources: [
          { type: TOPIC_RESOURCE, name: topics.checkpoints, configNames: ['cleanup.policy'] },
        ],
      }),
    );
    expect(resources[0].configEntries[0].configValue).toBe('compact');

    const asJava = ['-X', 'partitioner=murmur2_random'];
    await kcat(broker.brokers, ['-P', '-t', topics.ticks, '-K:', ...asJava], 'us:1\neuro:2\n');
    const records = await readTopic(broker.brokers, topics.ticks);
    expect(records.map(({ tstype }) => tstype)).toEqual(['logappend', 'logappend']);
    for (const { key, partition } of records) expect(partitionOf(key, 3)).toBe(partition);
  });

  test('are created on a cluster whose policy forbids small segments', async () => {
    const { parse } = require('kafkajs/src/protocol/requests/createTopics/v3/response.js');
    const POLICY_VIOLATION = 44;
    const kafka = connect({ topics: { checkpoints: `${own}.policed` } });
    const admin = kafka.admin();
    const createTopics = (request) =>
      request.topics[0].configEntries.some(({ name }) => name === 'segment.bytes')
        ? parse({ topicErrors: [{ topic: `${own}.policed`, errorCode: POLICY_VIOLATION }] })
        : admin.createTopics(request);
    await ensureTopics({ ...kafka, admin: () => ({ ...admin, createTopics }) }, ['checkpoints']);
    // A second start would name a topic that is not compacted.
    await ensureTopics(kafka, ['checkpoints']);
    expect(kafka.log.filter((line) => line.includes('policed'))).toEqual([
      expect.stringContaining('refuses small segments'),
    ]);
  });

  test('that exist with unsafe settings are named in the log', async () => {
    await kcat(broker.brokers, ['-P', '-t', `${own}.theirs`], 'x\n');
    const kafka = connect({ topics: { ticks: `${own}.theirs` } });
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
    const topic = `${own}.java-${codec}`;
    const configEntries = [{ name: 'compression.type', value: codec }];
    await withAdmin(connect(), (admin) =>
      admin.createTopics({ waitForLeaders: false, topics: [{ topic, configEntries }] }),
    );
    await kcat(broker.brokers, ['-P', '-t', topic], lines.join('\n'));
    expect(await sampled(topic)).toEqual(lines);
  });

  test("are read in librdkafka's framing", async () => {
    const args = [
      '-P',
      '-t',
      `${own}.kcat-${codec}`,
      '-X',
      `compression.codec=${codec}`,
      '-d',
      'msg',
    ];
    const { stderr } = await kcat(broker.brokers, args, lines.join('\n'));
    expect(stderr).toMatch(new RegExp(`Produce MessageSet .*, ${codec}\\)`));
    expect(await sampled(`${own}.kcat-${codec}`)).toEqual(lines);
  });
});

describe('security', () => {
  const roundTrip = async (name, settings) => {
    const topic = uniqueName(name);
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

  test('SASL oauthbearer, with one token for many connections', async () => {
    const tokens = await startTokenServer();
    expect(await roundTrip('oauth', { ...withSasl(), sasl: tokens.sasl })).toEqual(['hello']);
    expect(tokens.granted).toBe(1);
  });

  test('a token is renewed before it expires', async () => {
    const tokens = await startTokenServer();
    const kafka = connect({ ...withSasl(), sasl: tokens.sasl });
    await withAdmin(kafka, (admin) => admin.listTopics());
    vi.useFakeTimers({ now: Date.now() + 3_500_000, toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    await withAdmin(kafka, (admin) => admin.listTopics());
    expect(tokens.granted).toBe(2);
  });

  test.each([
    [
      { clientSecret: 'not-the-secret' },
      200,
      /no OAuth token from http.*HTTP 401, invalid_client/,
      false,
    ],
    [{ scope: 'mail' }, 200, /OAUTHBEARER authentication failed/, false],
    [{}, 503, /no OAuth token from http.*HTTP 503/, true],
  ])('OAuth with %o and status %d fails as %s', async (change, status, message, passing) => {
    const tokens = Object.assign(await startTokenServer(), { status });
    const kafka = connect({ ...withSasl(), sasl: { ...tokens.sasl, ...change } }, { retries: 1 });
    const error = await ensureTopics(kafka).catch((error) => error);
    expect(error.message).toMatch(message);
    expect(isOutage(error)).toBe(passing);
    expect(error.message + kafka.log.join()).not.toContain(kafka.settings.sasl.clientSecret);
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
    const { producer } = await producerOn(`${own}.ordered`);
    const values = numbers(5_000).map((n) => n.padEnd(n.endsWith('00') ? 100_000 : 10));
    for (const value of values) producer.send({ topic: `${own}.ordered`, key: 'us', value });
    await producer.flush(4_000);
    expect(producer.backlog).toBeGreaterThan(0);
    expect(producer.backlog).toBeLessThanOrEqual(4_000);
    await producer.flush();
    await producer.close();
    expect((await payloads(`${own}.ordered`)).join() === values.join()).toBe(true);
  });

  test('fails for good on a record that the broker refuses', async () => {
    const { producer } = await producerOn(`${own}.refused`);
    producer.send({ topic: `${own}.refused`, key: 'us', value: randomBytes(2 ** 21) });
    producer.send({ topic: `${own}.refused`, key: 'us', value: 'must not overtake it' });
    await expect(producer.flush()).rejects.toThrow(/larger than the max message size/);
    await expect(producer.flush()).rejects.toThrow(`cannot write to Kafka: topic ${own}.refused: `);
    await producer.close();
    expect(await payloads(`${own}.refused`)).toEqual([]);
  });

  test('names the one topic of a request that refused it', async () => {
    const { kafka, producer } = await producerOn(uniqueName('roomy'));
    const topic = uniqueName('narrow');
    const configEntries = [{ name: 'max.message.bytes', value: '80' }];
    await withAdmin(kafka, (admin) =>
      admin.createTopics({ waitForLeaders: false, topics: [{ topic, configEntries }] }),
    );
    producer.send({ topic: kafka.settings.topics.ticks, key: 'us', value: 'fits' });
    producer.send({ topic, key: 'us', value: numbers(100).join() });
    await expect(producer.flush()).rejects.toThrow(
      `cannot write to Kafka: topic ${topic}: The request`,
    );
    await producer.close();
  });

  test.each(['gzip', 'none'])(
    'writes batches in %s that another client reads',
    async (compression) => {
      const topic = uniqueName(compression);
      const { producer } = await producerOn(topic, { compression });
      for (const value of numbers(500)) producer.send({ topic, key: 'us', value });
      await producer.flush();
      await producer.close();
      const { stdout, stderr } = await kcat(broker.brokers, [
        '-C',
        '-t',
        topic,
        '-e',
        '-d',
        'fetch',
      ]);
      expect(stdout.trim().split('\n')).toEqual(numbers(500));
      expect(stderr).toMatch(
        new RegExp(`Enqueue 500 message.*${compression === 'gzip' ? 'gzip' : 'uncompressed'}`),
      );
    },
  );
});

test("our patches leave the id of a program's own idempotent producer, and its dates", async () => {
  const topic = uniqueName('idempotent');
  const kafka = connect({ topics: { readings: topic } });
  await withAdmin(kafka, (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic }] }),
  );
  await ensureTopics(kafka, ['readings']);
  const theirs = new kafkajs.Kafka({ brokers: broker.brokers, logLevel: kafkajs.logLevel.NOTHING });
  for (const [idempotent, timestamp] of [[true], [false, '1227296703120']]) {
    const producer = theirs.producer({ idempotent, retry: { retries: 20, maxRetryTime: 500 } });
    await producer.connect();
    await producer.send({
      topic,
      compression: kafkajs.CompressionTypes.GZIP,
      messages: [{ value: 'x', timestamp }],
    });
    await producer.disconnect();
  }
  const [first, second] = (await sampleTopic(kafka, topic, 2))
    .map(({ message }) => message)
    .sort((a, b) => a.offset - b.offset);
  expect(Number(first.batchContext.producerId)).toBeGreaterThanOrEqual(0);
  expect(second.timestamp).toBe('1227296703120');
});

test('a seed broker that accepts connections and never answers is passed over', async () => {
  const hung = createServer((socket) => socket.on('error', () => undefined).resume());
  await once(hung.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void hung.close());
  const brokers = [`127.0.0.1:${hung.address().port}`, ...broker.brokers];
  const topic = uniqueName('seed');
  const { producer } = await producerOn(topic, { brokers, requestTimeoutSeconds: 2 });
  producer.send({ topic, key: 'us', value: 'through' });
  await producer.flush();
  await producer.close();
  expect(await payloads(topic)).toContain('through');

  const alone = connect({ brokers: brokers.slice(0, 1), requestTimeoutSeconds: 1 }, { retries: 1 });
  const error = await ensureTopics(alone).catch((error) => error);
  expect(error.message).toContain(`${brokers[0]} does not answer`);
  expect(isOutage(error)).toBe(true);
});
