import { formatDay, isWeekend, MS_PER_DAY } from '../../market/dates.js';
import type { Market } from '../../market/market.js';
import { instantIn, msOfDay, zoneOffset } from '../../market/time-zone.js';
import type { Reading } from '../reading.js';
import type { Alert } from './alert.js';
import { durationMs } from './duration.js';
import { applies, type MonitorIdentity } from './rule-scope.js';
import type { AlertRule, SilentRule } from './rules.js';

const DEFAULT_OPENING = '08:00';

/** One rule on one market. It fires once, however many of the market's monitors it covers. */
interface Feed {
  readonly rule: SilentRule;
  readonly market: Market;
  readonly monitors: readonly string[];
  heardAt: number;
  last?: Reading;
  firing?: Alert;
}

/** Raises the silent-feed alerts, which no reading can, since they are about there being none. */
export class Watchdog {
  private feeds: Feed[] = [];

  /** `now` gives the wall clock in epoch milliseconds. */
  constructor(
    private readonly rules: readonly AlertRule[],
    private readonly monitors: readonly MonitorIdentity[],
    private readonly now: () => number,
  ) {}

  /**
   * Starts counting a market's silence. `firing` holds the alerts left firing by whoever watched
   * it before, so that they resolve and are not raised again.
   */
  watch(market: Market, firing: readonly Alert[] = []): void {
    this.release(market.name);
    for (const rule of this.rules) {
      if (rule.kind !== 'silent') continue;
      const monitors = this.monitors
        .filter((identity) => identity.market === market.name && applies(rule, identity))
        .map(({ monitor }) => monitor);
      if (monitors.length === 0) continue;
      const fired = firing.find(({ id }) => id === `${market.name}/${rule.name}`);
      this.feeds.push({ rule, market, monitors, heardAt: this.now(), firing: fired });
    }
  }

  release(market: string): void {
    this.feeds = this.feeds.filter((feed) => feed.market.name !== market);
  }

  /** Takes every live reading. A final one is no sign of life: a timer's close record gives one. */
  heard(reading: Reading): Alert[] {
    const alerts: Alert[] = [];
    for (const feed of this.feeds) {
      if (reading.final || !feed.monitors.includes(reading.monitor)) continue;
      feed.heardAt = this.now();
      feed.last = reading;
      if (!feed.firing) continue;
      alerts.push(alertOf(feed, feed.heardAt, `${feed.market.name}: ticks are arriving again.`));
      feed.firing = undefined;
    }
    return alerts;
  }

  /** Call it every second or so. */
  check(): Alert[] {
    const now = this.now();
    return this.feeds.flatMap((feed) => {
      const { rule, market, heardAt } = feed;
      const limitMs = durationMs(rule.for);
      if (feed.firing || now - heardAt < limitMs) return [];
      const silentMs = openTimeBetween(feed, heardAt, now, limitMs);
      if (silentMs < limitMs) return [];
      const message = `${market.name}: no usable tick for ${rule.for} of trading hours, so the figures of ${feed.monitors.join(', ')} are stale. Check the feed and the rejected ticks.`;
      feed.firing = {
        ...alertOf(feed, now, rule.note ? `${message} ${rule.note}` : message),
        value: Math.round(silentMs / 1000),
        threshold: limitMs / 1000,
      };
      return feed.firing;
    });
  }

  firing(): Alert[] {
    return this.feeds.flatMap((feed) => feed.firing ?? []);
  }
}

/** Trading time between two instants, counted until it reaches `enoughMs`; none while closed. */
function openTimeBetween(feed: Feed, start: number, end: number, enoughMs: number): number {
  const { timeZone, close } = feed.market.terms;
  const { hours = { from: DEFAULT_OPENING, to: close }, holidays = [] } = feed.rule;
  const dayOf = (time: number): number =>
    Math.floor((time + zoneOffset(timeZone, time)) / MS_PER_DAY);
  const [firstDay, today] = [dayOf(start), dayOf(end)];

  let total = 0;
  for (let day = today; day >= firstDay && total < enoughMs; day--) {
    const trades = !isWeekend(day) && !holidays.includes(formatDay(day));
    const opens = instantIn(timeZone, day, msOfDay(hours.from));
    const closes = instantIn(timeZone, day, msOfDay(hours.to));
    if (day === today && !(trades && opens <= end && end <= closes)) return 0;
    if (trades) total += Math.max(0, Math.min(end, closes) - Math.max(start, opens));
  }
  return total;
}

function alertOf(feed: Feed, now: number, message: string): Alert {
  const { rule, market, last, firing } = feed;
  const time = new Date(now).toISOString();
  return {
    schema: 1,
    id: `${market.name}/${rule.name}`,
    monitor: (firing ?? last)?.monitor ?? feed.monitors[0],
    market: market.name,
    // With no reading behind it, the start of the silence keeps the alert's identity its own.
    epoch: last?.epoch ?? feed.heardAt.toString(16),
    rule: rule.name,
    kind: 'silent',
    state: firing ? 'resolved' : 'firing',
    sequence: last?.sequence ?? 0,
    severity: (firing ?? rule).severity,
    time,
    since: firing?.since ?? time,
    message,
    health: last?.health ?? {
      status: 'warming',
      reasons: [{ code: 'no-ticks', message: 'No tick has arrived since the start.' }],
    },
    ...(last?.simulated && { simulated: true }),
  };
}
