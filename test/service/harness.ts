// Runs the whole service in this process, on a memory log that outlives it and on a virtual clock.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { tap } from 'rxjs';
import { afterEach, beforeEach, vi } from 'vitest';
import { parseConfig } from '../../src/service/config/load-config.js';
import { createLog } from '../../src/service/logger.js';
import { runService } from '../../src/service/run.js';
import { MemoryLog } from '../../src/transport/memory/memory-log.js';
import { MONITORS, onWeekdays } from './plans.js';

/** A Tuesday, at noon in New York. */
export const NOON = Date.parse('2026-03-24T16:00Z');

const running = new Set();

/** Call it once, at the top of a test file. */
export function useVirtualClock() {
  const toFake = ['Date', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'];
  beforeEach(() => void vi.useFakeTimers({ now: NOON, toFake }));
  afterEach(async () => {
    for (const service of running) await service.kill();
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}

/** A log, and the means to start services on it. */
export function createWorld(options = {}) {
  const log = new MemoryLog({ durable: true, warn: () => undefined, ...options });
  const read = (topic) => () =>
    log
      .topic(topic)
      .between(0, Infinity)
      .map(({ value }) => JSON.parse(value));
  return {
    log,
    send(lines, topic = 'ticks') {
      for (const value of lines) log.topic(topic).append({ key: 'us', value });
    },
    readings: read('readings'),
    alerts: read('alerts'),
    rejected: read('rejected'),
    start: (sections = {}, options = {}) => startService(log, sections, options),
  };
}

/**
 * Resolves once it has caught up, or crashed. With `crashAfter` it dies on trying to append one
 * record more than that. `readingMs` is how long each reading takes, by the virtual clock.
 */
async function startService(log, sections, { crashAfter = Infinity, readingMs = 0 }) {
  const kafka = { brokers: ['127.0.0.1:9092'] };
  const usual = { kafka, download: { use: false }, http: { port: 0 }, monitors: [MONITORS[0]] };
  const config = parseConfig(
    JSON.stringify({ version: 1, ...usual, ...onWeekdays(sections) }),
    'test',
    '.',
    {},
  );
  const stopping = new AbortController();
  const state = { crashed: false, ended: false, waitingAt: undefined, url: '' };
  const logs = [];

  function crash() {
    if (!state.crashed && !state.claim?.signal.aborted) log.revoke();
    state.crashed = true;
  }
  function watchReads(claim) {
    const { read } = (state.claim = claim);
    claim.read = (from) => read((state.waitingAt = from));
  }
  const own = {
    append: (...args) => (crashAfter-- > 0 ? state.crashed || log.append(...args) : crash()),
    consumeTicks: () => log.consumeTicks().pipe(tap(watchReads)),
  };
  const bound = (value) => (typeof value === 'function' ? value.bind(log) : value);

  const ended = runService(config, {
    files: {},
    log: new Proxy(log, { get: (_, key) => own[key] ?? bound(log[key]) }),
    logger: createLog(config.log, [], { write: (line) => logs.push(line) }),
    print: () => readingMs && vi.setSystemTime(Date.now() + readingMs),
    onServing: (url) => (state.url = url),
    signal: stopping.signal,
  }).finally(() => (state.ended = true));
  ended.catch(() => undefined);

  const service = {
    state,
    logs: () => logs.join(''),
    /** Waits until every tick has been handled, without moving the clock. */
    async idle() {
      const isIdle = () =>
        state.crashed || state.claim?.signal.aborted || state.waitingAt >= log.topic('ticks').end;
      for (let turns = 0; turns < 3; turns = isIdle() ? turns + 1 : 0) {
        await (state.ended ? ended : endOfTurn());
        if (state.ended) return;
      }
    },
    /** Moves the clock on, a second at a time. */
    async wait(ms) {
      for (let left = ms; left > 0; left -= 1000) {
        if (state.ended) return ended.then(() => Promise.reject(new Error(service.logs())));
        await vi.advanceTimersByTimeAsync(Math.min(left, 1000));
        await service.idle();
      }
    },
    async stop() {
      running.delete(service);
      stopping.abort();
      while (!state.ended) await vi.advanceTimersByTimeAsync(1);
      await ended;
    },
    kill: () => (crash(), service.stop()),
  };
  running.add(service);
  await service.idle();
  return service;
}
