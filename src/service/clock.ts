import { exhaustMap, interval, type Observable } from 'rxjs';
import { type Day, MS_PER_DAY, parseDay } from '../market/dates.js';
import { encodeEvent } from '../market/decode.js';
import type { Close } from '../market/events.js';
import type { Market } from '../market/market.js';
import type { Reading } from '../monitor/reading.js';
import type { Context } from './context.js';
import type { LiveMarket } from './live-market.js';
import { sendCommand } from './records.js';
import { marketsOf, markFeeds } from './relay.js';

const TICK_MS = 1_000;
/** An open step older than this belongs to a replay, whose own ticks will close it. */
const RECENT_MS = 7 * MS_PER_DAY;

/**
 * An engine has no clock, so this puts time on the log: a close record when one is due, and a
 * `clock` command, by which rules notice silent feeds and silences expire.
 */
export function runClock(markets: () => LiveMarket[], context: Context): Observable<void> {
  const { config, log } = context;
  const closers = new WeakMap<LiveMarket, Closer>();

  async function closeIfDue(live: LiveMarket): Promise<void> {
    const { market, simulated } = live.plan;
    const minutes = config.marketSections.get(market.name)?.closeAfterMinutes;
    if (minutes === undefined || simulated) return;
    const feeds = config.feeds.filter((feed) => marketsOf(feed).includes(market.name));
    if (!closers.has(live))
      closers.set(live, new Closer(market, minutes, () => markFeeds(feeds, context)));
    const close = await closers.get(live)?.due(live.engine.latest.values(), Date.now());
    if (close) log.append('ticks', { key: market.name, value: encodeEvent(close) });
  }

  async function tick(): Promise<void> {
    for (const live of markets()) {
      await closeIfDue(live);
      const { market, alerts } = live.engine;
      const time = Date.now();
      if (!alerts.wantsClock(time)) continue;
      await sendCommand(log, { type: 'command', command: 'clock', market, time });
    }
  }
  return interval(TICK_MS).pipe(exhaustMap(tick));
}

/**
 * Ends each step some minutes after its close, so that its final reading comes the same evening.
 * It first waits for the relay to pass on all that the market's feeds held by then.
 */
export class Closer {
  private closed = -Infinity;
  private awaited?: { readonly day: Day; readonly isRelayed: () => Promise<boolean> };

  constructor(
    private readonly market: Market,
    private readonly afterMinutes: number,
    private readonly markFeeds: () => Promise<() => Promise<boolean>>,
  ) {}

  /** The close record that is due, given each monitor's newest reading. It is given once. */
  async due(latest: Iterable<Reading>, now: number): Promise<Close | undefined> {
    let day = this.closed;
    for (const { final, step } of latest) {
      const open = parseDay(step);
      if (final || open === undefined) continue;
      const age = now - this.market.endOf(open);
      if (age >= 60_000 * this.afterMinutes && age < RECENT_MS) day = Math.max(day, open);
    }
    if (day === this.closed) return undefined;
    if (this.awaited?.day !== day) this.awaited = { day, isRelayed: await this.markFeeds() };
    if (!(await this.awaited.isRelayed())) return undefined;
    this.closed = day;
    return { type: 'close', market: this.market.name, day, place: 'closeAfterMinutes' };
  }
}
