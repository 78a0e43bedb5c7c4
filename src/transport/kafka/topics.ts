import { setTimeout as sleep } from 'node:timers/promises';
import { type Admin, BROKER_RESOURCE, type KafkaClient } from './client.js';
import { nameTopic, rootCause } from './faults.js';
import { SAFE_REPLICAS, TOPIC_CONFIGS, type TopicRole, topicWarnings } from './topic-settings.js';

export type { TopicRole } from './topic-settings.js';

/** The segment being written is never compacted, and a start reads all of it. */
const EAGER_COMPACTION = {
  'segment.bytes': String(16 * 2 ** 20),
  'segment.ms': '600000',
  'min.cleanable.dirty.ratio': '0.1',
};

/** The topics that every service needs. */
export const TOPIC_ROLES = ['ticks', 'readings', 'alerts', 'rejected', 'checkpoints'] as const;

const LEADER_WAIT_MS = 30_000;

/** Runs work with a connected admin client. A failure names the brokers and its first cause. */
export async function withAdmin<Result>(
  kafka: KafkaClient,
  work: (admin: Admin) => Promise<Result>,
): Promise<Result> {
  const admin = kafka.admin();
  try {
    await admin.connect();
    return await work(admin);
  } catch (error) {
    const brokers = kafka.settings.brokers.join(', ');
    throw new Error(`Kafka at ${brokers}: ${rootCause(error).message}`, { cause: error });
  } finally {
    await admin.disconnect();
  }
}

/**
 * Creates those of our topics that are missing, and gives each one's number of partitions once
 * all have leaders. A topic that exists is never changed; the log says if it is set up unsafely.
 */
export function ensureTopics(
  kafka: KafkaClient,
  roles: readonly TopicRole[] = TOPIC_ROLES,
): Promise<Map<string, number>> {
  const { topics } = kafka.settings;
  return withAdmin(kafka, async (admin) => {
    const existing = new Set(await admin.listTopics());
    const missing = roles.filter((role) => !existing.has(topics[role]));
    await createTopics(kafka, admin, missing);
    const found = roles.filter((role) => !missing.includes(role));
    for (const warning of await topicWarnings(admin, topics, found)) kafka.logger.warn({}, warning);
    return partitionCounts(
      admin,
      roles.map((role) => topics[role]),
    );
  });
}

/** With `validateOnly`, the broker says whether it would create them, and does not. */
export async function createTopics(
  kafka: KafkaClient,
  admin: Admin,
  roles: readonly TopicRole[],
  { validateOnly = false } = {},
): Promise<void> {
  if (roles.length === 0) return;
  const { topics, partitions: numPartitions } = kafka.settings;
  const replicationFactor = await replicasOfNewTopics(kafka, admin);

  async function create(role: TopicRole, extra: Record<string, string>): Promise<void> {
    const topic = topics[role];
    const configs = Object.entries({ ...TOPIC_CONFIGS[role], ...extra });
    const configEntries = configs.map(([name, value]) => ({ name, value }));
    try {
      await admin.createTopics({
        validateOnly,
        // Its own wait fails while a KRaft broker has yet to hear of the topic.
        waitForLeaders: false,
        timeout: LEADER_WAIT_MS,
        topics: [{ topic, numPartitions, replicationFactor, configEntries }],
      });
    } catch (error) {
      const type = rootCause(error).type ?? '';
      if (extra === EAGER_COMPACTION && /POLICY_VIOLATION|INVALID_CONFIG/.test(type)) {
        // Managed clusters set limits of their own: Confluent Cloud's segments are 50 MB or more.
        kafka.logger.warn({}, `Kafka refuses small segments for ${topic}, so starts may be slower`);
        return create(role, {});
      }
      const advice = type.includes('AUTHORIZATION') ? ' (it needs the Create right)' : '';
      throw nameTopic(error, `cannot create topic ${topic}${advice}`);
    }
  }
  await Promise.all(
    roles.map((role) => create(role, role === 'checkpoints' ? EAGER_COMPACTION : {})),
  );
}

/** Kafka's own default is one replica, however many brokers it has. */
export async function replicasOfNewTopics(kafka: KafkaClient, admin: Admin): Promise<number> {
  if (kafka.settings.replicationFactor) return kafka.settings.replicationFactor;
  const { brokers } = await admin.describeCluster();
  const resource = { type: BROKER_RESOURCE, name: String(brokers[0].nodeId) };
  const theirs = await admin
    .describeConfigs({
      includeSynonyms: false,
      resources: [{ ...resource, configNames: ['default.replication.factor'] }],
    })
    .then(({ resources }) => Number(resources[0].configEntries[0].configValue))
    // Few accounts may see a broker's settings.
    .catch(() => 1);
  return Math.max(theirs, Math.min(SAFE_REPLICAS, brokers.length));
}

async function partitionCounts(admin: Admin, names: string[]): Promise<Map<string, number>> {
  const deadline = Date.now() + LEADER_WAIT_MS;
  for (; Date.now() < deadline; await sleep(50)) {
    // Asking for all topics, since naming one that the broker has not heard of is an error.
    const listed = new Set(await admin.listTopics());
    if (!names.every((name) => listed.has(name))) continue;
    const { topics } = await admin.fetchTopicMetadata({ topics: names });
    if (topics.every(({ partitions }) => partitions.every(({ leader }) => leader >= 0))) {
      return new Map(topics.map(({ name, partitions }) => [name, partitions.length]));
    }
  }
  throw new Error(`no leader for some of ${names.join(', ')}`);
}
