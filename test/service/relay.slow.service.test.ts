import kafkajs from 'kafkajs';
import { beforeAll, expect, test } from 'vitest';
import { formatDay } from '../../src/market/dates.js';
import { withAdmin } from '../../src/transport/kafka/topics.js';
import { feed, markets, snapshot, watchOf } from '../support/monitors.js';
import { moved, YIELDS } from '../support/quotes.js';
import { configFile, startRun } from '../support/run.js';
import { sharedKafka, uniqueName } from '../support/services.js';
import { createTopics } from '../support/topics.js';

const MODEL = 'afns-cv/clr-2010';
const us = markets.get('us');
const figures = ({ step, time, state }) => ({ step, time, state });
const quotesAt = (time, rise) =>
  snapshot(time, moved(YIELDS, rise, 'real')).map((tick) => ({
    ...tick,
    value: Number(tick.value.toFixed(4)),
  }));

let kafka;
beforeAll(async () => void (kafka = await sharedKafka()));

/** A vendor's topic of six partitions, keyed by symbol and written in transactions. */
async function vendor(market = {}) {
  const topics = await createTopics(kafka.brokers, uniqueName('relay'));
  const topic = uniqueName('vendor');
  await withAdmin(topics.client, (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: 6 }] }),
  );
  const fields = { symbol: 'instrument', time: 'time', value: 'value' };
  const config = configFile({
    kafka: { ...topics.section, sessionTimeoutSeconds: 6 },
    markets: { us: market },
    monitors: [{ name: 'us-cv', market: 'us', model: MODEL }],
    feeds: [{ topic, market: 'us', from: 'earliest', fields, symbols: { '*': '*' } }],
  });
  async function send(ticks) {
    const producer = new kafkajs.Kafka({
      brokers: kafka.brokers,
      logLevel: kafkajs.logLevel.NOTHING,
    }).producer({
      transactionalId: topic,
      idempotent: true,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      retry: { retries: 20, initialRetryTime: 100, maxRetryTime: 1_000 },
    });
    await producer.connect();
    const transaction = await producer.transaction();
    const messages = ticks.map((tick) => ({ key: tick.instrument, value: JSON.stringify(tick) }));
    for (let i = 0; i < messages.length; i += 4_000) {
      await transaction.send({ topic, messages: messages.slice(i, i + 4_000) });
    }
    await transaction.commit();
    await producer.disconnect();
  }
  const finals = (run, count) =>
    run.until(`${count} finals`, async () => {
      const found = (await topics.readings()).filter(({ final }) => final);
      return found.length >= count && found.map(figures);
    });
  return { topics, config, send, finals };
}

test('no closing quote is lost when a topic keyed by symbol crosses the close', async () => {
  const ticks = ['2008-06-02', '2008-06-03']
    .flatMap((date) => ['16:59:59', '17:00:01', '17:05:00'].map((time) => `${date}T${time}-04:00`))
    .flatMap((time, i) => quotesAt(time, i / 10));
  const { topics, config, send, finals } = await vendor();
  const run = startRun(['--config', config]);
  try {
    await run.ready();
    await send(ticks);
    expect(await finals(run, 2)).toEqual(
      feed(watchOf(MODEL), ticks, { end: false }).finals.map(figures),
    );
    expect(await topics.rejected()).toEqual([]);
  } finally {
    await run.stop();
    await topics.close();
  }
});

test('a timed close waits for a relay that is catching up', async () => {
  let day = us.dayOf(Date.now()) - 2;
  while (!us.trades(day)) day--;
  const rounds = 3_000;
  const ticks = Array.from({ length: rounds }, (_, i) =>
    quotesAt(new Date(us.endOf(day) - 5 * (rounds - i)).toISOString(), i / rounds),
  ).flat();
  const { topics, config, send, finals } = await vendor({ closeAfterMinutes: 15 });
  await send(ticks);
  const run = startRun(['--config', config]);
  try {
    const [final] = await finals(run, 1);
    expect(final.step).toBe(formatDay(day));
    expect(final).toEqual(figures(feed(watchOf(MODEL), [ticks.slice(-8)]).finals[0]));
    expect(await topics.rejected()).toEqual([]);
  } finally {
    await run.stop();
    await topics.close();
  }
});

test('two processes do not split the partitions, and either takes over from the other', async () => {
  const dayOf = (date) =>
    ['16:59:59', '17:00:01', '17:05:00'].flatMap((time, i) =>
      quotesAt(`${date}T${time}-04:00`, i / 10),
    );
  const days = ['2008-06-02', '2008-06-03', '2008-06-04'].map(dayOf);
  const { topics, config, send, finals } = await vendor();
  const runs = [startRun(['--config', config]), startRun(['--config', config])];
  try {
    for (const run of runs) await run.ready();
    await send(days[0]);
    await finals(runs[0], 1);
    await send(days[1]);
    await runs[0].stop('SIGKILL');
    await send(days[2]);
    const expected = feed(watchOf(MODEL), days.flat(), { end: false }).finals.map(figures);
    const lastOf = (all) => [...new Map(all.map((final) => [final.step, final])).values()];
    const published = await runs[1].until('three closes', async () => {
      const found = lastOf((await topics.readings()).filter(({ final }) => final));
      return found.length === 3 && found;
    });
    expect(published.map(figures)).toEqual(expected);
  } finally {
    for (const run of runs) await run.stop();
    await topics.close();
  }
});
