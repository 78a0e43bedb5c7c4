import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFile } from '../support/cli.js';
import { configFile, startReceiver, startRun } from '../support/run.js';
import { sharedKafka, uniqueName } from '../support/services.js';
import { madeUpDays } from '../support/ticks.js';
import { createTopics, withoutRepeats } from '../support/topics.js';

const SILENT_SECONDS = 12;

test('an owner that freezes, is replaced and wakes raises no alert, and serves nothing old as live', async () => {
  const topics = await createTopics((await sharedKafka()).brokers, uniqueName('zombie'));
  const receiver = await startReceiver();
  const config = configFile({
    monitors: [{ name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }],
    kafka: topics.section,
    alerts: [{ kind: 'silent', name: 'quiet', severity: 'critical', for: `${SILENT_SECONDS}s` }],
    webhooks: [{ name: 'pager', url: receiver.url }],
  });
  // The rule sleeps at night and at weekends, so the monitors' clocks are set to a Tuesday's noon.
  const shiftMs = Date.parse('2026-03-24T16:00Z') - Date.now();
  const clock = scratchFile(
    'clock.cjs',
    `const { now } = Date; Date.now = () => now() + ${shiftMs};`,
  );
  const runs = [0, 1].map(() =>
    startRun(['--config', config], { NODE_OPTIONS: `--require "${clock}"` }),
  );
  const days = madeUpDays();
  const feeding = setInterval(
    () => void topics.send(days.next().value).catch(() => undefined),
    500,
  );
  onTestFinished(async () => {
    clearInterval(feeding);
    receiver.close();
    await Promise.all([topics.close(), ...runs.map((run) => run.stop('SIGKILL'))]);
  });
  const sequenceOf = async (run) => (await run.latest()).readings.at(0)?.sequence ?? 0;

  await Promise.all(runs.map((run) => run.ready()));
  const zombie = await runs[0].until('one owner', async () => {
    const handled = () => Promise.all(runs.map((run) => run.metric('latency_seconds_count')));
    const [before, , after] = [await handled(), await sleep(3_000), await handled()];
    const owners = runs.filter((_, index) => after[index] > before[index]);
    return owners.length === 1 && owners[0];
  });
  const successor = runs.find((run) => run !== zombie);
  const frozenAt = await sequenceOf(zombie);
  zombie.child.kill('SIGSTOP');
  await sleep(1000 * (SILENT_SECONDS + 2));
  await successor.until('the takeover', async () => (await sequenceOf(successor)) > frozenAt + 200);

  const wokenAt = await sequenceOf(successor);
  zombie.child.kill('SIGCONT');
  for (const end = Date.now() + 10_000; Date.now() < end; await sleep(100)) {
    const isReady = (await zombie.get('/readyz')).ok;
    const stale = (await zombie.latest()).readings.filter(
      ({ sequence }) => sequence < frozenAt + 50,
    );
    if (isReady) expect(stale).toEqual([]);
  }
  await Promise.all(runs.map((run) => run.ready()));
  clearInterval(feeding);
  for (const run of runs) expect((await run.latest()).alerts).toEqual([]);
  expect(await Promise.all(runs.map((run) => run.stop()))).toEqual([0, 0]);

  expect([await topics.alerts(), receiver.alerts]).toEqual([[], []]);
  const sequences = withoutRepeats(await topics.readings()).map(({ sequence }) => sequence);
  expect(sequences.length).toBeGreaterThan(wokenAt);
  expect(sequences).toEqual(sequences.map((_, index) => index + 1));
});
