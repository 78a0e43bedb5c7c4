import { expect, test } from 'vitest';
import { freshnessOf } from '../../src/web/freshness.js';
import { reading } from '../http/samples.js';

const now = Date.UTC(2026, 0, 5, 15);

function stateOf({ link = 'open', tickAge = 0, silence = 0, isNews = true, simulated }) {
  const { data } = reading({ time: new Date(now - 1000 * tickAge).toISOString(), simulated });
  return freshnessOf({ state: link }, [data], { at: now - 1000 * silence, isNews }, now).state;
}

test.each([
  ['a fresh tick', { tickAge: 119, silence: 119 }, 'live'],
  ['a feed that has stopped', { tickAge: 121, silence: 121 }, 'stale'],
  ['an old reading that greets a new connection', { tickAge: 3600, isNews: false }, 'stale'],
  ['old ticks that are arriving now', { tickAge: 3600 }, 'delayed'],
  ['a close dated ahead, and then silence', { tickAge: -3600, silence: 121 }, 'stale'],
  ['a running simulator', { tickAge: 5e8, simulated: true }, 'live'],
  ['a stopped simulator', { tickAge: 5e8, silence: 16, simulated: true }, 'stale'],
  ['a lost connection', { link: 'lost' }, 'disconnected'],
  ['a server that is not ready', { link: 'unready' }, 'stale'],
])('%s', (_, situation, state) => expect(stateOf(situation)).toBe(state));
