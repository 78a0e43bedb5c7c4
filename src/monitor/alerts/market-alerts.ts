import { z } from 'zod';
import { validated } from '../../market/input-error.js';
import type { Market } from '../../market/market.js';
import type { Reading } from '../reading.js';
import type { Action } from './actions.js';
import { AlertEngine } from './alert-engine.js';
import { type Alert, ruleNameOf, withdrawn } from './alert.js';
import { Announcements, savedAnnouncementsSchema } from './announcements.js';
import { type AlertBoard, alertBoardSchema, type AlertLogEntry } from './board.js';
import { applies, type MonitorIdentity } from './rule-scope.js';
import type { AlertRule } from './rules.js';
import { savedFeedsSchema, SilentFeeds } from './silent-feeds.js';

/** Every key that the first release did not write is optional. */
export const savedMarketAlertsSchema = savedAnnouncementsSchema.extend({
  /** The alert engine checks its own part. */
  rules: z.unknown(),
  feeds: savedFeedsSchema.optional(),
  newestTime: z.iso.datetime().optional(),
  /** For processes that serve the page but do not own this market. */
  board: alertBoardSchema.optional(),
});
export type SavedMarketAlerts = z.infer<typeof savedMarketAlertsSchema>;

export interface AlertsDefinition {
  readonly market: Market;
  readonly monitors: readonly MonitorIdentity[];
  readonly rules: readonly AlertRule[];
}

/**
 * The one owner of a market's alerts. Once live, every alert that it publishes as firing is
 * resolved exactly once, whatever becomes of its rule or monitor. It has no clock and does no I/O.
 */
export class MarketAlerts {
  private engine: AlertEngine;
  private feeds: SilentFeeds;
  private announcements = new Announcements();
  private live = false;
  /** Of the newest reading. A withdrawal is stamped with it. */
  private newestTime?: string;

  constructor(private definition: AlertsDefinition) {
    const { market, monitors, rules } = definition;
    this.engine = new AlertEngine(rules, monitors);
    this.feeds = new SilentFeeds(market, monitors, rules);
  }

  /** A reading that no tick caused, such as one after a reload, is no sign of the feed's life. */
  evaluate(reading: Reading, fromTick = true): Alert[] {
    if (reading.time > (this.newestTime ?? '')) this.newestTime = reading.time;
    if (this.live && fromTick) this.feeds.heard(reading);
    const alerts = this.engine.evaluate(reading);
    return alerts.length === 0 ? alerts : this.publish(alerts);
  }

  /** Ends warm-up or a restore. Gives what people must be told to bring them up to date. */
  goLive(): Alert[] {
    this.live = true;
    return this.reconcile();
  }

  /** Whether a clock input would change anything now. */
  wantsClock(now: number): boolean {
    return this.feeds.wantsClock(now) || this.announcements.endedSilences(now).length > 0;
  }

  clock(now: number): Alert[] {
    const released = this.announcements.clock(now);
    return [...released, ...this.publish(this.feeds.clock(now))];
  }

  act(action: Action): AlertLogEntry[] {
    return this.announcements.act(action);
  }

  /** The newest few, oldest first. */
  get actions(): readonly Action[] {
    return this.announcements.actions;
  }

  /**
   * Tries new rules on a reading that the old ones have seen. It is stamped a moment later, so that
   * an alert which it raises is never mistaken for one that it raised before.
   */
  evaluateAgain(reading: Reading): Alert[] {
    const time = new Date(Date.parse(this.newestTime ?? reading.time) + 1).toISOString();
    return this.evaluate({ ...reading, time, revision: undefined }, false);
  }

  /** An alert goes on firing if its rule keeps its name, figure and direction. Others resolve. */
  setRules(rules: readonly AlertRule[]): Alert[] {
    const saved = this.save();
    this.definition = { ...this.definition, rules };
    this.engine = new AlertEngine(rules, this.definition.monitors);
    this.restore(saved);
    return this.live ? this.reconcile() : [];
  }

  /** Oldest first. */
  firing(): Alert[] {
    const alerts = this.live ? [...this.announcements.told.values()] : this.raised();
    return alerts.sort(
      (a, b) => Date.parse(a.since) - Date.parse(b.since) || (a.id < b.id ? -1 : 1),
    );
  }

  board(): AlertBoard {
    const { market, monitors, rules } = this.definition;
    const { acknowledgements, silences } = this.announcements;
    const values = this.engine.valuesNow();
    const watching = rules.filter((rule) => monitors.some((one) => applies(rule, one)));
    return {
      schema: 1,
      market: market.name,
      firing: this.firing().map((alert) => ({
        alert,
        valueNow: values.get(alert.id),
        acknowledgement: acknowledgements.get(alert.id),
        silence: silences.get(ruleNameOf(alert)),
      })),
      silences: [...silences.values()],
      // Default rules for different models share a name, and the first of them leads.
      rules: watching
        .filter((rule) => watching.find(({ name }) => name === rule.name) === rule)
        .map(({ name, kind, severity }) => ({ name, kind, severity })),
    };
  }

  save(): SavedMarketAlerts {
    return {
      ...this.announcements.save(),
      rules: this.engine.save(),
      feeds: this.feeds.save(),
      newestTime: this.newestTime,
      board: this.board(),
    };
  }

  /**
   * Rules and monitors may have changed since. A monitor that the state lacks keeps what warm-up
   * gave it. Throws an InputError, and changes nothing, if the state is damaged.
   */
  restore(document: unknown): void {
    const { market, monitors, rules } = this.definition;
    const saved = validated(savedMarketAlertsSchema, document, `saved alerts of ${market.name}`);
    this.engine.restore(market.name, saved.rules);
    this.feeds = new SilentFeeds(market, monitors, rules, saved.feeds, saved.told);
    this.announcements = new Announcements(saved);
    this.newestTime = saved.newestTime ?? this.newestTime;
  }

  private raised(): Alert[] {
    return [...this.engine.firing(), ...this.feeds.firing()];
  }

  private publish(alerts: Alert[]): Alert[] {
    const { announcements, live } = this;
    return alerts.map((alert) =>
      live ? announcements.announce(alert) : announcements.note(alert),
    );
  }

  /** Resolves what people were told and no rule now holds, and tells them of the reverse. */
  private reconcile(): Alert[] {
    const raised = this.raised();
    const { told } = this.announcements;
    const gone = [...told.values()].filter(({ id }) => !raised.some((alert) => alert.id === id));
    const untold = raised.filter(({ id }) => !told.has(id));
    return this.publish([
      ...gone.map((alert) => this.withdraw(alert)),
      ...untold.map((alert): Alert => ({ ...alert, fromHistory: true })),
    ]);
  }

  private withdraw(alert: Alert): Alert {
    const isWatched = this.definition.monitors.some(({ monitor }) => monitor === alert.monitor);
    const why = isWatched
      ? `the rule ${alert.rule} was changed or removed.`
      : `the monitor was renamed or removed, so ${alert.rule} no longer watches it.`;
    // Stored alerts are ordered by time, so a resolution must come after its firing.
    const time = Math.max(Date.parse(this.newestTime ?? alert.time), Date.parse(alert.time) + 1);
    const stamp = { ...alert, time: new Date(time).toISOString() };
    return { ...withdrawn(alert, stamp, why), withdrawn: true };
  }
}
