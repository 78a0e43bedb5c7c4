import { z } from 'zod';
import { type Day, formatDay, MS_PER_DAY } from '../../market/dates.js';
import type { Market } from '../../market/market.js';
import { instantIn, msOfDay, zoneOffset } from '../../market/time-zone.js';
import type { Reading } from '../reading.js';
import { type Alert, alertSchema } from './alert.js';
import { durationMs } from './duration.js';
import { applies, type MonitorIdentity } from './rule-scope.js';
import type { AlertRule, SilentRule } from './rules.js';

const DEFAULT_OPENING = '08:00';

const feedStateSchema = z.object({
  /** The first clock input after the newest tick. */
  heardAt: z.number().optional(),
  /** Whether a tick has come since the last clock input. */
  heard: z.boolean(),
  last: alertSchema
    .pick({ monitor: true, epoch: true, sequence: true, health: true, simulated: true })
    .optional(),
});
export const savedFeedsSchema = z.record(z.string(), feedStateSchema);
export type SavedFeeds = z.infer<typeof savedFeedsSchema>;

/** One rule on one market. It fires once, however many of the market's monitors it covers. */
interface Feed extends z.infer<typeof feedStateSchema> {
  readonly rule: SilentRule;
  readonly monitors: readonly string[];
  firing?: Alert;
}

/**
 * Runs a market's `silent` rules. It learns the time only from clock inputs on the log, so a
 * restart repeats the same alerts.
 */
export class SilentFeeds {
  private readonly feeds: Feed[];
  /** Not saved: a process that has just started gives its feeds time to connect. */
  private watchingSince?: number;

  /** Goes on from `saved`, and takes over those of the `firing` alerts whose rule it has. */
  constructor(
    private readonly market: Market,
    identities: readonly MonitorIdentity[],
    rules: readonly AlertRule[],
    saved: SavedFeeds = {},
    firing: readonly Alert[] = [],
  ) {
    this.feeds = rules.flatMap((rule): Feed[] => {
      const monitors = identities.filter((one) => applies(rule, one)).map((one) => one.monitor);
      if (rule.kind !== 'silent' || monitors.length === 0) return [];
      const state = Object.hasOwn(saved, rule.name) ? saved[rule.name] : { heard: false };
      const fired = firing.find((alert) => alert.kind === 'silent' && alert.rule === rule.name);
      return [{ ...state, rule, monitors, firing: fired }];
    });
  }

  /** A final reading is no sign of life, since a timed close gives one. */
  heard(reading: Reading): void {
    for (const feed of this.feeds) {
      if (reading.final || !feed.monitors.includes(reading.monitor)) continue;
      const { monitor, epoch, sequence, health, simulated } = reading;
      feed.heard = true;
      feed.last = { monitor, epoch, sequence, health, simulated };
    }
  }

  /** Whether a clock input would change anything now. */
  wantsClock(now: number): boolean {
    const since = (this.watchingSince ??= now);
    return this.feeds.some(
      (feed) =>
        feed.heard ||
        feed.heardAt === undefined ||
        this.overdueMs(feed, Math.max(feed.heardAt, since), now) !== undefined,
    );
  }

  clock(now: number): Alert[] {
    return this.feeds.flatMap((feed) =>
      feed.heard ? this.revive(feed, now) : this.check(feed, now),
    );
  }

  firing(): Alert[] {
    return this.feeds.flatMap((feed) => feed.firing ?? []);
  }

  save(): SavedFeeds {
    return Object.fromEntries(
      this.feeds.map(({ rule, heardAt, heard, last }) => [rule.name, { heardAt, heard, last }]),
    );
  }

  private revive(feed: Feed, now: number): Alert[] {
    feed.heard = false;
    feed.heardAt = now;
    if (!feed.firing) return [];
    const resolved = this.alert(feed, now, 'ticks are arriving again.');
    feed.firing = undefined;
    return [resolved];
  }

  private check(feed: Feed, now: number): Alert[] {
    const silentMs = this.overdueMs(feed, (feed.heardAt ??= now), now);
    if (silentMs === undefined) return [];
    const { rule, monitors } = feed;
    const message = `no usable tick for ${rule.for} of trading hours, so the figures of ${monitors.join(', ')} are stale. Check the feed and the rejected ticks.`;
    feed.firing = {
      ...this.alert(feed, now, rule.note ? `${message} ${rule.note}` : message),
      value: Math.round(silentMs / 1000),
      threshold: durationMs(rule.for) / 1000,
    };
    return [feed.firing];
  }

  /** The trading time since `start`, if that is enough to fire. Nothing fires out of hours. */
  private overdueMs({ rule, firing }: Feed, start: number, now: number): number | undefined {
    const limitMs = durationMs(rule.for);
    if (firing || now - start < limitMs) return undefined;
    const { timeZone, close } = this.market.terms;
    const { hours = { from: DEFAULT_OPENING, to: close }, holidays = [] } = rule;
    const dayOf = (time: number): number =>
      Math.floor((time + zoneOffset(timeZone, time)) / MS_PER_DAY);
    const [firstDay, today] = [dayOf(start), dayOf(now)];

    let total = 0;
    for (let day = today; day >= firstDay && total < limitMs; day--) {
      const trades = this.market.trades(day) && !holidays.includes(formatDay(day));
      const opens = instantIn(timeZone, day, msOfDay(hours.from));
      const closes = this.endOfHours(day, hours.to);
      if (day === today && !(trades && opens <= now && now <= closes)) return undefined;
      if (trades) total += Math.max(0, Math.min(now, closes) - Math.max(start, opens));
    }
    return total < limitMs ? undefined : total;
  }

  /** An early close cuts the rule's hours short. */
  private endOfHours(day: Day, to: string): number {
    const { market } = this;
    const usual = instantIn(market.terms.timeZone, day, msOfDay(to));
    return market.endOf(day) < market.closeOf(day) ? Math.min(usual, market.endOf(day)) : usual;
  }

  private alert(feed: Feed, now: number, message: string): Alert {
    const { rule, last, firing, heardAt = now } = feed;
    const market = this.market.name;
    const time = new Date(now).toISOString();
    return {
      schema: 1,
      id: `${market}/${rule.name}`,
      monitor: (firing ?? last)?.monitor ?? feed.monitors[0],
      monitors: firing?.monitors ?? [...feed.monitors],
      market,
      // With no reading behind it, the start of the silence tells this alert from the last.
      epoch: last?.epoch ?? heardAt.toString(16),
      rule: rule.name,
      kind: 'silent',
      state: firing ? 'resolved' : 'firing',
      sequence: last?.sequence ?? 0,
      severity: (firing ?? rule).severity,
      time,
      since: firing?.since ?? time,
      message: `${market}: ${message}`,
      health: last?.health ?? {
        status: 'warming',
        reasons: [{ code: 'no-ticks', message: 'No tick has arrived since the start.' }],
      },
      ...(last?.simulated && { simulated: true }),
    };
  }
}
