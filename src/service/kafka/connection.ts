import { CheckpointLog } from '../../transport/kafka/checkpoint-log.js';
import { createKafka, type KafkaClient } from '../../transport/kafka/client.js';
import { LogReader } from '../../transport/kafka/log-reader.js';
import { throughOutages } from '../../transport/kafka/outages.js';
import { OrderedProducer, type OutgoingRecord } from '../../transport/kafka/producer.js';
import type { KafkaSettings } from '../../transport/kafka/settings.js';
import { ensureTopics, withAdmin } from '../../transport/kafka/topics.js';
import { serialise } from '../../monitor/json/serialise.js';
import { InputError, messageOf } from '../../market/input-error.js';
import type { Output } from '../../monitor/output.js';
import type { Logger } from '../log.js';

/** What the service holds open to Kafka, apart from its consumers. */
export class Connection {
  readonly kafka: KafkaClient;
  readonly producer: OrderedProducer;
  readonly reader: LogReader;
  readonly checkpoints: CheckpointLog;

  constructor(
    readonly settings: KafkaSettings,
    log: Logger,
  ) {
    this.kafka = createKafka(settings, log);
    this.producer = new OrderedProducer(this.kafka);
    this.reader = new LogReader(this.kafka);
    this.checkpoints = new CheckpointLog(this.kafka, this.reader);
  }

  /** Waits for Kafka if it is down, and creates any missing topics. */
  async open(signal: AbortSignal): Promise<void> {
    await this.patiently(() => ensureTopics(this.kafka), signal);
    await this.patiently(() => this.producer.connect(), signal);
    await this.patiently(() => this.checkpoints.refresh(), signal);
  }

  patiently<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    return throughOutages(work, this.kafka.logger, signal);
  }

  /** Keyed by market, so that a market's readings stay in order. */
  send({ type, data }: Output): void {
    const { readings, alerts, rejected } = this.settings.topics;
    const topic = type === 'reading' ? readings : type === 'alert' ? alerts : rejected;
    this.producer.send({ topic, key: data.market ?? null, value: serialise(data) });
  }

  /** A user's producer may have put the market in another partition than ours would choose. */
  sendTicks(record: OutgoingRecord): void {
    const home = record.key === null ? undefined : this.checkpoints.homeOf(record.key);
    this.producer.send({ ...record, partition: home });
  }

  /** As the producer's. It waits out outages itself, so its failure must never pass for one. */
  flush(backlog = 0): Promise<void> {
    return this.producer.flush(backlog).catch((error: unknown) => {
      throw new Error(messageOf(error));
    });
  }

  async requireTopic(topic: string, signal: AbortSignal): Promise<void> {
    const list = (): Promise<string[]> => withAdmin(this.kafka, (admin) => admin.listTopics());
    if ((await this.patiently(list, signal)).includes(topic)) return;
    throw new InputError(`feeds: Kafka has no topic ${topic}, or we may not see it`);
  }

  async close(): Promise<void> {
    await Promise.all([this.producer.close(), this.checkpoints.close(), this.reader.close()]);
  }
}
