import { expect, test } from 'vitest';
import { MarketStates } from '../../src/service/operator/market-states.js';

test('a market lost in an outage keeps its alerts until the log can be read again', async () => {
  const board = { market: 'us', firing: [{ alert: { id: 'us/feed-silent' } }] };
  const held = [{ engine: { market: 'us', alerts: { board: () => board } } }];
  const log = { refresh: () => Promise.reject(new Error('no broker')), checkpoint() {} };
  const states = new MarketStates(['us'], () => held, { log });
  await states.refresh();

  held.pop();
  await expect(states.refresh()).rejects.toThrow('no broker');
  expect(states.of('us').board).toBe(board);

  log.refresh = async () => {};
  await states.refresh();
  expect(states.of('us').board).toBeUndefined();
});
