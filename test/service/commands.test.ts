import { expect, test } from 'vitest';
import { parseDay } from '../../src/market/dates.js';
import { setupOf } from '../../src/monitor/setup.js';
import { Random } from '../../src/numerics/random.js';
import {
  AlertJournal,
  JOURNAL_ENTRIES,
  readJournal,
} from '../../src/service/recovery/alert-journal.js';
import { sendCommand } from '../../src/service/records.js';
import { alertOf, rulesOf } from '../monitor/alerts/readings.js';
import { CPI } from '../support/quotes.js';
import { takeDays } from '../support/ticks.js';
import { withoutRepeats } from '../support/topics.js';
import { daysOf2008, OLD_TIPS, scareAbove } from './desk-files.js';
import { createWorld, NOON, useVirtualClock } from './harness.js';

useVirtualClock();

const command = { type: 'command', market: 'us' } as const;
const [maturity, datedDate] = ['2013-04-15', '2008-04-15'].map(parseDay);
const reference = {
  bonds: [{ kind: 'tips', cusip: OLD_TIPS, maturity, datedDate, coupon: 0.01, baseCpi: 218.2 }],
  cpi: CPI,
  positions: [{ cusip: OLD_TIPS, face: 1e6 }],
};
const iso = (time: number) => new Date(time).toISOString();

/** A checkpoint under the old rule, and after it a reload and a silence among the ticks. */
async function withCommandsWaiting(sections) {
  const [world, days] = [createWorld(), daysOf2008()];
  world.send(takeDays(days, 10));
  await (await world.start(sections)).stop();
  const act = (action) =>
    sendCommand(world.log, {
      ...command,
      command: 'act',
      action: { schema: 1, market: 'us', rule: 'scare', time: iso(NOON), ...action },
    });

  world.send(takeDays(days, 4));
  await act({ action: 'silence', until: iso(NOON + 86_400_000) });
  const setup = setupOf(rulesOf([scareAbove(0.05, { clear: 0.01 })]), reference, NOON + 86_400_000);
  await sendCommand(world.log, { ...command, command: 'reload', setup });
  world.send(takeDays(days, 2));
  await act({ action: 'unsilence' });
  world.send(takeDays(days, 12));
  return world;
}

test('crashes before, at and after commands change no output', async () => {
  const sections = { alerts: [scareAbove(0.999999)] };
  const calm = await withCommandsWaiting(sections);
  await (await calm.start(sections)).stop();
  expect(calm.alerts().map(({ state, silenced }) => [state, silenced])).toEqual([
    ['firing', true],
    ['firing', undefined],
    ['resolved', undefined],
  ]);

  const [world, random] = [await withCommandsWaiting(sections), new Random(16)];
  for (const crashAfter of [
    30,
    68,
    69,
    70,
    ...[1, 2, 3].map(() => Math.floor(200 * random.uniform())),
  ]) {
    await (await world.start(sections, { crashAfter })).kill();
  }
  await (await world.start(sections)).stop();
  expect(world.readings().length).toBeGreaterThan(calm.readings().length);
  expect(withoutRepeats(world.readings())).toEqual(calm.readings());
  expect(withoutRepeats(world.alerts())).toEqual(withoutRepeats(calm.alerts()));
  expect(readJournal(world.log, 'us')).toEqual(readJournal(calm.log, 'us'));
});

test('the journal keeps the newest entries, in order', async () => {
  const [{ log }, journal, alert] = [createWorld(), new AlertJournal(0), alertOf()];
  for (let sequence = 0; sequence < JOURNAL_ENTRIES + 2; sequence++) {
    journal.add({ type: 'alert', data: { ...alert, sequence } });
  }
  for (const [key, text] of journal.pendingWrite().entries) await log.putEntry('us', key, text);
  const kept = readJournal(log, 'us').map(({ data }) => data.sequence);
  expect(kept).toEqual(Array.from({ length: 5_000 }, (_, i) => i + 2));
});
