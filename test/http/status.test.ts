import { expect, test } from 'vitest';
import { StatusBoard, statusSchema } from '../../src/http/status.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { markets } from '../support/monitors.js';
import { reading } from './samples.js';

const ready = { ok: true, detail: 'Live.' };

function boardOf() {
  const board = new StatusBoard();
  const monitors = [{ settings: { name: 'us-cv' }, model: loadModel('afns-cv/clr-2010') }];
  board.describe({ market: markets.get('us'), monitors, reference: { bonds: [], cpi: [] } });
  const at = (time = '2026-03-24T15:00Z', verdict = ready) =>
    statusSchema.parse(board.answer(verdict, Date.parse(time))).markets[0];
  return { board, at };
}

test.each([
  ['a Tuesday morning', '2026-03-24T15:00Z', true, '2026-03-23T21:00', '2026-03-24T12:00'],
  ['that evening', '2026-03-24T23:00Z', false, '2026-03-24T21:00', '2026-03-25T12:00'],
  [
    'Memorial Day, after an early close',
    '2026-05-25T15:00Z',
    false,
    '2026-05-22T18:00',
    '2026-05-26T12:00',
  ],
])('the session on %s', (_, time, open, lastClose, opens) => {
  expect(boardOf().at(time).session).toEqual({
    open,
    lastClose: `${lastClose}:00.000Z`,
    opens: `${opens}:00.000Z`,
  });
});

test('a feed that is all refused is told with its commonest cause, until a reading comes', () => {
  const { board, at } = boardOf();
  for (const code of ['malformed', 'late', 'malformed']) {
    board.add(
      { type: 'rejected', data: { code, place: 'ticks:0:7', reason: `it is ${code}` } },
      true,
    );
  }
  expect(at(undefined, { ok: false, detail: 'Warming up.' }).notices).toEqual([]);
  expect(at().notices[0].message).toMatch(
    /reached us-cv.*2 refused as malformed; the last was ticks:0:7: it is malformed/,
  );
  board.add(reading({ sequence: 4 }), true);
  expect(at()).toMatchObject({ notices: [], monitors: [{ epoch: 'e1', sequence: 4 }] });
});

test('a process that stands by says so, and not that quotes are missing', () => {
  const { notices } = boardOf().board.answer(ready, Date.now(), ['us']).markets[0];
  expect(notices.map(({ code }) => code)).toEqual(['standing-by']);
});
