import { setImmediate as endOfTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { KafkaTickClaim } from '../../../src/transport/kafka/tick-claim.js';

async function startSaving() {
  const [steps, ending] = [[], new AbortController()];
  let acknowledge;
  const connections = {
    flush: () => new Promise((done) => (acknowledge = done)),
    checkpoints: {
      claim: async () => 3,
      refresh: async () => 0,
      homeOf: () => 0,
      put: async () => 0,
      save: async (...args) => steps.push(args),
    },
  };
  const commit = async (offset) => steps.push(offset);
  const lease = { topic: 'ticks', partition: 0, signal: ending.signal, commit };
  const claim = new KafkaTickClaim('ticks', lease, { first: 0, end: 12 }, connections);
  await claim.takeOver();
  steps.length = 0;
  const saved = claim.save(12, [{ market: 'us', checkpoint: 'state', entries: [] }]);
  await endOfTurn();
  return { steps, ending, acknowledge: () => (acknowledge(), saved) };
}

test('a checkpoint waits for the acknowledgement of its readings, and the commit for it', async () => {
  const { steps, ending, acknowledge } = await startSaving();
  expect(steps).toEqual([]);
  expect(await acknowledge()).toBe(true);
  expect(steps).toEqual([['us', 3, 'state'], 12]);
  ending.abort();
});

test('nothing is written once the partition is lost', async () => {
  const { steps, ending, acknowledge } = await startSaving();
  ending.abort();
  expect(await acknowledge()).toBe(false);
  expect(steps).toEqual([]);
});
