import { messageOf } from '../../market/input-error.js';
import { createMapping } from '../../sources/feeds/mapping.js';
import { type FrameReader, frameReader } from '../../sources/feeds/registry/frames.js';
import { foreignRecord } from '../../sources/feeds/relay.js';
import { createKafka, type KafkaClient, SILENT } from '../../transport/kafka/client.js';
import { sampleTopic } from '../../transport/kafka/sample.js';
import type { KafkaSettings } from '../../transport/kafka/settings.js';
import {
  replicaWarning,
  type TopicRole,
  topicWarnings,
} from '../../transport/kafka/topic-settings.js';
import {
  createTopics,
  replicasOfNewTopics,
  TOPIC_ROLES,
  withAdmin,
} from '../../transport/kafka/topics.js';
import type { Config } from '../config/load-config.js';
import type { MarketPlan } from '../market-plan.js';
import { attempt, type Finding } from './finding.js';
import { feedReader, judgeSamples, type SampleReader, tickReader } from './samples.js';

export async function* checkKafka(
  kafka: KafkaClient,
  config: Config,
  plans: readonly MarketPlan[],
  sampleSize: number,
): AsyncGenerator<Finding> {
  const { feeds, markets } = config;
  const { topics } = kafka.settings;
  let existing: string[] = [];
  const connection = await attempt('kafka', async () => {
    existing = await withAdmin(kafka, (admin) => admin.listTopics());
    return describeConnection(kafka.settings);
  });
  yield connection;
  if (connection.status === 'failed') return;

  for (const detail of await connectionWarnings(kafka.settings)) {
    yield { subject: 'kafka', status: 'warning', detail };
  }
  const roles: TopicRole[] = [
    ...TOPIC_ROLES,
    ...(config.annuities.length > 0 ? ['annuities' as const] : []),
  ];
  const present = roles.filter((role) => existing.includes(topics[role]));
  const missing = roles.filter((role) => !present.includes(role));
  const monitors = Math.max(...plans.map((plan) => plan.monitors.length));
  const warnings: string[] = [];
  yield await attempt('topics', () =>
    withAdmin(kafka, async (admin) => {
      warnings.push(...(await topicWarnings(admin, topics, present, monitors)));
      if (missing.length === 0) return 'all exist';
      await createTopics(kafka, admin, missing, { validateOnly: true });
      const replicas = await replicasOfNewTopics(kafka, admin);
      const { brokers } = await admin.describeCluster();
      const warning = replicaWarning('each new topic', replicas, brokers.length);
      if (warning) warnings.push(`${warning} in kafka.replicationFactor`);
      const names = missing.map((role) => topics[role]).join(', ');
      return `run will create ${names}${replicas > 1 ? `, with ${replicas} replicas` : ''}`;
    }),
  );
  for (const detail of warnings) yield { subject: 'kafka', status: 'warning', detail };

  const sample = (
    subject: string,
    topic: string,
    read: SampleReader,
    unframe?: FrameReader,
  ): Promise<Finding> =>
    attempt(subject, async () => {
      if (!existing.includes(topic)) throw new Error('no such topic, or we may not see it');
      const records = [];
      for (const { partition, message } of await sampleTopic(kafka, topic, sampleSize)) {
        const raw = { ...message, offset: Number(message.offset), time: Number(message.timestamp) };
        const [plain] = (await unframe?.([raw])) ?? [raw];
        const record = foreignRecord(plain, `${topic}[${partition}]`);
        if (record) records.push({ ...record, headers: message.headers });
      }
      return judgeSamples(records, read);
    });
  const readTicks = tickReader(config, plans);
  if (existing.includes(topics.ticks)) {
    yield await sample(`ticks ${topics.ticks}`, topics.ticks, readTicks);
  }
  for (const feed of feeds) {
    const read = feedReader(createMapping(feed, markets), readTicks);
    yield await sample(`feed ${feed.topic}`, feed.topic, read, frameReader(feed));
  }
}

function describeConnection({ brokers, tls, sasl }: KafkaSettings): string {
  const user = sasl?.mechanism === 'oauthbearer' ? sasl.clientId : sasl?.username;
  const login = sasl ? `, as ${user} by SASL ${sasl.mechanism}` : '';
  return `connected to ${brokers.join(', ')} ${tls ? 'with' : 'without'} TLS${login}`;
}

async function connectionWarnings(settings: KafkaSettings): Promise<string[]> {
  const { brokers, tls, sasl } = settings;
  const warnings: string[] = [];
  if (!tls && (sasl?.mechanism === 'plain' || sasl?.mechanism === 'oauthbearer')) {
    const secret = sasl.mechanism === 'plain' ? 'password' : 'token';
    warnings.push(`without TLS, SASL ${sasl.mechanism} sends the ${secret} in the clear`);
  }
  if (sasl?.mechanism === 'oauthbearer' && new URL(sasl.tokenUrl).protocol === 'http:') {
    warnings.push('sasl.tokenUrl is not https, so the client secret is sent in the clear');
  }
  // One live broker is enough to connect, which would hide a mistyped or dead one.
  const faults = (brokers.length > 1 ? brokers : []).map((broker) => {
    const alone = createKafka({ ...settings, brokers: [broker] }, SILENT, { retries: 0 });
    return withAdmin(alone, () => Promise.resolve([])).catch(messageOf);
  });
  return [...warnings, ...(await Promise.all(faults)).flat()];
}
