import { setTimeout as sleep } from 'node:timers/promises';
import { createKafka, type KafkaClient } from '../../src/transport/kafka/client.js';
import { LogReader } from '../../src/transport/kafka/log-reader.js';
import { OrderedProducer } from '../../src/transport/kafka/producer.js';
import { kafkaSettingsSchema, type TopicNames } from '../../src/transport/kafka/settings.js';
import { ensureTopics, TOPIC_ROLES } from '../../src/transport/kafka/topics.js';

const POLL_MS = 10;
const PATIENCE_MS = 120_000;

/** The benchmark's own end of the broker: it sends ticks, and sees how far the answers have come. */
export class Wire {
  private readonly kafka: KafkaClient;
  private readonly producer: OrderedProducer;
  private readonly reader: LogReader;
  private sets = 0;

  constructor(private readonly brokers: string[]) {
    this.kafka = createKafka(kafkaSettingsSchema.parse({ brokers }));
    this.producer = new OrderedProducer(this.kafka, { giveUpAfterMs: PATIENCE_MS });
    this.reader = new LogReader(this.kafka);
  }

  async createTopics(): Promise<{ name: string; topics: TopicNames }> {
    const name = `bench${++this.sets}`;
    const topics = Object.fromEntries(TOPIC_ROLES.map((role) => [role, `${name}.${role}`]));
    const settings = kafkaSettingsSchema.parse({ brokers: this.brokers, topics });
    await ensureTopics(createKafka(settings));
    await this.producer.connect();
    return { name, topics: settings.topics };
  }

  send(topic: string, ticks: readonly string[]): void {
    for (const value of ticks) this.producer.send({ topic, key: 'us', value });
  }

  async endOf(topic: string): Promise<number> {
    return (await this.reader.bounds(topic, 0)).high;
  }

  /** Waits for a topic to hold exactly so many records, and for a group to have taken them all. */
  async reach(topic: string, end: number, group?: string): Promise<void> {
    await this.producer.flush();
    const deadline = Date.now() + PATIENCE_MS;
    const offset = async (): Promise<number | undefined> =>
      group === undefined ? this.endOf(topic) : this.reader.committed(group, topic, 0);
    for (let now; (now = (await offset()) ?? 0) !== end; await sleep(POLL_MS)) {
      if (now > end || Date.now() > deadline) throw new Error(`${topic} is at ${now}, not ${end}`);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.producer.close(), this.reader.close()]);
  }
}
