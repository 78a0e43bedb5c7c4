import { expect, test } from 'vitest';
import { withAdmin } from '../../../src/transport/kafka/topics.js';
import { cli } from '../../support/cli.js';
import { readTopic } from '../../support/kcat.js';
import { FRAMED, FRAMED_FEED, startRegistry } from '../../support/registry.js';
import { configFile, startRun } from '../../support/run.js';
import { sharedKafka, uniqueName } from '../../support/services.js';
import { createTopics } from '../../support/topics.js';

test('framed messages wait out a registry that is down, and check shows them decoded', async () => {
  const [{ brokers }, registry] = await Promise.all([sharedKafka(), startRegistry()]);
  const topics = await createTopics(brokers, uniqueName('framed'));
  const topic = uniqueName('desk.framed');
  await withAdmin(topics.client, (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic }] }),
  );
  for (const value of Object.values(FRAMED)) topics.producer.send({ topic, key: null, value });
  await topics.producer.flush();
  const config = configFile({
    kafka: topics.section,
    download: { use: false },
    monitors: [{ name: 'swaps', market: 'us', model: 'swap-heston/fll-us-2015' }],
    feeds: [{ topic, from: 'earliest', ...FRAMED_FEED, schemaRegistry: registry.settings }],
  });

  registry.status = 503;
  const run = startRun(['--config', config]);
  try {
    await run.logged(/is waiting: the schema registry at \S+ answered HTTP 503/);
    registry.status = 200;
    const records = await run.until('three snapshots', async () => {
      const all = (await readTopic(brokers, topics.names.ticks)).filter(
        ({ payload }) => payload !== '[]',
      );
      return all.length >= 3 && all;
    });
    expect(records.map(({ payload }) => JSON.parse(payload).map(({ value }) => value))).toEqual(
      Array(3).fill([2.43, -0.125, 326.785]),
    );
    expect(run.output.stderr).not.toContain(registry.settings.password);

    const { stdout } = await cli(['check', '--config', config]);
    expect(stdout.match(/USSWIT5 -> us inflation-swap:5y = 2.43/g)).toHaveLength(3);
  } finally {
    await run.stop();
    await topics.close();
    registry.close();
  }
});
