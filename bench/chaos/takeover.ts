import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Alert } from '../../src/monitor/alerts/alert.js';
import type { Reading } from '../../src/monitor/reading.js';
import { configFile, type Running, startRun } from '../../test/support/run.js';
import { madeUpDays } from '../../test/support/ticks.js';
import { createTopics, withoutRepeats } from '../../test/support/topics.js';

const MARKETS = ['north', 'south', 'east', 'west'];
const DAY_PAUSE_MS = 100;

/**
 * Two processes share four markets, and each in turn is killed. It throws if anything is lost or
 * changed, and gives the seconds from each kill until the survivor has new readings of all four.
 */
export async function runTakeover(
  brokers: string[],
  sessionTimeoutSeconds: number | undefined,
): Promise<number[]> {
  const partitions = MARKETS.length;
  const topics = await createTopics(brokers, 'takeover', { partitions });
  const calm = await createTopics(brokers, 'takeover-calm', { ticks: topics.names.ticks });
  const terms = { timeZone: 'America/New_York', close: '17:00', index: 'other' };
  const sections = {
    markets: Object.fromEntries(MARKETS.map((market) => [market, terms])),
    monitors: MARKETS.map((name) => ({ name, market: name, model: 'afns-cv/clr-2010' })),
  };
  const runs: Running[] = [];
  const start = (kafka: object): Running =>
    runs[runs.push(startRun(['--config', configFile({ ...sections, kafka })])) - 1];
  const shared = { ...topics.section, sessionTimeoutSeconds };

  let [stopping, lastDay] = [false, ''];
  const feeding = (async () => {
    const streams = MARKETS.map((market, seed) => madeUpDays({ market, seed, ticksPerDay: 8 }));
    for (; !stopping; await sleep(DAY_PAUSE_MS)) {
      for (const [partition, days] of streams.entries()) {
        const lines = days.next().value;
        await topics.send(lines, MARKETS[partition], partition);
        lastDay = (JSON.parse(lines[lines.length - 1]) as { close: string }).close;
      }
    }
  })();
  const marketsPast = async (run: Running, day: string): Promise<number> =>
    (await run.latest()).readings.filter(({ step }) => step > day).length;

  try {
    const seconds: number[] = [];
    let older = start(shared);
    for (let round = 0; round < 2; round++) {
      await older.ready();
      const newer = start(shared);
      await newer.ready();
      await older.ready();
      const day = lastDay;
      for (const run of [older, newer]) {
        await run.until('two markets each', async () => (await marketsPast(run, day)) === 2);
      }
      // First the group's leader, then its follower.
      const [victim, survivor] = round === 0 ? [older, newer] : [newer, older];
      const killedAt = performance.now();
      await victim.stop('SIGKILL');
      const since = lastDay;
      await survivor.until('all four', async () => (await marketsPast(survivor, since)) === 4);
      seconds.push((performance.now() - killedAt) / 1000);
      older = survivor;
    }

    stopping = true;
    await feeding;
    const isLast = ({ step, final }: Reading): boolean => final && step === lastDay;
    for (const run of [older, start(calm.section)]) {
      const done = async (): Promise<boolean> =>
        (await run.latest()).readings.filter(isLast).length === MARKETS.length;
      await run.until('the last closes', done);
      assert.equal(await run.stop(), 0);
    }
    for (const kind of ['readings', 'alerts'] as const) {
      const found = withoutRepeats<Reading | Alert>(await topics[kind]());
      const expected = await calm[kind]();
      for (const name of MARKETS) {
        const of = (all: { market: string }[]): object[] =>
          all.filter((one) => one.market === name);
        assert(of(expected).length > 0);
        assert.deepEqual(of(found), of(expected));
      }
    }
    return seconds;
  } finally {
    stopping = true;
    await feeding;
    await Promise.all(runs.map((run) => run.stop('SIGKILL')));
    await Promise.all([topics.close(), calm.close()]);
  }
}
