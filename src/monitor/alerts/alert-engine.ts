import { z } from 'zod';
import { validated } from '../../market/input-error.js';
import type { Reading } from '../reading.js';
import { type Alert, alertSchema } from './alert.js';
import type { ReadingRule } from './conditions.js';
import { applies, type MonitorIdentity } from './rule-scope.js';
import { RuleWatch, trackSchema, withdrawn } from './rule-watch.js';
import type { AlertRule } from './rules.js';

const savedSchema = z.object({
  version: z.literal(1),
  monitors: z.array(
    z.object({
      monitor: z.string(),
      model: z.string(),
      rules: z.array(
        z.object({
          name: z.string(),
          signature: z.string(),
          tracks: z.array(z.tuple([z.string(), trackSchema])),
        }),
      ),
      orphans: z.array(alertSchema),
    }),
  ),
});
export type SavedAlerts = z.infer<typeof savedSchema>;

interface MonitorAlerts extends MonitorIdentity {
  readonly watches: readonly RuleWatch[];
  /** Restored alerts whose rule has gone. The next reading resolves them. */
  orphans: Alert[];
}

/** Turns readings into alerts. It has no clock: silent-feed rules are the watchdog's. */
export class AlertEngine {
  private readonly rules: readonly ReadingRule[];
  private readonly monitors = new Map<string, MonitorAlerts>();

  constructor(rules: readonly AlertRule[]) {
    this.rules = rules.filter((rule) => rule.kind !== 'silent');
  }

  evaluate(reading: Reading): Alert[] {
    const alerts: Alert[] = [];
    if (reading.partial && !reading.final) return alerts;
    const state = this.monitors.get(reading.monitor) ?? this.start(reading);
    if (state.orphans.length > 0) {
      for (const orphan of state.orphans.splice(0)) {
        alerts.push(withdrawn(orphan, reading, `the rule ${orphan.rule} was changed or removed.`));
      }
    }
    let parsed: number | undefined;
    const time = (): number => (parsed ??= Date.parse(reading.time));
    for (const watch of state.watches) watch.evaluate(reading, time, alerts);
    return alerts;
  }

  /** The alerts that have fired and not resolved, oldest first. */
  firing(): Alert[] {
    return [...this.monitors.values()]
      .flatMap(({ watches, orphans }) => [...orphans, ...watches.flatMap(firingIn)])
      .sort((a, b) => Date.parse(a.since) - Date.parse(b.since) || (a.id < b.id ? -1 : 1));
  }

  /** Plain JSON that later readings do not change. */
  save(market: string): SavedAlerts {
    const monitors = [...this.monitors.values()]
      .filter((state) => state.market === market)
      .map(({ monitor, model, watches, orphans }) => ({
        monitor,
        model,
        rules: watches.map(({ rule, condition, tracks }) => ({
          name: rule.name,
          signature: condition.signature,
          tracks: [...tracks],
        })),
        orphans,
      }));
    return JSON.parse(JSON.stringify({ version: 1, monitors })) as SavedAlerts;
  }

  /** Throws an InputError, changing nothing, if the state is damaged. Rules may have been edited. */
  restore(market: string, saved: unknown): void {
    const { monitors } = validated(savedSchema, saved, `saved alerts of market ${market}`);
    this.forget(market);
    for (const { monitor, model, rules, orphans } of monitors) {
      const state = this.start({ monitor, market, model });
      state.orphans = orphans;
      for (const { name, signature, tracks } of rules) {
        const watch = state.watches.find(({ rule }) => rule.name === name);
        if (watch?.condition.signature === signature) watch.tracks = new Map(tracks);
        else orphans.push(...tracks.flatMap(([, track]) => track.firing ?? []));
      }
    }
  }

  /** For a market that is to be rebuilt, or that another process has taken over. */
  forget(market: string): void {
    for (const [name, state] of this.monitors) {
      if (state.market === market) this.monitors.delete(name);
    }
  }

  private start({ monitor, market, model }: MonitorIdentity): MonitorAlerts {
    const watches = this.rules
      .filter((rule) => applies(rule, { monitor, market, model }))
      .map((rule) => new RuleWatch(rule));
    const state = { monitor, market, model, watches, orphans: [] };
    this.monitors.set(monitor, state);
    return state;
  }
}

function firingIn({ tracks }: RuleWatch): Alert[] {
  return [...tracks.values()].flatMap((track) => track.firing ?? []);
}
