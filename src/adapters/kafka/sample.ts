import { randomUUID } from 'node:crypto';
import { type KafkaClient, type KafkaMessage, onFatalCrash, rootCause } from './client.js';
import { withAdmin } from './topics.js';

export interface SampledMessage {
  readonly partition: number;
  readonly message: KafkaMessage;
}

const WAIT_MS = 30_000;

/** The newest messages of a topic, oldest first. It commits nothing, and so disturbs no group. */
export async function sampleTopic(
  kafka: KafkaClient,
  topic: string,
  count: number,
): Promise<SampledMessage[]> {
  const offsets = await withAdmin(kafka, (admin) => admin.fetchTopicOffsets(topic));
  const unread = new Map(
    offsets
      .filter(({ low, high }) => Number(low) < Number(high))
      .map(({ partition, low, high }) => [
        partition,
        { from: Math.max(Number(low), Number(high) - count), last: Number(high) - 1 },
      ]),
  );
  if (unread.size === 0) return [];

  // kafkajs can only fetch as a member of a group.
  const consumer = kafka.consumer({
    groupId: `${kafka.settings.group}.check-${randomUUID()}`,
    retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
  });
  const sampled: SampledMessage[] = [];
  let timer: NodeJS.Timeout | undefined;
  try {
    await consumer.connect();
    await consumer.subscribe({ topics: [topic] });
    await new Promise<void>((resolve, reject) => {
      // Open transactions can hide a partition's last offsets for as long as they last.
      const late = new Error(`no messages came in ${WAIT_MS / 1_000} s`);
      timer = setTimeout(() => (sampled.length > 0 ? resolve() : reject(late)), WAIT_MS);
      onFatalCrash(consumer, reject);
      consumer.on(consumer.events.GROUP_JOIN, () => {
        for (const [partition, { from }] of unread) {
          consumer.seek({ topic, partition, offset: String(from) });
        }
      });
      consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { partition, lastOffset } }) => {
        if (Number(lastOffset) >= (unread.get(partition)?.last ?? 0)) unread.delete(partition);
        if (unread.size === 0) resolve();
      });
      consumer
        .run({
          autoCommit: false,
          eachMessage: async ({ partition, message }) => {
            const last = unread.get(partition)?.last ?? -1;
            if (Number(message.offset) <= last) sampled.push({ partition, message });
          },
        })
        .catch(reject);
    });
  } catch (error) {
    throw new Error(`cannot read ${topic}: ${rootCause(error).message}`, { cause: error });
  } finally {
    clearTimeout(timer);
    await consumer.disconnect();
  }
  const timeOf = ({ message }: SampledMessage): number => Number(message.timestamp);
  return sampled.sort((a, b) => timeOf(a) - timeOf(b)).slice(-count);
}
