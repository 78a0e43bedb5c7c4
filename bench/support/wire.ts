import { createKafka, type KafkaClient } from '../../src/transport/kafka/client.js';
import { LogReader } from '../../src/transport/kafka/log-reader.js';
import { OrderedProducer } from '../../src/transport/kafka/producer.js';
import { kafkaSettingsSchema, type TopicNames } from '../../src/transport/kafka/settings.js';
import { ensureTopics, TOPIC_ROLES } from '../../src/transport/kafka/topics.js';

const PATIENCE_MS = 120_000;

const HEAD_BYTES = 200;
const HEAD = /"monitor":"([^"]+)".*?"time":"([^"]+)"/;

interface Head {
  readonly monitor: string;
  readonly time: string;
}

/** Reads only the start of a message, since parsing it all would load the machine. */
export function headOf(message: Buffer): Head {
  const [, monitor, time] = HEAD.exec(message.toString('latin1', 0, HEAD_BYTES)) ?? [];
  return { monitor, time };
}

/** The benchmark's own end of the broker: it sends ticks, and sees how far the answers have come. */
export class Wire {
  private readonly kafka: KafkaClient;
  private readonly producer: OrderedProducer;
  private readonly reader: LogReader;
  private sets = 0;

  constructor(private readonly brokers: string[]) {
    this.kafka = createKafka(kafkaSettingsSchema.parse({ brokers, compression: 'none' }));
    this.producer = new OrderedProducer(this.kafka, { giveUpAfterMs: PATIENCE_MS });
    this.reader = new LogReader(this.kafka);
  }

  async createTopics(ticks?: string): Promise<{ name: string; topics: TopicNames }> {
    const name = `bench${++this.sets}`;
    const topics = Object.fromEntries(TOPIC_ROLES.map((role) => [role, `${name}.${role}`]));
    const settings = kafkaSettingsSchema.parse({
      brokers: this.brokers,
      topics: { ...topics, ...(ticks && { ticks }) },
    });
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

  flush(): Promise<void> {
    return this.producer.flush();
  }

  /** Of each reading on a topic: its monitor, its event time, and when the broker took it. */
  async readingsOn(topic: string): Promise<(Head & { writtenAt: number })[]> {
    const readings = [];
    for await (const { value, timestamp } of this.reader.read(topic, 0, 0)) {
      readings.push({ ...headOf(value as Buffer), writtenAt: Number(timestamp) });
    }
    return readings;
  }

  async close(): Promise<void> {
    await Promise.all([this.producer.close(), this.reader.close()]);
  }
}
