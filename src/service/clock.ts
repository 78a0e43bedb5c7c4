import { exhaustMap, interval, type Observable } from 'rxjs';
import { MS_PER_DAY, parseDay } from '../market/dates.js';
import { encodeEvent } from '../market/decode.js';
import type { Close } from '../market/events.js';
import type { Market } from '../market/market.js';
import type { Reading } from '../monitor/reading.js';
import type { Context } from './context.js';
import type { LiveMarket } from './live-market.js';
import { sendCommand } from './records.js';

const TICK_MS = 1_000;
/** An open step older than this belongs to a replay, whose own ticks will close it. */
const RECENT_MS = 7 * MS_PER_DAY;

/**
 * Puts on the log what is due by the clock: a timed close, or word that time has passed, which
 * silent feeds and silences need. An engine has no clock of its own.
 */
export function keepTime(markets: () => LiveMarket[], { config, log }: Context): Observable<void> {
  const closers = new WeakMap<LiveMarket, Closer>();

  function closeDue(live: LiveMarket, now: number): Close | undefined {
    const { market, simulated } = live.plan;
    const minutes = config.marketSections.get(market.name)?.closeAfterMinutes;
    if (minutes === undefined || simulated) return undefined;
    if (!closers.has(live)) closers.set(live, new Closer(market, minutes));
    return closers.get(live)?.due(live.engine.latest.values(), now);
  }

  async function tick(): Promise<void> {
    for (const live of markets()) {
      const { market, alerts } = live.engine;
      const time = Date.now();
      const close = closeDue(live, time);
      if (close) log.append('ticks', { key: market, value: encodeEvent(close) });
      if (!alerts.wantsClock(time)) continue;
      await sendCommand(log, { type: 'command', command: 'clock', market, time });
    }
  }
  return interval(TICK_MS).pipe(exhaustMap(tick));
}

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
