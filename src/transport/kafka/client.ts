// With patches.ts, the only importer of kafkajs.
import kafkajs from 'kafkajs';
import type { Admin, Consumer, ConsumerConfig, LogEntry, Producer, SASLOptions } from 'kafkajs';
import { messageOf } from '../../market/input-error.js';
import './patches.js';
import type { KafkaSettings } from './settings.js';
import { openSocket, tlsOptions } from './sockets.js';

export type * from 'kafkajs';

// Under ESM these are not named exports.
const { ConfigResourceTypes, Kafka, logLevel, Partitioners } = kafkajs;

export const TOPIC_RESOURCE = ConfigResourceTypes.TOPIC;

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
  /** Its records are dated when they are sent, whatever `timestamp` they are given. */
  producer(): Producer;
  /** `Membership` shows what it takes to run one safely. */
  consumer(config: ConsumerConfig): Consumer;
}

/** Throws an InputError if a TLS file is unusable. `retries` is for each request. */
export function createKafka(
  settings: KafkaSettings,
  logger: KafkaLogger = SILENT,
  { retries = 5 }: { retries?: number } = {},
): KafkaClient {
  // Given in full, since kafkajs has other defaults when NODE_ENV is "test".
  const retry = { retries, initialRetryTime: 100, maxRetryTime: 2_000, multiplier: 2, factor: 0.2 };
  const kafka = new Kafka({
    brokers: settings.brokers,
    clientId: settings.clientId,
    ssl: tlsOptions(settings.tls),
    // A copy: kafkajs writes a function into it, and settings must stay plain data.
    sasl: settings.sasl && ({ ...settings.sasl } as SASLOptions),
    connectionTimeout: 10_000,
    retry,
    socketFactory: openSocket,
    logLevel: logLevel.INFO,
    logCreator: () => forwardTo(logger),
  });
  return {
    settings,
    logger,
    admin: () => kafka.admin({ retry }),
    producer: () =>
      kafka.producer({
        createPartitioner: Partitioners.DefaultPartitioner,
        allowAutoTopicCreation: false,
        retry,
      }),
    consumer: (config) =>
      kafka.consumer({
        allowAutoTopicCreation: false,
        minBytes: 1,
        // A seek or a shutdown waits for the fetch in flight.
        maxWaitTimeInMs: 250,
        retry,
        ...config,
      }),
  };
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

/** The first fault behind kafkajs's wrappers. `type` is the protocol's name for it, if any. */
export function rootCause(error: unknown): { message: string; type?: string; retriable: boolean } {
  const { cause, errors, type, retriable } = Object(error) as Record<string, unknown>;
  const inner: unknown = Array.isArray(errors) ? errors[0] : cause;
  if (inner instanceof Error && inner !== error) return rootCause(inner);
  return {
    message: messageOf(error),
    type: typeof type === 'string' ? type : undefined,
    retriable: retriable === true,
  };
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
