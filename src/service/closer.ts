import { MS_PER_DAY, parseDay } from '../market/dates.js';
import type { Close } from '../market/events.js';
import type { Market } from '../market/market.js';
import type { Reading } from '../monitor/reading.js';

/** An open step older than this belongs to a replay, whose own ticks will close it. */
const RECENT_MS = 7 * MS_PER_DAY;

/** Ends each step some minutes after its close, so that its final reading comes the same evening. */
export class Closer {
  private closed = -Infinity;

  constructor(
    private readonly market: Market,
    private readonly afterMinutes: number,
  ) {}

  /** The close record that is due, given each monitor's newest reading. It is given once. */
  due(latest: Iterable<Reading>, now: number): Close | undefined {
    let due = this.closed;
    for (const { final, step } of latest) {
      const day = parseDay(step);
      if (final || day === undefined) continue;
      const age = now - this.market.closeOf(day);
      if (age >= 60_000 * this.afterMinutes && age < RECENT_MS) due = Math.max(due, day);
    }
    if (due === this.closed) return undefined;
    this.closed = due;
    return { type: 'close', market: this.market.name, day: due, place: 'closeAfterMinutes' };
  }
}
