import kafkajs from 'kafkajs';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { CheckpointLog } from '../../src/transport/kafka/checkpoint-log.js';
import { LogReader } from '../../src/transport/kafka/log-reader.js';
import { withAdmin } from '../../src/transport/kafka/topics.js';
import { formatDay, isWeekend, MS_PER_DAY } from '../../src/market/dates.js';
import { scratchFile } from '../support/cli.js';
import { readTopic } from '../support/kcat.js';
import { configFile, startReceiver, startRun } from '../support/run.js';
import { sharedServices, startInflux, startKafka, uniqueName } from '../support/services.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { createTopics } from '../support/topics.js';
import { onWeekdays } from './plans.js';

const MONITOR = { name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1] };
/** Sixteen provisional readings and a final one. */
const PER_DAY = 17;

const services = await sharedServices();
const cleanUps = [];
afterEach(async () => void (await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()))));

async function setUp(name, partitions = 1, kafka = services.kafka) {
  const topics = await createTopics(kafka.brokers, uniqueName(name), { partitions });
  cleanUps.push(topics.close);
  const days = madeUpDays();
  return {
    topics,
    days,
    start(sections = {}, env = {}) {
      const config = configFile({
        monitors: [MONITOR],
        kafka: topics.section,
        ...onWeekdays(sections),
      });
      const run = startRun(['--config', config], env);
      cleanUps.push(() => run.stop('SIGKILL'));
      return run;
    },
    /** Sends more days, and waits for the last one's final reading. */
    async feed(run, count) {
      const lines = takeDays(days, count);
      await topics.send(lines, 'us', 0);
      const { close } = JSON.parse(lines.at(-1));
      await run.until(`the close of ${close}`, async () =>
        (await run.latest()).readings.some(({ final, step }) => final && step === close),
      );
    },
  };
}

const count = (length) => Array.from({ length }, (_, index) => index + 1);
const epochsOf = (readings) => [...new Set(readings.map(({ epoch }) => epoch))];

test('SIGTERM drains, and the next start repeats nothing and has the page as it was', async () => {
  const { topics, start, feed } = await setUp('drain');
  const sections = { checkpoints: { intervalSeconds: 3_600 } };
  const first = start(sections);
  await feed(first, 15);
  const before = await first.latest();
  expect(await first.stop()).toBe(0);

  const second = start(sections);
  await second.ready();
  expect(before.alerts.length).toBeGreaterThan(0);
  expect((await second.latest()).readings).toEqual(before.readings);
  expect(new Set((await second.latest()).alerts)).toEqual(new Set(before.alerts));
  const { series } = await (await second.get('/api/history?figure=deflation&years=1')).json();
  expect(series[0].times).toHaveLength(15);
  await feed(second, 2);
  expect(await second.stop()).toBe(0);

  const readings = await topics.readings();
  expect(readings.map(({ sequence }) => sequence)).toEqual(count(17 * PER_DAY));
  expect(epochsOf(readings)).toHaveLength(1);
});

test('warm-up fills InfluxDB, pages nobody, and live ticks that it covers are skipped', async () => {
  const { topics, start, feed } = await setUp('warm');
  const history = scratchFile('history.jsonl', takeDays(madeUpDays(), 15).join('\n'));
  const receiver = await startReceiver();
  cleanUps.push(receiver.close);
  const run = start({
    markets: { us: { history } },
    influx: { url: services.influx.url, database: topics.section.group },
    webhooks: [{ name: 'desk', url: receiver.url }],
  });
  await run.ready();
  expect((await run.latest()).alerts.map(({ rule }) => rule)).toContain('deflation-scare');
  await feed(run, 28);
  const stored = () =>
    services.influx.query('SELECT step FROM history.reading', topics.section.group);
  await run.until('28 stored days', async () => (await stored()).length === 28);
  expect(await run.stop()).toBe(0);

  expect(await topics.readings()).toHaveLength(13 * PER_DAY);
  expect(await topics.rejected()).toEqual([]);
  const live = (await topics.alerts()).filter(({ fromHistory }) => !fromHistory);
  expect(receiver.alerts).toEqual(live);
  const scares = receiver.alerts.filter(({ rule }) => rule === 'deflation-scare');
  expect(scares.map(({ state }) => state)).toEqual(['resolved']);
});

test('new parameters and a damaged checkpoint are each reported, and rebuilt with no gap', async () => {
  const { topics, start, feed } = await setUp('rebuild');
  const first = start();
  await feed(first, 3);
  await first.stop();

  const sections = { monitors: [{ ...MONITOR, model: 'afns-cv/clr-2009' }] };
  const second = start(sections);
  await second.logged(/made with other parameters.*not using the checkpoint/);
  await feed(second, 3);
  await second.stop();

  const entries = await readTopic(services.kafka.brokers, topics.names.checkpoints);
  const { key, payload } = entries.findLast(
    ({ key, payload }) => key.includes('/state/') && payload,
  );
  const value = payload.replace(/"x":\[0\.0/, '"x":[0.1');
  topics.producer.send({ topic: topics.names.checkpoints, key, value });
  await topics.producer.flush();
  const third = start(sections);
  await third.logged(/digest does not match.*not using the checkpoint/);
  await feed(third, 3);
  expect(await third.metric('checkpoint_faults_total{market="us",fault="unusable"}')).toBe(1);
  await third.stop();

  const readings = await topics.readings();
  expect(readings.map(({ sequence }) => sequence)).toEqual(
    [1, 2, 3].flatMap(() => count(3 * PER_DAY)),
  );
  expect(epochsOf(readings)).toHaveLength(3);

  const calm = await createTopics(services.kafka.brokers, uniqueName('calm'), topics.names);
  cleanUps.push(calm.close);
  const whole = start({ ...sections, kafka: calm.section });
  await whole.until('nine days', async () => (await calm.readings()).length === 9 * PER_DAY);
  const states = (all) => all.slice(3 * PER_DAY).map(({ state }) => state);
  expect(states(readings)).toEqual(states(await calm.readings()));
});

test("it says so when the checkpoint's offset has aged out of the topic", async () => {
  const { topics, days, start, feed } = await setUp('aged');
  const first = start();
  await feed(first, 2);
  await first.stop();
  await topics.send(takeDays(days, 1));
  const partitions = [{ partition: 0, offset: String(3 * PER_DAY) }];
  await withAdmin(topics.client, async (admin) => {
    await admin.fetchTopicOffsets(topics.names.ticks);
    await admin.deleteTopicRecords({ topic: topics.names.ticks, partitions });
  });

  const second = start();
  await second.logged(/aged out of the ticks topic, so offsets 34 to 50 are lost/);
  await feed(second, 1);
  await second.stop();
  const readings = await topics.readings();
  expect(readings).toHaveLength(3 * PER_DAY);
  expect(epochsOf(readings)).toHaveLength(2);
});

test("an owner that has been replaced cannot overwrite its successor's checkpoint", async () => {
  const { topics } = await setUp('fence');
  const open = () => {
    const reader = new LogReader(topics.client);
    const log = new CheckpointLog(topics.client, reader);
    cleanUps.push(() => Promise.all([log.close(), reader.close()]));
    return log;
  };
  const [replaced, successor, next] = [open(), open(), open()];
  const oldTerm = await replaced.claim();
  await replaced.save('us', oldTerm, 'first');
  const newTerm = await successor.claim();
  await successor.refresh();
  expect(successor.latest('us')).toBe('first');
  await successor.save('us', newTerm, 'second');
  await replaced.refresh();
  await replaced.save('us', oldTerm, 'stale');
  await next.refresh();
  expect(next.latest('us')).toBe('second');
});

test('a process that freezes, is replaced and wakes again rewinds nothing', async () => {
  const { topics, start, feed } = await setUp('frozen');
  const sections = { checkpoints: { intervalSeconds: 2 } };
  const frozen = start(sections);
  await feed(frozen, 2);
  frozen.child.kill('SIGSTOP');
  const successor = start(sections);
  await feed(successor, 3);
  expect(await successor.stop()).toBe(0);

  frozen.child.kill('SIGCONT');
  await frozen.logged(new RegExp(`"offset":${5 * PER_DAY},"msg":"us: resuming`));
  await feed(frozen, 1);
  await frozen.stop();
  const sequences = (await topics.readings()).map(({ sequence }) => sequence);
  expect([...new Set(sequences)]).toEqual(count(6 * PER_DAY));
});

test('bad records, simulated ones and a market on a second partition are rejected', async () => {
  const { topics, days, start, feed } = await setUp('reject', 2);
  const run = start();
  await feed(run, 1);
  const [tick] = takeDays(days, 1);
  await topics.send([tick], 'us', 1);
  const future = JSON.stringify({ ...JSON.parse(tick), time: Date.now() + MS_PER_DAY });
  await topics.send(['{"time":', future], 'us', 0);
  const headers = { simulated: 'true' };
  topics.producer.send({
    topic: topics.names.ticks,
    key: 'us',
    value: tick,
    partition: 0,
    headers,
  });
  await feed(run, 1);
  await run.until('four rejections', async () => (await topics.rejected()).length === 4);

  const rejected = (await topics.rejected()).sort((a, b) => (a.place < b.place ? -1 : 1));
  expect(rejected).toMatchObject([
    { place: `${topics.names.ticks}[0]@17`, code: 'malformed', record: '{"time":' },
    { place: `${topics.names.ticks}[0]@18`, code: 'future' },
    { place: `${topics.names.ticks}[0]@19`, reason: expect.stringContaining('a simulated tick') },
    { place: `${topics.names.ticks}[1]@0`, code: 'wrong-partition', market: 'us' },
  ]);
  expect(await run.metric('rejections_total{code="wrong-partition"}')).toBe(1);
  expect(await run.metric('readings_total{monitor="cv"}')).toBe(2 * PER_DAY);
});

test('a close record is put on the topic once the step is past its close', async () => {
  const { topics, start } = await setUp('close');
  let firstDay = Math.floor(Date.now() / MS_PER_DAY) - 2;
  while (isWeekend(firstDay)) firstDay--;
  await topics.send(takeDays(madeUpDays({ firstDay }), 1).slice(0, -1));
  const run = start({ markets: { us: { closeAfterMinutes: 5 } } });
  await run.until('a final reading', async () => (await run.latest()).readings[0].final);
  const ticks = await readTopic(services.kafka.brokers, topics.names.ticks);
  expect(ticks.slice(16).map(({ payload }) => JSON.parse(payload))).toEqual([
    { market: 'us', close: formatDay(firstDay) },
  ]);
});

const QUIET = { alerts: [{ kind: 'silent', name: 'quiet', for: '2s' }] };
const SHIFT_MS = Date.parse('2026-03-24T16:00Z') - Date.now();

/** The rule sleeps at night and at weekends, so the monitor's clock is set to a Tuesday's noon. */
function atNoon() {
  const code = `const { now } = Date; Date.now = () => now() + ${SHIFT_MS};`;
  return { NODE_OPTIONS: `--require "${scratchFile('clock.cjs', code)}"` };
}

test('a silent feed is reported once, and resolves after a restart', async () => {
  const { topics, start, feed } = await setUp('silent');
  const [sections, env] = [QUIET, atNoon()];
  const first = start(sections, env);
  await first.logged(/alert firing: us: no usable tick/);
  await feed(first, 1);
  await first.until('a second silence', async () => (await topics.alerts()).length === 3);
  expect(await first.stop()).toBe(0);

  const second = start(sections, env);
  await second.ready();
  expect((await second.latest()).alerts).toMatchObject([{ rule: 'quiet', state: 'firing' }]);
  await feed(second, 1);
  await second.until('its end', async () => (await topics.alerts()).length >= 4);
  await second.stop();
  const states = (await topics.alerts()).slice(0, 4).map(({ state }) => state);
  expect(states).toEqual(['firing', 'resolved', 'firing', 'resolved']);
});

test('with InfluxDB and a webhook down, the desk still sees all, and both are made whole', async () => {
  const { topics, start, feed } = await setUp('sinks');
  const receiver = await startReceiver();
  cleanUps.push(receiver.close);
  receiver.status = 503;
  const influx = await startInflux();
  cleanUps.push(influx.close);
  await influx.kill();
  const sections = {
    influx: { url: influx.url, database: 'sinks', password: 'hunter2-hunter2' },
    webhooks: [{ name: 'desk', url: `${receiver.url}/T0KEN` }],
  };
  const first = start(sections);
  await first.ready();
  const heard = await first.listen();
  await feed(first, 15);
  await first.until('both outages on /readyz', async () => {
    const answer = await first.get('/readyz');
    return answer.ok && /influx, webhook.desk/.test(await answer.text());
  });
  expect(heard.alerts.length).toBeGreaterThan(0);
  const depth = () => first.metric('sink_queue_depth{sink="influx"}');
  await first.until(
    'the depth',
    async () => (await depth()) === 15 * PER_DAY + heard.alerts.length,
  );
  expect(await first.stop()).toBe(0);
  expect(first.output.stderr).not.toMatch(/hunter2|T0KEN/);

  const second = start(sections);
  await influx.restart();
  receiver.status = 200;
  const stored = (what) => influx.query(`SELECT ${what}`, 'sinks');
  await second.until(
    '15 days',
    async () => (await stored('step FROM history.reading')).length === 15,
  );
  await second.until('the alerts', () => receiver.alerts.length >= heard.alerts.length);
  expect(receiver.alerts).toEqual(await topics.alerts());
  // Each topic is delivered, and retried, by itself.
  const storedAlerts = () => stored('message FROM history.alert');
  await second.until(
    'stored alerts',
    async () => (await storedAlerts()).length >= heard.alerts.length,
  );
  expect(await storedAlerts()).toHaveLength(heard.alerts.length);
});

test('a consumer that cannot go on takes the process down, with the cause', async () => {
  const { topics, start } = await setUp('death');
  const run = start();
  await run.ready();
  // Too large for the rejected topic's new limit, which no retry can mend.
  const configEntries = [{ name: 'max.message.bytes', value: '200' }];
  const resources = [{ type: 2, name: topics.names.rejected, configEntries }];
  await withAdmin(topics.client, (admin) => admin.alterConfigs({ resources, validateOnly: false }));
  const feeding = setInterval(() => void topics.send(['x'.repeat(1_000)]).catch(() => 0), 200);
  expect(await run.exited.finally(() => clearInterval(feeding))).toBe(1);
  expect(run.output.stderr).toMatch(/error: .*cannot write to Kafka: .*larger than/);
});

test('with Kafka down at the start it waits, alive and not ready', async () => {
  const kafka = await startKafka();
  onTestFinished(kafka.close);
  const { start, feed } = await setUp('late-broker', 1, kafka);
  await kafka.kill();
  const [run, impatient] = [start(), start()];
  await run.logged(/waiting for Kafka/);
  expect((await run.get('/healthz')).status).toBe(200);
  const answer = await run.get('/readyz');
  expect([answer.status, await answer.text()]).toEqual([503, expect.stringContaining('Kafka')]);
  await impatient.logged(/waiting for Kafka/);
  expect(await impatient.stop()).toBe(0);

  await kafka.restart();
  await feed(run, 1);
  await run.ready();
});

test('a quiet topic that ends in an aborted transaction leaves it ready', async () => {
  const { topics, start, days } = await setUp('aborted');
  const producer = new kafkajs.Kafka({
    brokers: services.kafka.brokers,
    logLevel: kafkajs.logLevel.NOTHING,
  }).producer({
    transactionalId: uniqueName('theirs'),
    idempotent: true,
    retry: { retries: 20, initialRetryTime: 100, maxRetryTime: 1_000 },
  });
  await producer.connect();
  cleanUps.push(() => producer.disconnect());
  const transaction = await producer.transaction();
  const messages = takeDays(days, 1).map((value) => ({ key: 'us', value }));
  await transaction.send({ topic: topics.names.ticks, messages });
  await transaction.abort();

  const run = start();
  await run.ready();
  expect(await run.metric('lag_records')).toBeGreaterThan(1);
  expect(await topics.readings()).toEqual([]);
});

test('a silence that is noticed in the first partition resolves where the market turns up', async () => {
  const { topics, days, start } = await setUp('homeless', 2);
  const run = start(QUIET, atNoon());
  await run.until('the silence', async () => (await topics.alerts()).length > 0);
  await topics.send(takeDays(days, 1), 'us', 1);
  await run.until('a second silence', async () => (await topics.alerts()).length === 3);
  expect(await run.stop()).toBe(0);

  const second = start(QUIET, atNoon());
  await second.ready();
  await topics.send(takeDays(days, 1), 'us', 1);
  await second.until('its end', async () => (await topics.alerts()).length >= 4);
  await second.stop();
  const states = (await topics.alerts()).slice(0, 4).map(({ state }) => state);
  expect(states).toEqual(['firing', 'resolved', 'firing', 'resolved']);
  expect((await topics.readings()).map(({ sequence }) => sequence)).toEqual(count(2 * PER_DAY));
});
