import { setTimeout as sleep } from 'node:timers/promises';
import { type Admin, type KafkaClient, rootCause, TOPIC_RESOURCE } from './client.js';
import type { TopicNames } from './settings.js';

export type TopicRole = keyof TopicNames;

// A tick is judged against its record's time, which must not be the sender's to choose.
const APPEND_TIME = { 'message.timestamp.type': 'LogAppendTime' };

const TOPIC_CONFIGS: Record<TopicRole, Record<string, string>> = {
  ticks: APPEND_TIME,
  readings: APPEND_TIME,
  alerts: APPEND_TIME,
  rejected: APPEND_TIME,
  annuities: APPEND_TIME,
  checkpoints: {
    ...APPEND_TIME,
    'cleanup.policy': 'compact',
    'max.message.bytes': String(8 * 2 ** 20),
  },
};

/** The segment being written is never compacted, and a start reads all of it. */
const EAGER_COMPACTION = {
  'segment.bytes': String(16 * 2 ** 20),
  'segment.ms': '600000',
  'min.cleanable.dirty.ratio': '0.1',
};

/** The topics that every service needs. */
export const TOPIC_ROLES = ['ticks', 'readings', 'alerts', 'rejected', 'checkpoints'] as const;

const ESSENTIALS = [
  {
    role: 'ticks',
    name: 'message.timestamp.type',
    without: "a sender's wrong clock can close a step early, or have true ticks rejected",
  },
  { role: 'checkpoints', name: 'cleanup.policy', without: 'checkpoints expire or pile up' },
] as const;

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
    await Promise.all(missing.map((role) => createTopic(kafka, admin, role)));
    const found = roles.filter((role) => !missing.includes(role));
    for (const warning of await topicWarnings(admin, topics, found)) kafka.logger.warn({}, warning);
    return partitionCounts(
      admin,
      roles.map((role) => topics[role]),
    );
  });
}

async function createTopic(kafka: KafkaClient, admin: Admin, role: TopicRole): Promise<unknown> {
  const { topics, partitions: numPartitions, replicationFactor } = kafka.settings;
  const topic = topics[role];
  const create = (configs: Record<string, string>): Promise<boolean> => {
    const configEntries = Object.entries(configs).map(([name, value]) => ({ name, value }));
    return admin.createTopics({
      // Its own wait fails while a KRaft broker has yet to hear of the topic.
      waitForLeaders: false,
      timeout: LEADER_WAIT_MS,
      topics: [{ topic, numPartitions, replicationFactor, configEntries }],
    });
  };
  if (role !== 'checkpoints') return create(TOPIC_CONFIGS[role]);
  try {
    return await create({ ...TOPIC_CONFIGS[role], ...EAGER_COMPACTION });
  } catch (error) {
    // Managed clusters set limits of their own: Confluent Cloud's segments are 50 MB or more.
    if (!/POLICY_VIOLATION|INVALID_CONFIG/.test(rootCause(error).type ?? '')) throw error;
    kafka.logger.warn({}, `Kafka refuses small segments for ${topic}, so starts may be slower`);
    return create(TOPIC_CONFIGS[role]);
  }
}

/** What is unsafe in the way that existing topics are set up. */
export async function topicWarnings(
  admin: Admin,
  topics: TopicNames,
  roles: readonly TopicRole[],
): Promise<string[]> {
  const warnings: string[] = [];
  for (const { role, name, without } of ESSENTIALS.filter(({ role }) => roles.includes(role))) {
    const wanted = `${name}=${TOPIC_CONFIGS[role][name]}`;
    try {
      const { resources } = await admin.describeConfigs({
        includeSynonyms: false,
        resources: [{ type: TOPIC_RESOURCE, name: topics[role], configNames: [name] }],
      });
      if (resources[0].configEntries[0].configValue !== TOPIC_CONFIGS[role][name]) {
        warnings.push(`${topics[role]} should have ${wanted}: without it, ${without}`);
      }
    } catch (error) {
      // An account may be allowed to use a topic but not to see its settings.
      warnings.push(`cannot tell if ${topics[role]} has ${wanted}: ${rootCause(error).message}`);
    }
  }
  return warnings;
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
