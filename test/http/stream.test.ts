import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { PING_MS } from '../../src/http/stream.js';
import { alert, connect, reading, serve } from './samples.js';

const patiently = { timeout: 60_000 };
const sequences = (messages) => messages.map(({ data }) => data.sequence);
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** Sends 60 MB, far more than the kernel buffers for a client that does not read. */
async function flood(server, changes) {
  for (const sequence of range(1, 600)) {
    server.publish(reading({ sequence, model: 'x'.repeat(100_000), ...changes }));
    await setImmediate();
  }
}

afterEach(() => vi.useRealTimers());

test('a new client gets the latest of each at once, then the news, and no rejections', async () => {
  const server = await serve();
  const latest = [reading({ sequence: 2 }), reading({ monitor: 'us-sv' }), alert()];
  for (const output of [reading(), ...latest]) server.publish(output);
  const client = await connect(server);
  server.publish({ type: 'rejected', data: { code: 'late' } });
  server.publish(reading({ sequence: 3 }));
  expect(await client.until(({ length }) => length >= 4)).toEqual([
    ...latest,
    reading({ sequence: 3 }),
  ]);
});

test('warm-up is not news, and a later client hears only of what still fires', async () => {
  const server = await serve();
  const early = await connect(server);
  const over = [alert({ id: 'over' }), alert({ id: 'over', state: 'resolved' })];
  for (const output of [reading(), ...over, alert()]) server.remember(output);
  const late = await connect(server);
  const news = reading({ sequence: 9 });
  server.publish(news);
  const hasNews = (messages) => sequences(messages).includes(9);
  expect(await early.until(hasNews)).toEqual([news]);
  expect(await late.until(hasNews)).toEqual([reading(), alert(), news]);
});

test('intervalMs thins provisional readings to the latest', async () => {
  const server = await serve();
  const client = await connect(server, { path: '/stream?intervalMs=20' });
  for (const sequence of range(1, 50)) server.publish(reading({ sequence }));
  expect(sequences(await client.until(({ length }) => length > 0))).toEqual([50]);
  await expect(connect(server, { path: '/stream?intervalMs=0' })).rejects.toThrow('400');
});

describe('a client that does not read', () => {
  test('delays none of 200 others, has nothing queued for it, and wakes to the latest', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const server = await serve();
    const stalled = await connect(server);
    stalled.socket.pause();
    await flood(server);
    server.publish(reading({ sequence: 1000 }));

    const readers = await Promise.all(range(1, 200).map(() => connect(server)));
    for (const sequence of range(1001, 1050)) {
      server.publish(reading({ sequence }));
      await Promise.all(readers.map(({ until }) => until((all) => all.length > sequence - 1000)));
    }
    for (const { messages } of readers) expect(sequences(messages)).toEqual(range(1000, 1050));

    stalled.socket.resume();
    const woken = sequences(await stalled.until((all) => sequences(all).includes(1050)));
    expect(woken.filter((sequence) => sequence >= 600)).toEqual([1050]);
  });

  test('is disconnected, with no gap before that, when final readings pile up', async () => {
    const server = await serve();
    const stalled = await connect(server);
    stalled.socket.pause();
    await flood(server, { final: true });
    stalled.socket.resume();
    expect(await stalled.closed).toBe(1013);
    expect(sequences(stalled.messages)).toEqual(range(1, stalled.messages.length));
  });

  test('is dropped when it leaves a ping unanswered', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const server = await serve();
    const [mute, alive] = [await connect(server, { autoPong: false }), await connect(server)];
    vi.advanceTimersByTime(PING_MS);
    await once(alive.socket, 'ping');
    // The answer to our own ping shows that the server has read our pong.
    alive.socket.ping();
    await once(alive.socket, 'pong');
    vi.advanceTimersByTime(PING_MS);
    await mute.closed;
    server.publish(alert());
    expect(await alive.until(({ length }) => length > 0)).toEqual([alert()]);
  });
});

describe('limits', () => {
  test('a client beyond maxClients is refused until a place is free', async () => {
    const server = await serve({ maxClients: 1 });
    const first = await connect(server);
    await expect(connect(server)).rejects.toThrow('503');
    first.socket.close();
    await expect.poll(() => server.clientCount, patiently).toBe(0);
    await connect(server);
    expect(server.clientCount).toBe(1);
  });

  test('a message over 1 KiB ends that connection only', async () => {
    const server = await serve();
    const [talker, other] = [await connect(server), await connect(server)];
    other.socket.send('x'.repeat(1024));
    talker.socket.send('x'.repeat(1025));
    expect(await talker.closed).toBe(1009);
    server.publish(alert());
    expect(await other.until(({ length }) => length > 0)).toEqual([alert()]);
  });

  test('pings and messages count towards one allowance of 100', async () => {
    const { socket, closed } = await connect(await serve());
    for (let count = 1; count < 100; count++) socket.send('hello');
    socket.ping();
    await once(socket, 'pong');
    socket.send('hello');
    expect(await closed).toBe(1008);
  });
});
