import { setImmediate as endOfTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Checkpointer } from '../../../src/service/kafka/checkpointer.js';
import { Metrics } from '../../../src/service/metrics.js';

function setUp() {
  const [steps, ending] = [[], new AbortController()];
  let acknowledge;
  const connection = {
    flush: () => new Promise((done) => (acknowledge = done)),
    checkpoints: { saveCloses: async () => 0, save: async (...args) => steps.push(args) },
  };
  const lease = { signal: ending.signal, commit: async (offset) => steps.push(offset) };
  const context = { config: { checkpoints: { intervalSeconds: 3_600 } }, metrics: new Metrics() };
  const progress = () => ({ offset: 12, checkpoints: new Map([['us', 'state']]) });
  const checkpointer = new Checkpointer(lease, 3, progress, connection, context);
  checkpointer.noteChange();
  checkpointer.saveSoon();
  return { steps, ending, acknowledge: () => (acknowledge(), endOfTurn()) };
}

test('a checkpoint waits for the acknowledgement of its readings, and the commit for it', async () => {
  const { steps, ending, acknowledge } = setUp();
  await endOfTurn();
  expect(steps).toEqual([]);
  await acknowledge();
  expect(steps).toEqual([['us', 3, 'state'], 12]);
  ending.abort();
});

test('nothing is written once the partition is lost', async () => {
  const { steps, ending, acknowledge } = setUp();
  await endOfTurn();
  ending.abort();
  await acknowledge();
  expect(steps).toEqual([]);
});
