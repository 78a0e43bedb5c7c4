import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodeCheckpoint } from '../../src/monitor/checkpoint.js';
import { checkHistory } from '../../src/service/recovery/usable-checkpoint.js';
import { scratchFile } from '../support/cli.js';
import { tradingDates } from '../support/closes.js';
import { snapshot } from '../support/monitors.js';
import { YIELDS } from '../support/quotes.js';
import { createWorld, NOON, useVirtualClock } from './harness.js';

useVirtualClock();

const rowOf = (date) => [date, ...Object.values(YIELDS)].join();
const HEAD = ['date', ...Object.keys(YIELDS)].join();
const HISTORY = [HEAD, ...tradingDates('2026-03-09', 10).map(rowOf)].join('\n');

/** Starts a service on each history in turn, with one live tick each time. */
async function startsOn(...histories) {
  const world = createWorld();
  const history = scratchFile('history.csv', '');
  const starts = [];
  for (const [i, text] of histories.entries()) {
    writeFileSync(history, text);
    const service = await world.start({ markets: { us: { history } } });
    world.send([JSON.stringify(snapshot(NOON - 1_000 + i, YIELDS))]);
    await service.wait(1_000);
    await service.stop();
    starts.push({ reading: world.readings().at(-1), logs: service.logs(), world });
  }
  return starts;
}

describe('a history file', () => {
  it('with a corrected row rebuilds the monitor, and says so', async () => {
    const wrong = HISTORY.replace('2026-03-20,3.1,', '2026-03-20,3.7,');
    const [before, after, later] = await startsOn(wrong, HISTORY, HISTORY);
    const [clean] = await startsOn(HISTORY);
    expect(before.reading.state).not.toEqual(clean.reading.state);
    expect(after.reading.state).toEqual(clean.reading.state);
    expect(after.reading.epoch).not.toBe(before.reading.epoch);
    expect(after.logs).toMatch(/history up to 2026-03-20 has changed/);
    expect(later.reading.epoch).toBe(after.reading.epoch);
  });

  it.each([
    ['grown', `${HISTORY}\n${rowOf('2026-03-23')}`],
    ['been saved again', HISTORY.replaceAll(',3.1,', ',3.10,').replaceAll('\n', '\r\n')],
    [
      'gained a column that the model ignores',
      HISTORY.replaceAll('\n', ',2.5\n').replace(',2.5', ',inflation-swap:5y') + ',2.5',
    ],
  ])('that has only %s keeps the checkpoint', async (_, text) => {
    const [before, after] = await startsOn(HISTORY, text);
    expect(after.reading).toMatchObject({
      epoch: before.reading.epoch,
      sequence: before.reading.sequence + 1,
    });
  });

  it('has a row dated in the future refused, and live ticks still count', async () => {
    const [start] = await startsOn(HISTORY.replace('2026-03-12', '2062-03-13'));
    expect(start.logs).toMatch(/history.csv:\d+: dated 2062-03-13, which is in the future/);
    expect(start.reading).toMatchObject({ step: '2026-03-24', final: false });
  });
});

it('a checkpoint whose history ran into the future is not used', async () => {
  const [{ world }] = await startsOn(HISTORY);
  const [saved] = decodeCheckpoint(world.log.checkpoint('us'), 'us').state.monitors.monitors;
  const released = { ...saved, history: undefined, historyThrough: Date.parse('2052-09-16') };
  expect(() => checkHistory(released, undefined, {})).toThrow(/ran to 2052-09-16/);
});
