import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createKafka, SILENT } from '../../src/transport/kafka/client.js';
import { kafkaSettingsSchema } from '../../src/transport/kafka/settings.js';
import { withAdmin } from '../../src/transport/kafka/topics.js';
import { run } from './servers/cache.js';
import { makeCertificate } from './servers/certificates.js';
import { containerRunner, inContainerOrLocally } from './servers/container.js';
import { KAFKA_VERSION, localKafka } from './servers/kafka-jars.js';
import { processRunner, temporaryFolder } from './servers/process.js';
import { freePort, launch, waitFor } from './servers/server.js';

interface Options {
  /** Adds two listeners: TLS with client certificates, and SASL over TLS. */
  secure?: boolean;
  /** More broker properties. */
  properties?: Record<string, string | number>;
  /** For benchmarks: a larger heap and the optimising compiler, at the cost of a slower start. */
  fullSpeed?: boolean;
  /** For a member of a cluster, which runs as a local process. */
  ports?: { PLAIN: number; CONTROLLER: number };
}

export type TestKafka = Awaited<ReturnType<typeof startKafka>>;
export type TestCluster = Awaited<ReturnType<typeof startCluster>>;

const SMALL_JVM = ['-Xmx768m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];
const CLUSTER_ID = Buffer.from('deflation-tests.').toString('base64url');

const SINGLE_NODE = {
  'node.id': 1,
  'process.roles': 'broker,controller',
  'listener.security.protocol.map': 'PLAIN:PLAINTEXT,CONTROLLER:PLAINTEXT,TLS:SSL,SASL:SASL_SSL',
  'inter.broker.listener.name': 'PLAIN',
  'controller.listener.names': 'CONTROLLER',
  'offsets.topic.replication.factor': 1,
  'offsets.topic.num.partitions': 1,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.min.isr': 1,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1_000,
  'broker.heartbeat.interval.ms': 500,
  'log.index.size.max.bytes': 2 ** 18,
  'log.cleaner.dedupe.buffer.size': 8 * 2 ** 20,
};

const freePorts = async () => ({ PLAIN: await freePort(), CONTROLLER: await freePort() });

/** A real broker on free loopback ports. `close()` it at the end. */
export async function startKafka(options: Options = {}) {
  const security = options.secure ? await makeSecurity() : undefined;
  const ports = { ...(options.ports ?? (await freePorts())), ...security?.ports };
  const brokers = [`127.0.0.1:${ports.PLAIN}`];
  const jvm = options.fullSpeed ? ['-Xmx1g'] : SMALL_JVM;

  const filesIn = (folder: string, host: string) => {
    const listeners = (on: string) =>
      Object.entries(ports).map(([name, port]) => `${name}://${on}:${port}`);
    const properties = {
      ...SINGLE_NODE,
      listeners: listeners(host),
      'advertised.listeners': listeners('127.0.0.1'),
      'controller.quorum.voters': `1@127.0.0.1:${ports.CONTROLLER}`,
      'log.dirs': `${folder}/data`,
      ...security?.properties(folder),
      ...options.properties,
    };
    const lines = Object.entries(properties).map(([key, value]) => `${key}=${value}\n`);
    const files = Object.entries({ 'server.properties': lines.join(''), ...security?.files });
    return Object.fromEntries(files.map(([name, text]) => [`${folder}/${name}`, text]));
  };
  const format = (file: string) => [
    ...['format', '--ignore-formatted', '-t', CLUSTER_ID, '-c', file],
    ...(security?.formatOptions ?? []),
  ];

  const probe = createKafka(kafkaSettingsSchema.parse({ brokers }), SILENT, { retries: 0 });
  const answers = () =>
    withAdmin(probe, async (admin) => (await admin.describeCluster()).brokers.length > 0);

  const start: typeof inContainerOrLocally = options.ports
    ? (_, locally) => locally()
    : inContainerOrLocally;
  const server = await start(
    async () => {
      const file = '/tmp/server.properties';
      const quoted = format(file).map((word) => `'${word}'`);
      const runner = await containerRunner({
        image: `apache/kafka:${KAFKA_VERSION}`,
        ports: Object.values(ports),
        files: filesIn('/tmp', '0.0.0.0'),
        script: `cd /opt/kafka/bin && ./kafka-storage.sh ${quoted.join(' ')} && exec ./kafka-server-start.sh ${file}`,
      });
      return launch('Kafka', runner, answers);
    },
    async () => {
      const { java, classPath } = await localKafka();
      const folder = temporaryFolder('kafka');
      for (const [path, text] of Object.entries(filesIn(folder, '127.0.0.1'))) {
        writeFileSync(path, text);
      }
      const file = join(folder, 'server.properties');
      const common = ['-cp', classPath, '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'];
      await run(java, [...SMALL_JVM, ...common, 'kafka.tools.StorageTool', ...format(file)]);
      const args = [...jvm, ...common, `-Djava.io.tmpdir=${folder}`, 'kafka.Kafka', file];
      return launch('Kafka', processRunner(folder, java, args), answers);
    },
  );
  return { ...server, brokers, secure: security?.forClients };
}

/** Three brokers, set up as a desk's are. Each one's place in `nodes` is its id. */
export async function startCluster() {
  const ports = [await freePorts(), await freePorts(), await freePorts()];
  const properties = {
    'controller.quorum.voters': ports
      .map(({ CONTROLLER }, id) => `${id}@127.0.0.1:${CONTROLLER}`)
      .join(),
    'offsets.topic.replication.factor': 3,
    'min.insync.replicas': 2,
    'broker.heartbeat.interval.ms': 2_000,
  };
  const nodes = await Promise.all(
    ports.map((own, id) =>
      startKafka({ ports: own, properties: { ...properties, 'node.id': id } }),
    ),
  );
  const brokers = nodes.flatMap((node) => node.brokers);
  const probe = createKafka(kafkaSettingsSchema.parse({ brokers }));
  await waitFor('three brokers', () =>
    withAdmin(probe, async (admin) => (await admin.describeCluster()).brokers.length === 3),
  );
  const close = async () => void (await Promise.all(nodes.map((node) => node.close())));
  return { nodes, brokers, close };
}

async function makeSecurity() {
  const [username, password] = ['desk', randomBytes(12).toString('hex')];
  const broker = await makeCertificate('broker');
  const client = await makeCertificate('client', randomBytes(12).toString('hex'));
  const ports = { TLS: await freePort(), SASL: await freePort() };
  const read = (path: string) => readFileSync(path, 'utf8');
  const login = (mechanism: string) => `listener.name.sasl.${mechanism}.sasl.jaas.config`;
  const modules = 'org.apache.kafka.common.security';
  return {
    ports,
    files: {
      'broker.pem': read(broker.keyFile) + read(broker.certFile),
      'clients.pem': read(client.certFile),
    },
    properties: (folder: string) => ({
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': `${folder}/broker.pem`,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': `${folder}/clients.pem`,
      'listener.name.tls.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
      [login('plain')]:
        `${modules}.plain.PlainLoginModule required user_${username}="${password}";`,
      [login('scram-sha-256')]: `${modules}.scram.ScramLoginModule required;`,
      [login('scram-sha-512')]: `${modules}.scram.ScramLoginModule required;`,
      // It takes an unsigned token, and checks its expiry and its scope.
      [login('oauthbearer')]:
        `${modules}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker" unsecuredValidatorRequiredScope="kafka";`,
    }),
    formatOptions: [256, 512].flatMap((bits) => [
      '--add-scram',
      `SCRAM-SHA-${bits}=[name=${username},password=${password}]`,
    ]),
    forClients: {
      tlsBrokers: [`127.0.0.1:${ports.TLS}`],
      saslBrokers: [`127.0.0.1:${ports.SASL}`],
      caFile: broker.certFile,
      client,
      username,
      password,
    },
  };
}
