import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { HttpError, Remote } from '../../src/web/data/remote.js';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

/** The seconds at which requests go out, when a page asks four times a second. */
async function requestsOver(
  seconds,
  answer,
  { refreshMs = 0, ask = (remote) => remote.ask('a') } = {},
) {
  const times = [];
  const remote = new Remote(async () => answer(times.push(Date.now() / 1000)), vi.fn(), refreshMs);
  while (Date.now() < 1000 * seconds) {
    ask(remote);
    await vi.advanceTimersByTimeAsync(250);
  }
  return times;
}

const failWith = (status) => () => Promise.reject(new HttpError(status, 'No.'));

test('after failures the wait doubles up to 30 s, even while the question changes', async () => {
  const ask = (remote) => remote.ask(Date.now());
  expect(await requestsOver(100, failWith(503), { ask })).toEqual([0, 1, 3, 7, 15, 31, 61, 91]);
});

test('a success ends the retries', async () => {
  expect(await requestsOver(60, (count) => (count < 3 ? failWith(500)() : 'yes'))).toEqual([
    0, 1, 3,
  ]);
});

test('a refusal is not asked again', async () => {
  expect(await requestsOver(60, failWith(404))).toEqual([0]);
});

test('an answer that keeps changing is fetched no faster than its pace', async () => {
  const ask = (remote) => remote.ask('a', String(Date.now()));
  expect(await requestsOver(40, () => 'yes', { refreshMs: 15_000, ask })).toEqual([0, 15, 30]);
});
