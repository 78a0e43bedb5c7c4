import { createMapping } from '../../sources/feeds/mapping.js';
import { foreignRecord } from '../../sources/feeds/relay.js';
import type { KafkaClient } from '../../transport/kafka/client.js';
import { sampleTopic } from '../../transport/kafka/sample.js';
import { TOPIC_ROLES, topicWarnings, withAdmin } from '../../transport/kafka/topics.js';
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
  const { brokers, tls, sasl, topics } = kafka.settings;
  let existing: string[] = [];
  let warnings: string[] = [];
  const connection = await attempt('kafka', () =>
    withAdmin(kafka, async (admin) => {
      existing = await admin.listTopics();
      const present = TOPIC_ROLES.filter((role) => existing.includes(topics[role]));
      warnings = await topicWarnings(admin, topics, present);
      const login = sasl ? `, as ${sasl.username} by SASL ${sasl.mechanism}` : '';
      return `connected to ${brokers.join(', ')} ${tls ? 'with' : 'without'} TLS${login}`;
    }),
  );
  yield connection;
  if (connection.status === 'failed') return;

  if (sasl?.mechanism === 'plain' && !tls) {
    warnings.push('without TLS, SASL plain sends the password in the clear');
  }
  for (const detail of warnings) yield { subject: 'kafka', status: 'warning', detail };
  const missing = TOPIC_ROLES.map((role) => topics[role]).filter(
    (topic) => !existing.includes(topic),
  );
  const detail = missing.length > 0 ? `run will create ${missing.join(', ')}` : 'all exist';
  yield { subject: 'topics', status: 'ok', detail };

  const sample = (subject: string, topic: string, read: SampleReader): Promise<Finding> =>
    attempt(subject, async () => {
      if (!existing.includes(topic)) throw new Error('no such topic, or we may not see it');
      const records = (await sampleTopic(kafka, topic, sampleSize)).flatMap(
        ({ partition, message }) => {
          const record = foreignRecord(topic, partition, message);
          return record ? { ...record, headers: message.headers } : [];
        },
      );
      return judgeSamples(records, read);
    });
  const readTicks = tickReader(config, plans);
  if (existing.includes(topics.ticks)) {
    yield await sample(`ticks ${topics.ticks}`, topics.ticks, readTicks);
  }
  for (const feed of feeds) {
    const read = feedReader(createMapping(feed, markets), readTicks);
    yield await sample(`feed ${feed.topic}`, feed.topic, read);
  }
}
