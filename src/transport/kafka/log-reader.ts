import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, KafkaClient, KafkaMessage } from './client.js';
import { nameTopic } from './faults.js';

interface FetchResponse {
  responses: { partitions: { messages: (KafkaMessage & { isControlRecord?: boolean })[] }[] }[];
}

export interface Bounds {
  /** The oldest offset that is still kept. */
  readonly low: number;
  /** The offset that the next record will get. */
  readonly high: number;
}

const FETCH_BYTES = 4 * 2 ** 20;
const EMPTY_PAUSE_MS = 100;

/** Reads a partition and its offsets without joining a group, which would take seconds. */
export class LogReader {
  private readonly cluster: Cluster;

  constructor(kafka: KafkaClient) {
    this.cluster = kafka.cluster();
  }

  async bounds(topic: string, partition: number): Promise<Bounds> {
    await this.locate(topic);
    const offset = async (fromBeginning: boolean): Promise<number> => {
      const query = { topic, partitions: [{ partition }], fromBeginning };
      const [found] = await this.cluster.fetchTopicsOffset([query]);
      if (!found) throw noLeader(topic, partition);
      return Number(found.partitions[0].offset);
    };
    return { low: await offset(true), high: await offset(false) };
  }

  async partitionCount(topic: string): Promise<number> {
    await this.locate(topic);
    return this.cluster.findTopicPartitionMetadata(topic).length;
  }

  /** The committed records from an offset up to the present end. */
  async *read(topic: string, partition: number, from: number): AsyncGenerator<KafkaMessage> {
    const { low, high } = await this.bounds(topic, partition);
    const [nodeId] = Object.keys(this.cluster.findLeaderForPartitions(topic, [partition]));
    const broker = await this.cluster.findBroker({ nodeId });
    for (let [next, end] = [Math.max(low, from), high]; next < end;) {
      const partitions = [{ partition, fetchOffset: String(next), maxBytes: FETCH_BYTES }];
      const request = { maxWaitTime: 0, topics: [{ topic, partitions }] };
      const { responses } = (await broker.fetch(request).catch(aboutTopic(topic))) as FetchResponse;
      const fetched = responses.at(0)?.partitions.at(0)?.messages ?? [];
      const fresh = fetched.filter(({ offset }) => Number(offset) >= next);
      if (fresh.length > 0) {
        yield* fresh.filter(({ isControlRecord }) => !isControlRecord);
        next = Number(fresh[fresh.length - 1].offset) + 1;
      } else {
        // A client over its quota is answered with nothing. So is one whose log has been cut short.
        await sleep(EMPTY_PAUSE_MS);
        end = Math.min(end, (await this.bounds(topic, partition)).high);
      }
    }
  }

  /** A group's committed offset, if it has one. */
  async committed(groupId: string, topic: string, partition: number): Promise<number | undefined> {
    await this.locate(topic);
    const coordinator = await this.cluster.findGroupCoordinator({ groupId });
    const topics = [{ topic, partitions: [{ partition, offset: '' }] }];
    const { responses } = await coordinator.offsetFetch({ groupId, topics });
    const offset = Number(responses[0]?.partitions[0]?.offset ?? -1);
    return offset < 0 ? undefined : offset;
  }

  /** Makes a group that has never read a topic start at the present end of it. */
  async startAtEnd(groupId: string, topic: string, again = false): Promise<void> {
    await this.locate(topic);
    const partitions = [];
    for (const { partitionId: partition } of this.cluster.findTopicPartitionMetadata(topic)) {
      if (!again && (await this.committed(groupId, topic, partition)) !== undefined) return;
      partitions.push({ partition, offset: String((await this.bounds(topic, partition)).high) });
    }
    const coordinator = await this.cluster.findGroupCoordinator({ groupId });
    const topics = [{ topic, partitions }];
    await coordinator.offsetCommit({ groupId, groupGenerationId: -1, memberId: '', topics });
  }

  close(): Promise<void> {
    return this.cluster.disconnect();
  }

  private async locate(topic: string): Promise<void> {
    await this.cluster.connect();
    await this.cluster.addTargetTopic(topic).catch(aboutTopic(topic));
    await this.cluster.refreshMetadata();
  }
}

const aboutTopic =
  (topic: string) =>
  (error: unknown): never => {
    throw nameTopic(error, `topic ${topic}`);
  };

function noLeader(topic: string, partition: number): Error {
  const error = new Error(`${topic}[${partition}] has no leader`);
  return Object.assign(error, { name: 'KafkaJSMetadataNotLoaded' });
}
