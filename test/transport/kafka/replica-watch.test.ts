import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ReplicaWatch } from '../../../src/transport/kafka/replica-watch.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Three brokers with one partition. The real ones are in service/cluster. */
async function watched() {
  const kafka = { isr: [0, 1, 2], frozen: new Set(), dead: new Set() };
  const metadata = () => ({ topicMetadata: [{ partitionMetadata: [{ isr: kafka.isr }] }] });
  const done = () => Promise.resolve();
  const watch = new ReplicaWatch({
    connect: done,
    disconnect: done,
    addMultipleTargetTopics: done,
    refreshMetadata: done,
    findTopicPartitionMetadata: () => [{ isr: kafka.isr }],
    async findBroker({ nodeId }) {
      if (kafka.dead.has(Number(nodeId))) throw new Error('refused');
      while (kafka.frozen.has(Number(nodeId))) await new Promise((go) => setTimeout(go, 100));
      return { metadata };
    },
  } as never);
  watch.watch(['ticks']);
  const silentAfter = async (seconds: number) => {
    await vi.advanceTimersByTimeAsync(1000 * seconds);
    return watch.silent;
  };
  expect(await silentAfter(20)).toBeUndefined();
  return { kafka, silentAfter };
}

test.each(['frozen', 'dead'] as const)(
  'a %s follower shows until it is out of sync',
  async (how) => {
    const { kafka, silentAfter } = await watched();
    kafka[how].add(2);
    expect(await silentAfter(2)).toBeUndefined();
    expect(await silentAfter(2)).toBe(2);
    kafka.isr = [0, 1];
    expect(await silentAfter(1)).toBeUndefined();

    kafka[how].clear();
    kafka.isr = [0, 1, 2];
    expect(await silentAfter(5)).toBeUndefined();
  },
);

test('a broker that wakes in time is in good standing again', async () => {
  const { kafka, silentAfter } = await watched();
  kafka.frozen.add(0);
  expect(await silentAfter(5)).toBe(0);
  kafka.frozen.clear();
  expect(await silentAfter(1)).toBeUndefined();
});

test('a follower that only we cannot reach stops counting after a minute', async () => {
  const { kafka, silentAfter } = await watched();
  kafka.dead.add(1);
  expect(await silentAfter(50)).toBe(1);
  expect(await silentAfter(15)).toBeUndefined();
});

test('it follows the partition to other brokers when all that it knew are gone', async () => {
  const { kafka, silentAfter } = await watched();
  kafka.dead = new Set([0, 1, 2]);
  kafka.isr = [3];
  expect(await silentAfter(6)).toBeUndefined();
  kafka.frozen.add(3);
  expect(await silentAfter(4)).toBe(3);
});
