import { beforeAll, expect, test } from 'vitest';
import { withAdmin } from '../../../src/transport/kafka/topics.js';
import { cli } from '../../support/cli.js';
import { kcat } from '../../support/kcat.js';
import { feed, snapshot, watchOf } from '../../support/monitors.js';
import { configFile, startRun } from '../../support/run.js';
import { sharedKafka, uniqueName } from '../../support/services.js';
import { createTopics } from '../../support/topics.js';

const MODEL = 'afns-cv/clr-2010';
const RATES = uniqueName('desk.rates');
const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];

let kafka;
beforeAll(async () => void (kafka = await sharedKafka()));

/** The same made-up day twice over: as a desk's system would send it, and as our ticks. */
function dayOfQuotes(index) {
  const date = 17 + index;
  const theirs = (hour, bp) =>
    JSON.stringify({
      kind: 'quote',
      sent: `${date}/11/2008 ${hour}:30:00`,
      data: [
        { ticker: 'ZC2 Index', px: { last: (120 + bp) / 1e4 } },
        { ticker: 'ZC10 Index', px: { last: `0.0${380 + bp}` } },
        { ticker: 'REAL5', px: { bid: 249 + 2 * bp, ask: 251 + 2 * bp } },
        { ticker: 'REAL10', px: { last: 280 - bp } },
        { ticker: 'SPX Index', px: { last: 800 } },
      ],
    });
  const bp = 7 * index;
  const ours = snapshot(`2008-11-${date}T21:30:00Z`, {
    'nominal-zero:2y': (120 + bp) / 100,
    'nominal-zero:10y': (380 + bp) / 100,
    'real-zero:5y': (250 + 2 * bp) / 100,
    'real-zero:10y': (280 - bp) / 100,
  });
  return { lines: [theirs(10, bp + 5), '{"kind":"heartbeat"}', theirs(16, bp)], ours };
}

test("kcat's messages of a foreign shape, in each codec, become the right readings", async () => {
  const topics = await createTopics(kafka.brokers, uniqueName('foreign'));
  await withAdmin(topics.client, (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic: RATES }] }),
  );
  const { saslBrokers: brokers, caFile, username, password } = kafka.secure;
  const sasl = { mechanism: 'scram-sha-256', username, password };
  const inBp = (instrument) => ({ instrument, scale: 0.01 });
  const config = configFile({
    kafka: { ...topics.section, brokers, tls: { caFile }, sasl },
    monitors: [{ name: 'us-cv', market: 'us', model: MODEL }],
    feeds: [
      {
        topic: RATES,
        market: 'us',
        where: { kind: 'quote' },
        each: 'data',
        fields: { symbol: 'ticker', time: 'sent', value: 'px.last', bid: 'px.bid', ask: 'px.ask' },
        time: { format: 'DD/MM/YYYY HH:mm:ss', zone: 'America/New_York' },
        scale: 100,
        symbols: { 'ZC* Index': 'nominal-zero:*y', 'REAL*': inBp('real-zero:*y') },
      },
    ],
  });
  const run = startRun(['--config', config]);
  try {
    await run.ready();
    const days = CODECS.map((_, index) => dayOfQuotes(index));
    for (const [index, codec] of CODECS.entries()) {
      const args = ['-P', '-t', RATES, '-X', `compression.codec=${codec}`, '-d', 'msg'];
      const { stderr } = await kcat(kafka.brokers, args, days[index].lines.join('\n'));
      expect(stderr).toContain(`, ${codec === 'none' ? 'uncompressed' : codec})`);
    }
    const nextWeek = dayOfQuotes(7).lines[0];
    await kcat(kafka.brokers, ['-P', '-t', RATES], `{"kind":"quote"}\n${nextWeek}`);

    const finals = await run.until('five final readings', async () => {
      const found = (await topics.readings()).filter(({ final }) => final);
      return found.length >= CODECS.length && found;
    });
    const figures = ({ step, time, state, horizons }) => ({ step, time, state, horizons });
    const expected = feed(
      watchOf(MODEL),
      days.map(({ ours }) => ours),
    ).finals;
    expect(finals.map(figures)).toEqual(expected.map(figures));
    expect(await topics.rejected()).toMatchObject([
      { place: `${RATES}[0]@15`, reason: 'it has no data' },
    ]);
    expect(run.output.stderr).not.toContain(password);
  } finally {
    await run.stop();
    await topics.close();
  }
});

test('a published simulation is watched as one, with its bonds, or not at all', async () => {
  const topics = await createTopics(kafka.brokers, uniqueName('demo'));
  const real = await createTopics(kafka.brokers, uniqueName('real'), { ticks: topics.names.ticks });
  const monitors = [{ name: 'us-cv', market: 'us', model: MODEL }];
  const config = configFile({ kafka: topics.section, monitors, simulator: { speed: 100 } });
  expect((await cli(['publish', '--config', config, '--to', '2008-06-18'])).code).toBe(0);

  const runs = [config, configFile({ kafka: real.section, monitors })].map((file) =>
    startRun(['--config', file]),
  );
  try {
    const last = await runs[0].until('the last close', async () =>
      (await topics.readings()).find(({ final, step }) => final && step === '2008-06-18'),
    );
    expect(last).toMatchObject({ simulated: true, health: { status: 'ok' } });
    expect(last.bonds.map(({ cusip }) => cusip)).toContain('SIM052013');

    const refused = await runs[1].until('a refusal', async () => (await real.rejected())[0]);
    expect(refused.reason).toContain('simulated');
    expect(await real.readings()).toEqual([]);
  } finally {
    await Promise.all([...runs.map((run) => run.stop()), topics.close(), real.close()]);
  }
});
