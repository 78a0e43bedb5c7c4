import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Alert } from '../../src/monitor/alerts/alert.js';
import type { Reading } from '../../src/monitor/reading.js';
import { LogReader } from '../../src/transport/kafka/log-reader.js';
import { configFile, type Running, startReceiver, startRun } from '../../test/support/run.js';
import { type TestInflux, waitFor } from '../../test/support/services.js';
import { madeUpDays } from '../../test/support/ticks.js';
import { createTopics, type Topics, withoutRepeats } from '../../test/support/topics.js';

export interface Trial {
  readonly brokers: string[];
  readonly influx: Pick<TestInflux, 'url' | 'query'>;
  /** Of the group and the database. The topics are NAME.ticks and so on. */
  readonly name: string;
  readonly seed: number;
  /** Changes to the configuration's `kafka` section. */
  readonly kafka?: object;
}

export interface ChaosResult {
  readonly records: number;
  readonly readings: number;
  readonly repeats: number;
  readonly finals: number;
  readonly alerts: number;
  readonly rejections: number;
  readonly webhookRepeats: number;
}

const MONITORS = [
  { name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1, 5] },
  { name: 'sv', market: 'us', model: 'afns-sv/clr-2009', horizons: [1, 5] },
];
/** The made-up ticks come on holidays too. */
const DESK = { monitors: MONITORS, markets: { us: { calendar: 'weekdays' } } };
const RECORD_PAUSE_MS = 20;
/** A feed this far ahead waits for the monitor, which on a slow machine might never catch up. */
const RECORDS_AHEAD = 1_000;

/**
 * Feeds a monitor while `disturb` does its worst and ends it, then gives the same
 * topic to one that is left alone. It throws unless the two have published the same.
 */
export async function compareWithCalm(
  { brokers, influx, name, seed, kafka = {} }: Trial,
  disturb: (start: () => Running) => Promise<void>,
): Promise<ChaosResult> {
  const topics = await createTopics(brokers, name);
  const calm = await createTopics(brokers, `${name}-calm`, { ticks: topics.names.ticks });
  const receiver = await startReceiver();
  const config = configFile({
    ...DESK,
    kafka: { ...topics.section, ...kafka },
    influx: { url: influx.url, database: name },
    webhooks: [{ name: 'desk', url: receiver.url }],
    checkpoints: { intervalSeconds: 1 },
  });
  const feed = startFeed(topics, seed);
  const runs: Running[] = [];
  const start = (path: string): Running => runs[runs.push(startRun(['--config', path])) - 1];
  try {
    await disturb(() => start(config));
    const { records, lastDay } = await feed.stop();
    const finish = async (run: Running): Promise<void> => {
      const isLast = ({ step, final }: Reading): boolean => final && step === lastDay;
      const done = async (): Promise<boolean> =>
        (await run.latest()).readings.filter(isLast).length === MONITORS.length;
      await run.until('the last close', done, 600_000);
    };
    const [last, undisturbed] = [config, configFile({ ...DESK, kafka: calm.section })].map(start);
    await Promise.all([finish(last), finish(undisturbed)]);
    assert.equal(await undisturbed.stop(), 0);

    const [readings, alerts] = [await calm.readings(), await calm.alerts()];
    const finals = readings.filter(({ final }) => final);
    const query = `SELECT monitor, deflation FROM history.horizon WHERE years = 1`;
    const isDelivered = async (): Promise<boolean> =>
      (await influx.query(query, name)).length >= finals.length &&
      withoutRepeats(receiver.alerts).length >= alerts.length;
    await last.until('InfluxDB and the webhook', isDelivered);
    assert.equal(await last.stop(), 0);

    const published = await topics.readings();
    assertSame('readings', withoutRepeats(published), readings);
    assertSame('alerts', withoutRepeats(await topics.alerts()), alerts);
    assertSame('alerts at the webhook', withoutRepeats(receiver.alerts), alerts);
    const [rejected, expected] = await Promise.all([topics.rejected(), calm.rejected()]);
    const distinct = (all: object[]): Set<string> => new Set(all.map((one) => JSON.stringify(one)));
    assert.deepEqual(distinct(rejected), distinct(expected));
    const stored = finals.map(({ time, monitor, horizons: [{ deflation }] }) => ({
      time: Date.parse(time),
      monitor,
      deflation,
    }));
    assert.deepEqual(distinct(await influx.query(query, name)), distinct(stored));
    return {
      records,
      readings: readings.length,
      repeats: published.length - readings.length,
      finals: finals.length,
      alerts: alerts.length,
      rejections: expected.length,
      webhookRepeats: receiver.alerts.length - alerts.length,
    };
  } finally {
    await feed.stop().catch(() => undefined);
    await Promise.all(runs.map((run) => run.stop('SIGKILL')));
    await Promise.all([topics.close(), calm.close()]);
    receiver.close();
  }
}

function startFeed(
  topics: Topics,
  seed: number,
): { stop(): Promise<{ records: number; lastDay: string }> } {
  let [stopping, committed] = [false, 0];
  const reader = new LogReader(topics.client);
  const following = (async () => {
    for (; !stopping; await sleep(250)) {
      const asking = reader.committed(topics.section.group, topics.names.ticks, 0);
      committed = (await asking.catch(() => undefined)) ?? committed;
    }
    await reader.close();
  })();
  const feeding = (async () => {
    const days = madeUpDays({ seed, faults: 0.01 });
    for (let records = 0; ;) {
      const lines = days.next().value;
      for (const value of lines) {
        topics.producer.send({ topic: topics.names.ticks, key: 'us', value });
        await sleep(RECORD_PAUSE_MS);
      }
      records += lines.length;
      const sent = records;
      if (sent - committed > RECORDS_AHEAD) {
        await waitFor('the monitor', () => stopping || committed >= sent, 600_000);
      }
      if (!stopping) continue;
      await following;
      await topics.producer.flush();
      const { close } = JSON.parse(lines[lines.length - 1]) as { close: string };
      return { records, lastDay: close };
    }
  })();
  return { stop: () => ((stopping = true), feeding) };
}

/** Names the first difference, where a diff of the whole lists would run to megabytes. */
function assertSame(what: string, found: (Reading | Alert)[], expected: typeof found): void {
  expected.forEach((message, index) => assert.deepEqual(found[index], message));
  assert.equal(found.length, expected.length, `the number of ${what}`);
}
