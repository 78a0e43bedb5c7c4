import { z } from 'zod';
import {
  type Acknowledgement,
  acknowledgementSchema,
  type Action,
  actionSchema,
  type Silence,
  silenceSchema,
} from './actions.js';
import { type Alert, alertSchema, ruleNameOf } from './alert.js';
import type { AlertLogEntry } from './board.js';

/** How many alerts, and how many actions, a checkpoint keeps for the page's log. */
const RECENT = 50;

/** The first release saved only `told` and `alerts`. */
export const savedAnnouncementsSchema = z.object({
  told: z.array(alertSchema),
  alerts: z.array(alertSchema),
  actions: z.array(actionSchema).default([]),
  acknowledgements: z.array(acknowledgementSchema).default([]),
  silences: z.array(silenceSchema).default([]),
});
export type SavedAnnouncements = z.infer<typeof savedAnnouncementsSchema>;

/** What people have been told of a market's alerts, and what they have done about them. */
export class Announcements {
  /** Published as firing and not yet resolved, by id. */
  readonly told: Map<string, Alert>;
  /** By alert id. */
  readonly acknowledgements: Map<string, Acknowledgement>;
  /** By rule. */
  readonly silences: Map<string, Silence>;
  /** The newest, oldest first. */
  readonly actions: Action[];
  private readonly alerts: Alert[];

  constructor(saved?: SavedAnnouncements) {
    this.told = new Map(saved?.told.map((alert) => [alert.id, alert]));
    this.acknowledgements = new Map(saved?.acknowledgements.map((one) => [one.id, one]));
    this.silences = new Map(saved?.silences.map((one) => [one.rule, one]));
    this.alerts = [...(saved?.alerts ?? [])];
    this.actions = [...(saved?.actions ?? [])];
  }

  /** For the page's log alone: an alert from history, which nobody is sent. */
  note(alert: Alert): Alert {
    if (this.alerts.push(alert) > RECENT) this.alerts.shift();
    return alert;
  }

  /**
   * Gives the alert as it is to be published. A resolution matches the firing that people saw, and
   * a silence holds it back only if it held that back too.
   */
  announce(alert: Alert): Alert {
    const fired = this.told.get(alert.id);
    const message = withoutSilence(alert);
    if (alert.state === 'firing') {
      if (this.silences.has(ruleNameOf(alert))) message.silenced = true;
      this.told.set(alert.id, message);
    } else if (fired) {
      const { since, severity, silenced } = fired;
      Object.assign(message, { since, severity }, silenced && { silenced });
      this.told.delete(alert.id);
      this.acknowledgements.delete(alert.id);
    }
    return this.note(message);
  }

  /** Gives nothing if the action has come too late: the alert has resolved, or the silence ended. */
  act(action: Action): AlertLogEntry[] {
    if (action.action === 'acknowledge') {
      if (this.told.get(action.id)?.since !== action.since) return [];
      this.acknowledgements.set(action.id, action);
    } else if (action.action === 'silence') this.silences.set(action.rule, action);
    else if (!this.silences.delete(action.rule)) return [];

    if (this.actions.push(action) > RECENT) this.actions.shift();
    const released = this.release().map((data): AlertLogEntry => ({ type: 'alert', data }));
    return [{ type: 'action', data: action }, ...released];
  }

  endedSilences(now: number): Silence[] {
    return [...this.silences.values()].filter(({ until }) => Date.parse(until) <= now);
  }

  clock(now: number): Alert[] {
    for (const { rule } of this.endedSilences(now)) this.silences.delete(rule);
    return this.release();
  }

  save(): SavedAnnouncements {
    return {
      told: [...this.told.values()],
      alerts: [...this.alerts],
      actions: [...this.actions],
      acknowledgements: [...this.acknowledgements.values()],
      silences: [...this.silences.values()],
    };
  }

  /** An alert that outlives its silence is published again, so that webhooks hear of it. */
  private release(): Alert[] {
    return [...this.told.values()]
      .filter((alert) => alert.silenced && !this.silences.has(ruleNameOf(alert)))
      .map((alert) => this.announce(alert));
  }
}

function withoutSilence(alert: Alert): Alert {
  const copy = { ...alert };
  delete copy.silenced;
  return copy;
}
