import type { KafkaClient, KafkaMessage } from './client.js';
import { rootCause } from './faults.js';
import { LogReader } from './log-reader.js';
import { withAdmin } from './topics.js';

export interface SampledMessage {
  readonly partition: number;
  readonly message: KafkaMessage;
}

/** The newest messages of a topic, oldest first. It joins no group and commits nothing. */
export async function sampleTopic(
  kafka: KafkaClient,
  topic: string,
  count: number,
): Promise<SampledMessage[]> {
  const offsets = await withAdmin(kafka, (admin) => admin.fetchTopicOffsets(topic));
  const reader = new LogReader(kafka);
  const sampled: SampledMessage[] = [];
  try {
    for (const { partition, high } of offsets) {
      // Twice as far back, since each transaction's marker takes an offset too.
      for await (const message of reader.read(topic, partition, Number(high) - 2 * count)) {
        if (Number(message.offset) >= Number(high)) break;
        sampled.push({ partition, message });
      }
    }
  } catch (error) {
    throw new Error(`cannot read ${topic}: ${rootCause(error).message}`, { cause: error });
  } finally {
    await reader.close();
  }
  const timeOf = ({ message }: SampledMessage): number => Number(message.timestamp);
  return sampled.sort((a, b) => timeOf(a) - timeOf(b)).slice(-count);
}
