// How our topics should be set up, and what is unsafe about those that someone else made.
import { type Admin, TOPIC_RESOURCE } from './client.js';
import { rootCause } from './faults.js';
import type { TopicNames } from './settings.js';

export type TopicRole = keyof TopicNames;

export const SAFE_REPLICAS = 3;

/** Before compression, with a full list of TIPS and a day's quotes. */
const CHECKPOINT_BYTES_PER_MONITOR = 32 * 1024;

// A tick is judged against its record's time, which must not be the sender's to choose.
const APPEND_TIME = { 'message.timestamp.type': 'LogAppendTime' };

export const TOPIC_CONFIGS: Record<TopicRole, Record<string, string>> = {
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

interface Requirement {
  readonly role: TopicRole;
  readonly name: string;
  readonly without: string;
  /** By default, only our own value will do. */
  readonly isEnough?: (value: string, monitors: number) => boolean;
}

const REQUIREMENTS: readonly Requirement[] = [
  {
    role: 'ticks',
    name: 'message.timestamp.type',
    without: "a sender's wrong clock can close a step early, or have true ticks rejected",
  },
  { role: 'checkpoints', name: 'cleanup.policy', without: 'checkpoints expire or pile up' },
  {
    role: 'checkpoints',
    name: 'max.message.bytes',
    without: 'a checkpoint of this many monitors may not fit, which stops the service',
    isEnough: (value, monitors) => Number(value) >= monitors * CHECKPOINT_BYTES_PER_MONITOR,
  },
];

/** What is unsafe about existing topics. `monitors` is the most that any one market has. */
export async function topicWarnings(
  admin: Admin,
  topics: TopicNames,
  roles: readonly TopicRole[],
  monitors = 1,
): Promise<string[]> {
  const warnings = await replicaWarnings(
    admin,
    roles.map((role) => topics[role]),
  );
  for (const { role, name, without, isEnough } of REQUIREMENTS) {
    if (!roles.includes(role)) continue;
    const ours = TOPIC_CONFIGS[role][name];
    try {
      const { resources } = await admin.describeConfigs({
        includeSynonyms: false,
        resources: [{ type: TOPIC_RESOURCE, name: topics[role], configNames: [name] }],
      });
      const value = resources[0].configEntries[0].configValue;
      if (value === ours || isEnough?.(value, monitors)) continue;
      warnings.push(`${topics[role]} should have ${name}=${ours}: without it, ${without}`);
    } catch (error) {
      // An account may be allowed to use a topic but not to see its settings.
      warnings.push(
        `cannot tell if ${topics[role]} has ${name}=${ours}: ${rootCause(error).message}`,
      );
    }
  }
  return warnings;
}

async function replicaWarnings(admin: Admin, names: string[]): Promise<string[]> {
  if (names.length === 0) return [];
  const { brokers } = await admin.describeCluster();
  const { topics } = await admin.fetchTopicMetadata({ topics: names });
  return topics.flatMap(({ name, partitions }) => {
    const fewest = Math.min(...partitions.map(({ replicas }) => replicas.length));
    return replicaWarning(name, fewest, brokers.length) ?? [];
  });
}

export function replicaWarning(
  topic: string,
  replicas: number,
  brokers: number,
): string | undefined {
  if (replicas > 1 || brokers < 2) return undefined;
  const wanted = Math.min(SAFE_REPLICAS, brokers);
  return `${topic} has one replica on ${brokers} brokers, so losing a broker stops the service or loses records: give it ${wanted}`;
}
