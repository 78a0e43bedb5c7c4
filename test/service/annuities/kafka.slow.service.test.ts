import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { runExample } from '../../support/examples.js';
import { readTopic } from '../../support/kcat.js';
import { snapshot } from '../../support/monitors.js';
import { moved, YIELDS } from '../../support/quotes.js';
import { configFile, startRun } from '../../support/run.js';
import { expectValid } from '../../support/schemas.js';
import { startKafka } from '../../support/services.js';
import { createTopics } from '../../support/topics.js';

const MONITORS = [{ name: 'us-garch', market: 'us', model: 'fisher-garch/begin-us-2015' }];
const QUOTES = { ...YIELDS, 'inflation-swap:2y': 0.4, 'inflation-swap:10y': 1.9 };
const week = (wednesday, by = 0) =>
  [snapshot(wednesday, moved(QUOTES, by)), { market: 'us', close: wednesday }].map((record) =>
    JSON.stringify(record),
  );

let kafka;
const endings = [];
beforeAll(async () => void (kafka = await startKafka()));
afterEach(async () => void (await Promise.all(endings.splice(0).map((end) => end()))));
afterAll(() => kafka?.close());

async function setUp(name, sections = {}) {
  const topics = await createTopics(kafka.brokers, name);
  endings.push(topics.close);
  const annuities = `${name}.annuities`;
  const section = { ...topics.section, topics: { ...topics.names, annuities } };
  return {
    topics,
    start(book) {
      const books = [{ name: 'pensions', monitor: 'us-garch', ...book }];
      const config = { kafka: section, monitors: MONITORS, annuities: books, ...sections };
      const run = startRun(['--config', configFile(config)]);
      endings.push(() => run.stop('SIGKILL'));
      return run;
    },
    async published() {
      const records = await readTopic(kafka.brokers, annuities).catch(() => []);
      return records.map(({ payload }) => JSON.parse(payload));
    },
  };
}

const atLeast = (count, read) => async () => {
  const found = await read();
  return found.length >= count && found;
};

it('publishes each live close and none of the warm-up, all as the schemas say', async () => {
  const history = scratchFile(
    'old.jsonl',
    [...week('2014-01-22'), ...week('2014-01-29')].join('\n'),
  );
  const alerts = [{ name: 'any', kind: 'level', figure: 'horizons/1y/deflation', above: 0.9 }];
  const { topics, start, published } = await setUp('closes', {
    markets: { us: { history } },
    alerts,
  });
  const run = start({ indexation: 'floored', paths: 1_000, seed: 5 });
  await run.ready();
  await topics.send([
    ...week('2014-02-05', -1),
    '{"not":"a tick"}',
    ...week('2014-02-12', -2),
    ...week('2014-02-19', -3),
  ]);

  const figures = await run.until('three closes', atLeast(3, published));
  const finals = (await topics.readings()).filter(({ final }) => final);
  expect(figures.map(({ step }) => step)).toEqual(['2014-02-05', '2014-02-12', '2014-02-19']);
  const { monitor, epoch, sequence, state, health } = finals[2];
  const flags = ['--indexation=floored', '--paths=1000', '--seed=5', '--json'];
  const [byHand] = jsonLines((await cli(['annuity', `--state=${state}`, ...flags])).stdout);
  expect(figures[2]).toMatchObject({
    name: 'pensions',
    monitor,
    epoch,
    sequence,
    health,
    ...byHand,
  });
  expect((await run.latest()).annuities).toEqual([figures[2]]);

  expectValid('annuity', ...figures);
  expectValid('reading', ...(await topics.readings()));
  expectValid('alert', ...(await topics.alerts()));
  expectValid('rejection', ...(await topics.rejected()));
  expect(await run.stop()).toBe(0);

  // The documented consumer drops a reading that is delivered again.
  const marker = { ...finals[2], sequence: sequence + 1, step: 'the-end' };
  for (const reading of [finals[1], finals[2], marker]) {
    topics.producer.send({
      topic: topics.names.readings,
      key: 'us',
      value: JSON.stringify(reading),
    });
  }
  await topics.producer.flush();
  const args = [kafka.brokers[0], topics.names.readings];
  expect(await runExample('kafka-consumer.mjs', args, (text) => text.includes('the-end'))).toEqual(
    [...finals, marker].map(
      (one) => `${one.step} us-garch ${one.horizons[0].deflation} ${one.health.status}`,
    ),
  );
});

it('keeps up with ticks during a long simulation, and makes it again after a stop', async () => {
  const { topics, start, published } = await setUp('restart');
  const slow = start({ indexation: 'floored', paths: 10_000_000 });
  await slow.ready();
  await topics.send(week('2014-02-05'));
  await slow.until('the first close', atLeast(2, topics.readings));
  const admin = topics.client.admin();
  await admin.connect();
  await slow.until('the simulation to start', async () => {
    const { groups } = await admin.describeGroups(['restart.annuities']);
    return groups[0].state === 'Stable';
  });
  await admin.disconnect();
  await topics.send(week('2014-02-12', 0.1));
  await slow.until('the second close', atLeast(4, topics.readings));
  expect(await slow.stop()).toBe(0);
  expect(await published()).toEqual([]);

  const figures = await start({ paths: 1_000 }).until('both closes', atLeast(2, published));
  expect(figures.map(({ step }) => step)).toEqual(['2014-02-05', '2014-02-12']);
});
