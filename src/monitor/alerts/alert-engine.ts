import { z } from 'zod';
import { validated } from '../../market/input-error.js';
import { isNewest, type Reading } from '../reading.js';
import type { Alert } from './alert.js';
import type { ReadingRule } from './conditions.js';
import { type ClosingBook, closingBookSchema } from './explanation.js';
import { applies, type MonitorIdentity } from './rule-scope.js';
import { RuleWatch, type Track, trackSchema } from './rule-watch.js';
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
      step: z.iso.date().optional(),
      closingBook: closingBookSchema.optional(),
    }),
  ),
});
export type SavedAlerts = z.infer<typeof savedSchema>;

interface MonitorAlerts extends MonitorIdentity {
  readonly watches: readonly RuleWatch[];
  /** Of the newest reading. */
  step?: string;
  /** Kept only while the monitor has a book. */
  closingBook?: ClosingBook;
}

/** Runs the rules that watch one market's readings. `silent` rules go by the clock, and are not here. */
export class AlertEngine {
  private readonly rules: readonly ReadingRule[];
  private readonly monitors = new Map<string, MonitorAlerts>();

  /** Given `watched`, saved state of any other monitor is left out. */
  constructor(
    rules: readonly AlertRule[],
    private readonly watched?: readonly MonitorIdentity[],
  ) {
    this.rules = rules.filter((rule) => rule.kind !== 'silent');
  }

  evaluate(reading: Reading): Alert[] {
    const alerts: Alert[] = [];
    const state = this.monitors.get(reading.monitor) ?? this.start(reading);
    // A restated close counts only while nothing has come after it.
    if (!isNewest(reading, { step: state.step ?? '' })) return alerts;
    const correctsLast = reading.revision !== undefined && reading.step === state.step;
    state.step = reading.step;
    if (reading.partial && !reading.final) return alerts;
    let parsed: number | undefined;
    const time = (): number => (parsed ??= Date.parse(reading.time));
    const seen = { reading, time, correctsLast, closingBook: state.closingBook };
    for (const watch of state.watches) watch.evaluate(seen, alerts);
    if (reading.final) state.closingBook = reading.book && { positions: reading.book.positions };
    return alerts;
  }

  /** The alerts that have fired and not resolved. */
  firing(): Alert[] {
    return this.tracks().flatMap(({ firing }) => firing ?? []);
  }

  /** The newest value of each firing alert that has one, by id. */
  valuesNow(): Map<string, number> {
    const values = new Map<string, number>();
    for (const { firing, now } of this.tracks()) {
      if (firing?.figure && now !== undefined) values.set(firing.id, now);
    }
    return values;
  }

  /** Plain JSON that later readings do not change. */
  save(): SavedAlerts {
    const monitors = [...this.monitors.values()].map(
      ({ monitor, model, watches, step, closingBook }) => ({
        monitor,
        model,
        step,
        closingBook,
        rules: watches.map(({ rule, condition, tracks }) => ({
          name: rule.name,
          signature: condition.signature,
          tracks: [...tracks],
        })),
      }),
    );
    return JSON.parse(JSON.stringify({ version: 1, monitors })) as SavedAlerts;
  }

  /**
   * Takes up the saved state of each rule that still watches the same figure. Throws an InputError,
   * and changes nothing, if the state is damaged.
   */
  restore(market: string, saved: unknown): void {
    const { monitors } = validated(savedSchema, saved, `saved alerts of market ${market}`);
    for (const { monitor, model, rules, step, closingBook } of monitors) {
      const identity = this.watched
        ? this.watched.find((one) => one.monitor === monitor)
        : { monitor, market, model };
      if (!identity) continue;
      const state = Object.assign(this.start(identity), { step, closingBook });
      for (const watch of state.watches) {
        const kept = rules.find(({ name }) => name === watch.rule.name);
        if (kept?.signature === watch.condition.signature) watch.tracks = new Map(kept.tracks);
      }
    }
  }

  private tracks(): Track[] {
    const watches = [...this.monitors.values()].flatMap((state) => state.watches);
    return watches.flatMap(({ tracks }) => [...tracks.values()]);
  }

  private start({ monitor, market, model }: MonitorIdentity): MonitorAlerts {
    const watches = this.rules
      .filter((rule) => applies(rule, { monitor, market, model }))
      .map((rule) => new RuleWatch(rule));
    const state = { monitor, market, model, watches };
    this.monitors.set(monitor, state);
    return state;
  }
}
