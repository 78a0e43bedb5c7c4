import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { createKafka } from '../../src/transport/kafka/client.js';
import { kafkaSettingsSchema } from '../../src/transport/kafka/settings.js';
import { TOPIC_CONFIGS } from '../../src/transport/kafka/topic-settings.js';
import { TOPIC_ROLES, withAdmin } from '../../src/transport/kafka/topics.js';
import { kcat } from '../../test/support/kcat.js';
import type { Running } from '../../test/support/run.js';
import { type TestCluster, uniqueName, waitFor } from '../../test/support/services.js';
import { type ChaosResult, compareWithCalm, type Trial } from './compare.js';

const NAME = uniqueName('cluster');
const TOPIC_OF = {
  'the leader of the ticks': `${NAME}.ticks`,
  'the leader of the readings': `${NAME}.readings`,
  'the coordinator': '__consumer_offsets',
};

/** The first two meet a broker that has no other role. */
const FAULTS = [
  ['freeze', 'the leader of the ticks'],
  ['freeze', 'the leader of the readings'],
  ['freeze', 'the coordinator'],
  ['kill', 'the leader of the ticks'],
  ['kill', 'the coordinator'],
] as const;

/** Longer than any fault takes to show, so that a lull before it is not taken for the recovery. */
const STEADY_MS = 8_000;
const STALL_MS = 2_000;
const PATIENCE_MS = 120_000;

export interface Outage {
  readonly fault: string;
  /** Seconds from the fault until /readyz first failed, if it did. */
  readonly shownAfter?: number;
  /** Seconds until it was ready and making readings for good, with the broker still out. */
  readonly overAfter: number;
}

interface Partition {
  readonly leader: number;
  readonly replicas: unknown[];
  readonly isrs: unknown[];
}

/** Each topic's first partition, as another client sees it. */
export async function partitionsOf(brokers: string[]): Promise<Map<string, Partition>> {
  const { topics } = JSON.parse((await kcat(brokers, ['-L', '-J'])).stdout) as {
    topics: { topic: string; partitions: Partition[] }[];
  };
  return new Map(topics.map(({ topic, partitions }) => [topic, partitions[0]]));
}

/** Freezes and kills brokers under one monitor. It throws if that ends, or anything is lost or changed. */
export async function runClusterFaults(
  cluster: TestCluster,
  influx: Trial['influx'],
  report?: (outage: Outage) => void,
): Promise<ChaosResult & { outages: Outage[] }> {
  const { brokers, nodes } = cluster;
  await spreadRoles(brokers);
  const outages: Outage[] = [];
  const trial = {
    brokers,
    influx,
    name: NAME,
    seed: 3,
    kafka: { sessionTimeoutSeconds: undefined },
  };
  const result = await compareWithCalm(trial, async (start) => {
    const run = start();
    await run.ready();
    for (const [how, role] of FAULTS) {
      await waitFor('every replica to be in step', async () =>
        [...(await partitionsOf(brokers)).values()].every(({ isrs }) => isrs.length === 3),
      );
      await watch(run);
      const node = nodes[(await partitionsOf(brokers)).get(TOPIC_OF[role])?.leader ?? NaN];
      await node[how]();
      outages.push({ fault: `${how} ${role}`, ...(await watch(run)) });
      report?.(outages[outages.length - 1]);
      await (how === 'freeze' ? node.thaw() : node.restart());
    }
    await watch(run);
    assert.equal(await run.stop(), 0, run.output.stderr.slice(-4_000));
  });
  return { ...result, outages };
}

/** Makes the topics so that one broker leads the ticks, one the outputs, and one coordinates. */
function spreadRoles(brokers: string[]): Promise<unknown> {
  return withAdmin(createKafka(kafkaSettingsSchema.parse({ brokers })), async (admin) => {
    await waitFor('a coordinator', () => admin.describeGroups([NAME]));
    const coordinator = (await partitionsOf(brokers)).get('__consumer_offsets')?.leader ?? NaN;
    const [ticks, outputs] = [0, 1, 2].filter((id) => id !== coordinator);
    const topics = TOPIC_ROLES.map((role) => {
      const replicas =
        role === 'ticks' ? [ticks, coordinator, outputs] : [outputs, coordinator, ticks];
      const configEntries = Object.entries(TOPIC_CONFIGS[role]).map(([name, value]) => ({
        name,
        value,
      }));
      return {
        topic: `${NAME}.${role}`,
        replicaAssignment: [{ partition: 0, replicas }],
        configEntries,
      };
    });
    return admin.createTopics({ waitForLeaders: false, topics });
  });
}

/** Polls until the monitor has been ready, and its readings have moved on, for a while. */
async function watch(run: Running): Promise<Omit<Outage, 'fault'>> {
  const start = performance.now();
  let shownAfter: number | undefined;
  let [newest, movedAt, troubledAt] = ['', 0, 0];
  for (let now = 0; now - troubledAt < STEADY_MS; await sleep(250)) {
    assert(
      run.isRunning() && now < PATIENCE_MS,
      `It did not recover:\n${run.output.stderr.slice(-4_000)}`,
    );
    const isReady = (await run.get('/readyz')).ok;
    const time = (await run.latest()).readings.at(0)?.time ?? newest;
    now = performance.now() - start;
    if (time > newest) [newest, movedAt] = [time, now];
    if (!isReady) shownAfter ??= now / 1000;
    if (!isReady || now - movedAt > STALL_MS) troubledAt = now;
  }
  return { shownAfter, overAfter: troubledAt / 1000 };
}
