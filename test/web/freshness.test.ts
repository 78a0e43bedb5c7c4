import { expect, test } from 'vitest';
import { freshnessOf } from '../../src/web/data/freshness.js';
import { LocalTime } from '../../src/web/ui/local-time.js';
import { reading } from '../http/samples.js';

const now = Date.UTC(2026, 0, 6, 1);
const ago = (seconds) => new Date(now - 1000 * seconds).toISOString();
const HOUR = 3600;

function stateOf({
  link = 'open',
  ok = true,
  open = true,
  tickAge = 0,
  silence = 0,
  isNews = true,
  lagMs = 0,
  ...flags
}) {
  const evidence = {
    link,
    ready: { ok, detail: '' },
    session: { open, lastClose: ago(3 * HOUR), opens: ago(-12 * HOUR) },
    readings: [reading({ time: ago(tickAge), ...flags }).data],
    arrival: { at: now - 1000 * silence, isNews },
    lagMs,
    local: LocalTime.in('America/New_York'),
  };
  return freshnessOf(evidence, now).state;
}

test.each([
  ['a fresh tick', { tickAge: 119, silence: 119 }, 'live'],
  ['a feed that has stopped', { tickAge: 121, silence: 121 }, 'stale'],
  ['an old reading that greets a new connection', { tickAge: HOUR, isNews: false }, 'stale'],
  ['old ticks that are arriving now', { tickAge: HOUR }, 'delayed'],
  ['a stream that runs late', { lagMs: 2000 }, 'delayed'],
  ['a close dated ahead, and then silence', { tickAge: -HOUR, silence: 121 }, 'stale'],
  ["the evening, with the day's close", { open: false, tickAge: 3 * HOUR, final: true }, 'closed'],
  [
    'the evening, with the last tick before the close',
    { open: false, tickAge: 3.1 * HOUR },
    'closed',
  ],
  [
    'the evening, after the feed died at noon',
    { open: false, tickAge: 8 * HOUR, isNews: false },
    'stale',
  ],
  ['the evening, with ticks still coming', { open: false }, 'live'],
  [
    "the morning, with only yesterday's close",
    { tickAge: 3 * HOUR, final: true, isNews: false },
    'stale',
  ],
  ['a running simulator', { tickAge: 5e8, simulated: true }, 'live'],
  ['a simulator that stops in the day', { tickAge: 5e8, silence: 16, simulated: true }, 'stale'],
  ['a simulated evening', { tickAge: 5e8, silence: 90, simulated: true, final: true }, 'closed'],
  ['a lost connection', { link: 'lost' }, 'disconnected'],
  [
    'figures from before a restart, during its warm-up',
    { link: 'starting', ok: false },
    'disconnected',
  ],
  ['a server that is not ready', { ok: false }, 'stale'],
])('%s', (_, situation, state) => expect(stateOf(situation)).toBe(state));
