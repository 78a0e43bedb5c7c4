import type { Reading } from '../monitor/reading.js';
import type { Link } from './connection.js';
import type { Arrival } from './desk.js';
import { dateMinute, duration } from './format.js';
import { newestTime } from './view.js';

const STALE_TICK_MS = 120_000;
/** The simulator's dates are made up, so only its silence can make it stale. */
const STALE_SIMULATOR_MS = 15_000;
const STILL_ARRIVING_MS = 10_000;

export interface Freshness {
  readonly state: 'live' | 'waiting' | 'delayed' | 'stale' | 'disconnected';
  /** What to tell the viewer whenever all is not well. */
  readonly warning?: string;
}

/** Whether a market's figures may be taken as those of this moment. */
export function freshnessOf(
  link: Link,
  readings: readonly Reading[],
  arrival: Arrival | undefined,
  now: number,
): Freshness {
  switch (link.state) {
    case 'connecting':
      return { state: 'waiting', warning: 'Connecting to the monitor.' };
    case 'refused':
      return { state: 'disconnected', warning: 'The monitor needs its token: open /?token=TOKEN.' };
    case 'lost': {
      const frozen = readings.length > 0 ? 'These figures are frozen. ' : '';
      return { state: 'disconnected', warning: `${frozen}Trying to reach the monitor again.` };
    }
    case 'unready':
      return {
        state: arrival ? 'stale' : 'waiting',
        warning: `The monitor is not ready: ${link.detail}`,
      };
    case 'open':
      if (!arrival) return { state: 'waiting', warning: 'Connected, with no reading yet.' };
      return ageOf(readings, arrival, now);
  }
}

function ageOf(readings: readonly Reading[], arrival: Arrival, now: number): Freshness {
  const silence = now - arrival.at;
  if (readings.some(({ simulated }) => simulated)) {
    if (silence <= STALE_SIMULATOR_MS) return { state: 'live' };
    return { state: 'stale', warning: `Nothing has arrived for ${duration(silence)}.` };
  }
  const time = newestTime(readings);
  // A final reading is dated at its close, which may be yet to come.
  const age = Math.max(now - time, silence);
  if (age <= STALE_TICK_MS) return { state: 'live' };
  const dated = `These figures are from ${dateMinute(time)}, ${duration(age)} ago.`;
  return arrival.isNews && silence <= STILL_ARRIVING_MS
    ? { state: 'delayed', warning: `${dated} The monitor is replaying history or catching up.` }
    : { state: 'stale', warning: dated };
}
