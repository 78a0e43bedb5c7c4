import { z } from 'zod';
import type { Reading } from '../reading.js';
import { type Alert, alertSchema, withdrawn } from './alert.js';
import { type Condition, conditionOf, type ReadingRule } from './conditions.js';
import { type ClosingBook, explain } from './explanation.js';
import { EVERY } from './figure-path.js';
import { cautionSentence, explanationSentence, figureName } from './sentences.js';
import { spikeWindowSchema } from './spike-window.js';

/** What a rule remembers of one figure. */
export const trackSchema = z.object({
  heldSince: z.number().optional(),
  window: spikeWindowSchema.optional(),
  firing: alertSchema.optional(),
  /** What the rule measures, in the newest reading. */
  now: z.number().optional(),
  /** The figure at the last close. */
  close: z.number().optional(),
});
export type Track = z.infer<typeof trackSchema>;

/** A reading, with what its monitor's rules share. */
export interface Seen {
  readonly reading: Reading;
  /** Parsed only if a rule asks for it. */
  readonly time: () => number;
  /** Whether it restates the reading before it. A close that was supplied late does not. */
  readonly correctsLast: boolean;
  readonly closingBook: ClosingBook | undefined;
}

/** One rule on one monitor, with a track for each figure that it matches. */
export class RuleWatch {
  readonly condition: Condition;
  tracks = new Map<string, Track>();

  constructor(readonly rule: ReadingRule) {
    this.condition = conditionOf(rule);
  }

  /** Appends what the reading raises or clears. */
  evaluate(seen: Seen, alerts: Alert[]): void {
    const { reading, time } = seen;
    const { condition } = this;
    const given = reading.final ? new Set<string>() : undefined;
    condition.visit(reading, (key, value) => {
      given?.add(key);
      let track = this.tracks.get(key);
      if (!track) this.tracks.set(key, (track = {}));
      if (seen.correctsLast) condition.restate?.(value, track);
      const measured = (track.now = condition.measure(value, time, track));

      if (track.firing) {
        if (condition.clears(measured)) {
          alerts.push(this.alert(seen, key, value, measured, track));
          track.firing = undefined;
        }
      } else if (!condition.raises(measured)) {
        track.heldSince = undefined;
      } else if (time() - (track.heldSince ??= time()) >= condition.holdMs) {
        track.heldSince = undefined;
        track.firing = this.alert(seen, key, value, measured, track);
        alerts.push(track.firing);
      }
      if (reading.final) track.close = value;
    });
    if (given) this.dropAllBut(given, reading, alerts);
  }

  /** A figure missing at a close, such as a matured bond's, could otherwise never clear. */
  private dropAllBut(given: Set<string>, reading: Reading, alerts: Alert[]): void {
    for (const [key, { firing }] of this.tracks) {
      if (given.has(key)) continue;
      this.tracks.delete(key);
      if (!firing) continue;
      const why = `${figureName(firing.figure ?? '')} is no longer given.`;
      alerts.push(withdrawn(firing, reading, why));
    }
  }

  private alert(
    { reading, closingBook }: Seen,
    key: string,
    value: number,
    measured: number,
    { firing: fired, close: lastClose }: Track,
  ): Alert {
    const { rule, condition } = this;
    const path = condition.figure?.path.replace(EVERY, key);
    // Bonds that cross together share a sequence, so the rule's name must tell them apart.
    const name = key === '' ? rule.name : `${rule.name}/${key}`;
    // A restated close is not a move since the close before.
    const isMove = path && !fired && reading.revision === undefined;
    const explanation = isMove
      ? explain({ reading, path, value, lastClose, closingBook })
      : undefined;
    const sentences = [
      condition.sentence(!fired, { reading, path: path ?? '', value, measured }),
      reading.revision !== undefined && `The close of ${reading.step} was restated.`,
      condition.figure && explanation && explanationSentence(condition.figure, explanation),
      path && cautionSentence(reading),
      !fired && rule.note,
    ];
    return {
      schema: 1,
      id: `${reading.monitor}/${name}`,
      monitor: reading.monitor,
      market: reading.market,
      epoch: reading.epoch,
      rule: name,
      kind: rule.kind,
      state: fired ? 'resolved' : 'firing',
      sequence: reading.sequence,
      severity: (fired ?? rule).severity,
      time: reading.time,
      step: reading.step,
      since: fired?.since ?? reading.time,
      ...(path && {
        figure: path,
        value: measured,
        threshold: fired ? condition.clear : condition.threshold,
        figureValue: value,
        ...(fired?.figureValue !== undefined && { figureValueRaised: fired.figureValue }),
      }),
      ...(explanation && { explanation }),
      message: `${reading.monitor}: ${sentences.filter(Boolean).join(' ')}`,
      health: reading.health,
      ...(reading.simulated && { simulated: true }),
    };
  }
}
