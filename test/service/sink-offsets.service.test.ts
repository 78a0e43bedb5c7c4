import { expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../src/service/config/load-config.js';
import { prepareOffsets } from '../../src/service/recovery/sink-offsets.js';
import { KafkaLog } from '../../src/transport/kafka/kafka-log.js';
import { sharedKafka, uniqueName } from '../support/services.js';
import { createTopics } from '../support/topics.js';

test('a webhook keeps its offset while it is listed or some process delivers to it', async () => {
  const topics = await createTopics((await sharedKafka()).brokers, uniqueName('offsets'));
  onTestFinished(topics.close);
  const { kafka } = parseConfig(JSON.stringify({ version: 1, kafka: topics.section }), '', '.', {});
  const log = new KafkaLog(kafka, { debug: () => undefined, warn: () => undefined });
  onTestFinished(() => log.close());
  await log.open();
  const plan = { name: 'webhook.desk', topics: ['alerts'], from: 'latest' };
  /** Publishes an alert, prepares each list of sinks in turn, and counts what the webhook is owed. */
  async function owedAfter(...lists) {
    log.append('alerts', { key: 'us', value: '{}' });
    await log.flush();
    for (const plans of lists) await prepareOffsets(plans, log);
    const places = await log.progress(plan.name, 'alerts');
    return places.reduce((owed, { committed, end }) => owed + end - committed, 0);
  }

  expect(await owedAfter([plan])).toBe(0);
  expect(await owedAfter([plan])).toBe(1);
  expect(await owedAfter([], [plan])).toBe(0);

  let member;
  await new Promise((joined) => (member = log.consume(plan.name, ['alerts']).subscribe(joined)));
  onTestFinished(() => member.unsubscribe());
  expect(await owedAfter([], [plan])).toBe(1);
});
