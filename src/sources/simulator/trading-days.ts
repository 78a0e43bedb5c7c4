import { assumedRelease } from '../../market/cpi-history.js';
import { type Day, formatDay, formatMonth } from '../../market/dates.js';
import type { Close, Snapshot } from '../../market/events.js';
import { parseInstrument } from '../../market/instrument.js';
import type { Market } from '../../market/market.js';
import type { CpiMonth } from '../../market/reference-data.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import type { State } from '../../numerics/affine.js';
import { Random } from '../../numerics/random.js';
import type { BoardQuote, QuoteBoard } from './quote-board.js';
import { type Scenario, secondsFor, stateOn } from './scenario.js';

export interface Venue {
  readonly market: Market;
  readonly boards: readonly QuoteBoard[];
  /** Months to publish as they fall due. */
  readonly cpi: readonly CpiMonth[];
}

export interface ScheduledEvent {
  /** Real milliseconds after the start, at the usual pace. */
  readonly dueMs: number;
  /** Simulated time. */
  readonly time: number;
  readonly event: Snapshot | Close;
}

/** Made only when its turn comes, so that a slow day's thousands do not hold anything up. */
interface Planned {
  readonly time: number;
  readonly make: () => Snapshot | Close;
}

const SESSION_MS = 9 * 3_600_000;
const SNAPSHOTS_PER_SECOND = 10;
const FEWEST_SNAPSHOTS = 3;

/** Each factor wanders about the scenario's path by this much, and forgets in this many days. */
const WANDER = 0.0004;
const WANDER_DAYS = 5;

/** Every trading day from the scenario's start, without end, in order of simulated time. */
export function* tradingDays(
  scenario: Scenario,
  venues: readonly Venue[],
  { seed, after = -Infinity }: { seed: number; after?: Day },
): Generator<ScheduledEvent, never> {
  const sessions = venues.map((venue) => sessionsOf(scenario, venue, seed));
  let startMs = 0;
  const { stepOf } = STEP_CALENDARS.day;
  for (let day = stepOf(Math.max(scenario.start, after + 1)); ; day = stepOf(day + 1)) {
    const lengthMs = 1_000 * secondsFor(scenario, day);
    const count = Math.max(FEWEST_SNAPSHOTS, Math.round((SNAPSHOTS_PER_SECOND * lengthMs) / 1_000));
    const events = sessions.flatMap((session) => session(day, count));
    events.sort((a, b) => a.time - b.time);
    for (const [index, { time, make }] of events.entries()) {
      yield { time, event: make(), dueMs: startMs + (lengthMs * index) / events.length };
    }
    if (events.length > 0) startMs += lengthMs;
  }
}

/** A day opens and ends with every quote. In between, one board is refreshed at a time. */
function sessionsOf(
  scenario: Scenario,
  { market, boards, cpi }: Venue,
  seed: number,
): (day: Day, snapshots: number) => Planned[] {
  // A stream of its own, so that a market's ticks do not depend on which others are quoted.
  const random = new Random([...market.name].reduce((sum, c) => 31 * sum + c.charCodeAt(0), seed));
  const noise = (): number => random.normal();
  let wander: State = scenario.knots[0].state.map(() => 0);
  let nextMonth = 0;

  return (day, snapshots) => {
    const place = `simulator, ${formatDay(day)}`;
    if (!market.trades(day)) return [];
    const close = market.endOf(day);
    const kept = Math.exp(-1 / (snapshots * WANDER_DAYS));

    const released: BoardQuote[] = [];
    for (; nextMonth < cpi.length && assumedRelease(cpi[nextMonth].month) <= day; nextMonth++) {
      const { month, value } = cpi[nextMonth];
      released.push({ instrument: parseInstrument(`cpi:${formatMonth(month)}`), value });
    }

    const snapshotAt = (time: number, elapsed: number, whole: boolean): Snapshot => {
      wander = wander.map((gap) => kept * gap + WANDER * Math.sqrt(1 - kept ** 2) * noise());
      const factors = stateOn(scenario, day - 1 + elapsed).map((value, i) => value + wander[i]);
      const refreshed = whole ? boards : [boards[Math.floor(random.uniform() * boards.length)]];
      const quotes = [
        ...released.splice(0),
        ...refreshed.flatMap((board) => board(factors, noise)),
      ];
      const ticks = quotes.map((quote) => ({ time, ...quote }));
      return { type: 'snapshot', market: market.name, ticks, place };
    };
    const planned = Array.from({ length: snapshots }, (_, index): Planned => {
      const elapsed = (index + random.uniform()) / snapshots;
      const time = Math.floor(close - SESSION_MS * (1 - elapsed));
      return {
        time,
        make: () => snapshotAt(time, elapsed, index === 0 || index === snapshots - 1),
      };
    });
    const closing: Close = { type: 'close', market: market.name, day, place };
    return [...planned, { time: close, make: () => closing }];
  };
}
