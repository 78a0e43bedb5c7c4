import { createKafka, type KafkaLogger, type KafkaMessage } from '../../transport/kafka/client.js';
import { LogReader } from '../../transport/kafka/log-reader.js';
import { throughOutages } from '../../transport/kafka/outages.js';
import { OrderedProducer } from '../../transport/kafka/producer.js';
import { ensureTopics } from '../../transport/kafka/topics.js';
import type { AnnuityMessage } from '../../analysis/annuity/figures.js';
import type { Output } from '../../monitor/output.js';
import { type Reading, readingSchema } from '../../monitor/reading.js';
import type { Config } from '../config/load-config.js';
import { Courier, type Leg } from '../delivery/courier.js';
import { readOutput } from '../delivery/read-output.js';

/** Closes are rare and take seconds, so nothing is gained by looking at every tick as it comes. */
const LINGER_MS = 500;

/** Follows the readings topic at an offset of its own, which moves once a close's figures are out. */
export async function followReadings(
  settings: NonNullable<Config['kafka']>,
  books: readonly { readonly monitor: string }[],
  figuresAt: (reading: Reading) => Promise<AnnuityMessage[]>,
  warn: KafkaLogger['warn'],
  onDeath: (error: Error) => void,
): Promise<Courier> {
  const { topics } = settings;
  const kafka = createKafka(settings, { debug: () => undefined, warn });
  const producer = new OrderedProducer(kafka);
  const untilExit = new AbortController().signal;
  await throughOutages(() => ensureTopics(kafka, ['annuities']), kafka.logger, untilExit);
  await throughOutages(() => producer.connect(), kafka.logger, untilExit);

  function closeIn(message: KafkaMessage): Output[] {
    if (!message.value?.includes('"final":true')) return [];
    const data = readOutput(readingSchema, message, topics.readings, kafka.logger);
    const isOurs = data?.final && books.some(({ monitor }) => monitor === data.monitor);
    return isOurs ? [{ type: 'reading', data }] : [];
  }

  function open(): Promise<Leg> {
    let isOpen = true;
    async function send(outputs: readonly Output[]): Promise<void> {
      for (const { type, data } of outputs) {
        if (!isOpen) throw new Error('the partition has gone to another process');
        for (const message of type === 'reading' ? await figuresAt(data) : []) {
          const value = JSON.stringify(message);
          producer.send({ topic: topics.annuities, key: message.market, value });
        }
        await producer.flush();
      }
    }
    const sink = { refused: 0, send, wants: () => true, close: () => void (isOpen = false) };
    return Promise.resolve({ sink, select: (messages) => messages.flatMap(closeIn) });
  }

  const group = `${settings.group}.annuities`;
  const route = { name: 'annuities', group, topics: [topics.readings], lingerMs: LINGER_MS, open };
  const sessionTimeoutMs = Math.round(1000 * settings.sessionTimeoutSeconds);
  return new Courier(route, kafka, new LogReader(kafka), sessionTimeoutMs, onDeath);
}
