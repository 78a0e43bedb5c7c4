import kafkajs from 'kafkajs';
import type {
  Admin,
  Cluster,
  Consumer,
  ConsumerConfig,
  LogEntry,
  PartitionAssigner,
  Producer,
  RequestTimeoutEvent,
  SASLOptions,
} from 'kafkajs';
import { messageOf } from '../../market/input-error.js';
import { nameTopic } from './faults.js';
import { oauthBearer } from './oauth.js';
import './patches.js';
import type { KafkaSettings } from './settings.js';
import { Sockets, tlsOptions } from './sockets.js';

export type * from 'kafkajs';

// Under ESM these are not named exports.
const { CompressionTypes, ConfigResourceTypes, Kafka, logLevel, PartitionAssigners, Partitioners } =
  kafkajs;

export const TOPIC_RESOURCE = ConfigResourceTypes.TOPIC;
export const BROKER_RESOURCE = ConfigResourceTypes.BROKER;

/** The part of a pino logger that we use. */
export interface KafkaLogger {
  debug(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export const SILENT: KafkaLogger = { debug: () => undefined, warn: () => undefined };

/** Makes clients, none of them connected yet. None creates a topic by naming it. */
export interface KafkaClient {
  readonly settings: KafkaSettings;
  readonly logger: KafkaLogger;
  admin(): Admin;
  /** It compresses as the settings say, and a failure of its `send` names the topic. */
  producer(): Producer;
  /** `Membership` shows what it takes to run one safely. */
  consumer(config: ConsumerConfig): Consumer;
  /** Bare connections to the brokers, for requests outside any group. */
  cluster(): Cluster;
}

/** Throws an InputError if a TLS file is unusable. `retries` is for each request. */
export function createKafka(
  settings: KafkaSettings,
  logger: KafkaLogger = SILENT,
  { retries = 5 }: { retries?: number } = {},
): KafkaClient {
  // Given in full, since kafkajs has other defaults when NODE_ENV is "test".
  const retry = { retries, initialRetryTime: 100, maxRetryTime: 2_000, multiplier: 2, factor: 0.2 };
  const { brokers, sasl } = settings;
  const timeoutMs = 1000 * settings.requestTimeoutSeconds;
  const ssl = tlsOptions(settings.tls);
  const sockets = new Sockets(ssl, timeoutMs);
  const kafka = new Kafka({
    brokers,
    clientId: settings.clientId,
    ssl,
    sasl:
      sasl?.mechanism === 'oauthbearer'
        ? oauthBearer(sasl)
        : // A copy: kafkajs writes a function into it, and settings must stay plain data.
          sasl && ({ ...sasl } as SASLOptions),
    connectionTimeout: timeoutMs,
    requestTimeout: timeoutMs,
    // Passing over a silent seed broker takes two tries.
    retry: { ...retry, retries: retries + 2 * (brokers.length - 1) },
    socketFactory: (request) => sockets.open(request),
    logLevel: logLevel.INFO,
    logCreator: () => forwardTo(logger),
  });
  const onTimeout = ({ payload }: RequestTimeoutEvent): void => sockets.timedOut(payload.broker);
  const sending = {
    compression: settings.compression === 'gzip' ? CompressionTypes.GZIP : CompressionTypes.None,
    // A leader that waits for a frozen follower must answer before we take it for frozen too.
    timeout: Math.round(0.8 * timeoutMs),
  };
  const client: KafkaClient = {
    settings,
    logger,
    admin() {
      const admin = kafka.admin({ retry });
      admin.on(admin.events.REQUEST_TIMEOUT, onTimeout);
      return admin;
    },
    producer() {
      const producer = kafka.producer({
        createPartitioner: Partitioners.DefaultPartitioner,
        allowAutoTopicCreation: false,
        retry,
      });
      producer.on(producer.events.REQUEST_TIMEOUT, onTimeout);
      return {
        ...producer,
        sendBatch: (batch) => producer.sendBatch({ ...sending, ...batch }),
        send: (record) =>
          producer.send({ ...sending, ...record }).catch((error: unknown) => {
            throw nameTopic(error, `topic ${record.topic}`);
          }),
      };
    },
    consumer(config) {
      const consumer = kafka.consumer({
        allowAutoTopicCreation: false,
        minBytes: 1,
        // A seek or a shutdown waits for the fetch in flight.
        maxWaitTimeInMs: 250,
        retry,
        ...config,
      });
      consumer.on(consumer.events.REQUEST_TIMEOUT, onTimeout);
      return consumer;
    },
    cluster() {
      // kafkajs shows its connections only to a partition assigner. This consumer is never run.
      const shown: Cluster[] = [];
      const assigner: PartitionAssigner = (context) => {
        shown.push(context.cluster);
        return PartitionAssigners.roundRobin(context);
      };
      client.consumer({ groupId: settings.group, partitionAssigners: [assigner] });
      return shown[0];
    },
  };
  return client;
}

/** The partition that we, like Java's producer, choose for a key. */
export function partitionOf(key: string, partitions: number): number {
  const partitionMetadata = Array.from({ length: partitions }, (_, partitionId) => ({
    partitionId,
    partitionErrorCode: 0,
    leader: 0,
    replicas: [],
    isr: [],
  }));
  const message = { key, value: null };
  return Partitioners.DefaultPartitioner()({ topic: '', partitionMetadata, message });
}

const REPEAT_AFTER_MS = 10_000;
/** A new broker has no coordinator at first, and we report a consumer's end in our own words. */
const ROUTINE = /^(Response GroupCoordinator|Crash:)/;

function forwardTo(logger: KafkaLogger): (entry: LogEntry) => void {
  const said = new Set<string>();
  let saidSince = 0;
  return ({ level, namespace, log }) => {
    if (level > logLevel.INFO) return;
    // Only chosen fields pass: others can hold whole requests, credentials among them.
    const { message, broker, groupId, error } = log as Record<string, unknown>;
    const fields = { kafka: namespace, broker, groupId, error: error && messageOf(error) };

    // In an outage it says the same thing many times a second.
    if (Date.now() - saidSince > REPEAT_AFTER_MS) {
      said.clear();
      saidSince = Date.now();
    }
    const line = JSON.stringify([message, fields]);
    if (said.has(line)) return;
    said.add(line);

    // Its "errors" are mostly retried; those that are not reach us as exceptions.
    const isRoutine = level === logLevel.INFO || ROUTINE.test(String(message));
    logger[isRoutine ? 'debug' : 'warn'](fields, String(message));
  };
}
