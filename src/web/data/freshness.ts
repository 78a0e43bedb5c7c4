import type { MarketStatus, Status } from '../../http/status.js';
import type { Reading } from '../../monitor/reading.js';
import { duration } from '../ui/format.js';
import type { LocalTime } from '../ui/local-time.js';
import type { Link } from './connection.js';
import type { Arrival } from './live.js';
import { newestTime } from './view.js';

const STALE_TICK_MS = 120_000;
/** The simulator's dates are made up, so only its silence can make it stale. */
const STALE_SIMULATOR_MS = 15_000;
/** The simulator's first days pass in a moment, and the state should not flicker with them. */
const SIMULATED_EVENING_MS = 2_000;
const STILL_ARRIVING_MS = 10_000;
/** The stream's own pace, and a second more. */
const BEHIND_MS = 1_250;
/** A feed that stopped longer than this before the close was broken, whatever the hour is now. */
const BEFORE_CLOSE_MS = 3_600_000;

export interface Freshness {
  readonly state: 'live' | 'closed' | 'waiting' | 'delayed' | 'stale' | 'disconnected';
  /** Why, for every state but live. */
  readonly detail?: string;
}

export interface Evidence {
  readonly link: Link;
  readonly ready?: Status['ready'];
  readonly session?: MarketStatus['session'];
  readonly readings: readonly Reading[];
  readonly arrival?: Arrival;
  readonly lagMs: number;
  readonly local: LocalTime;
}

/** Whether a market's figures may be taken as those of this moment. */
export function freshnessOf(evidence: Evidence, now: number): Freshness {
  const { link, ready, readings, arrival, lagMs } = evidence;
  if (link === 'connecting') return { state: 'waiting', detail: 'Connecting to the monitor.' };
  if (link === 'refused') {
    const detail =
      'The monitor needs its token: open /?token=TOKEN, with any # in it written as %23.';
    return { state: 'disconnected', detail };
  }
  const frozen = readings.length > 0 ? 'These figures are frozen. ' : '';
  if (link === 'lost') {
    return { state: 'disconnected', detail: `${frozen}Trying to reach the monitor again.` };
  }
  const notReady = ready?.ok === false && `The monitor is not ready: ${ready.detail}`;
  if (link === 'starting') {
    const detail = frozen + (notReady || 'Connecting to the monitor.');
    return { state: frozen ? 'disconnected' : 'waiting', detail };
  }
  if (notReady) return { state: arrival ? 'stale' : 'waiting', detail: notReady };
  if (lagMs > BEHIND_MS) {
    const detail = `The stream reaches this page about ${duration(lagMs + 500)} late.`;
    return { state: 'delayed', detail };
  }
  if (!arrival) return { state: 'waiting', detail: 'Connected, with no reading yet.' };
  return readings.some(({ simulated }) => simulated)
    ? ofSimulator(readings, now - arrival.at)
    : ofRealMarket(evidence, arrival, now);
}

export function hasClosed(readings: readonly Reading[]): boolean {
  const newest = newestTime(readings);
  return readings.some(({ final, time }) => final && Date.parse(time) === newest);
}

function ofSimulator(readings: readonly Reading[], silenceMs: number): Freshness {
  if (hasClosed(readings) && silenceMs > SIMULATED_EVENING_MS) {
    return { state: 'closed', detail: 'The next simulated day has not opened yet.' };
  }
  if (silenceMs <= STALE_SIMULATOR_MS) return { state: 'live' };
  return { state: 'stale', detail: `Nothing has arrived for ${duration(silenceMs)}.` };
}

function ofRealMarket(
  { session, readings, local }: Evidence,
  arrival: Arrival,
  now: number,
): Freshness {
  const time = newestTime(readings);
  const silenceMs = now - arrival.at;
  // A final reading is dated at its close, which may be yet to come.
  const ageMs = Math.max(now - time, silenceMs);
  const isTicking = ageMs <= STALE_TICK_MS;
  const isEvening =
    session && !session.open && time >= Date.parse(session.lastClose) - BEFORE_CLOSE_MS;
  if (isEvening && (!isTicking || hasClosed(readings))) {
    return {
      state: 'closed',
      detail: `The market opens on ${local.weekdayMinute(session.opens)}.`,
    };
  }
  if (isTicking) return { state: 'live' };
  const dated = `These figures are from ${local.dateMinute(time)}, ${duration(ageMs)} ago.`;
  return arrival.isNews && silenceMs <= STILL_ARRIVING_MS
    ? { state: 'delayed', detail: `${dated} The monitor is replaying history or catching up.` }
    : { state: 'stale', detail: dated };
}
