import { z } from 'zod';
import { CURVES } from '../market/curve.js';
import { InputError } from '../market/input-error.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { jointMemorySchema } from './joint/memory.js';
import { historyMarkSchema } from './history-digest.js';
import type { Quote } from './listing.js';

// Whatever was added to version 1 after its release is optional, so that every checkpoint opens.

/** Days are counted from 1970-01-01, months from the year 0, and times are epoch milliseconds. */
const day = z.int().min(-400_000).max(400_000);
const time = z.number().min(-4e13).max(4e13);

const quoteSchema = z.object({
  value: z.number(),
  time,
  place: z.string(),
  settlement: day.optional(),
  latestTime: time.optional(),
});
type SavedQuote = z.infer<typeof quoteSchema>;

export function savedQuote({ value, time, place, settlement, latestTime }: Quote): SavedQuote {
  return { value, time, place, settlement, latestTime };
}

const quoteBookSchema = z.array(
  z.object({
    instrument: z.string(),
    close: z.object({ value: z.number(), step: day }).optional(),
    lastJump: z.number().optional(),
    calm: quoteSchema.optional(),
    jumped: quoteSchema.optional(),
  }),
);
export type SavedQuoteBook = z.infer<typeof quoteBookSchema>;

const filterSchema = z.object({
  step: day,
  x: z.array(z.number()),
  P: z.array(z.number()),
  /** Each measurement's value at that close, from which moves are explained. */
  measured: z.array(z.tuple([z.string(), z.number()])),
  joint: jointMemorySchema.optional(),
});
export type SavedFilter = z.infer<typeof filterSchema>;

const coverageSchema = z.object({
  firstStep: day,
  lastStep: day,
  lastSeen: z.partialRecord(z.enum(CURVES), day),
  usual: z.partialRecord(z.enum(CURVES), z.object({ count: z.int(), step: day })).optional(),
});
export type SavedCoverage = z.infer<typeof coverageSchema>;

/** Where a monitor stands in its stream. */
export const progressSchema = z.object({
  epoch: z.string(),
  sequence: z.int().min(0),
  openStep: day.optional(),
  closedThrough: day.optional(),
  newestTime: time.optional(),
  /** The newest tick of the warm-up. */
  historyThrough: time.optional(),
  history: historyMarkSchema.optional(),
});
export type Progress = z.infer<typeof progressSchema>;

const missesSchema = z.object({
  nettedFinals: z.int().min(0),
  /** A measurement's id, and then the fields of `Miss` in last-misses.ts. */
  misses: z.array(
    z.tuple([z.string(), z.enum(CURVES), z.number(), z.number(), z.number(), day, z.boolean()]),
  ),
});
export type SavedMisses = z.infer<typeof missesSchema>;

/** All that a monitor's next step depends on. */
export const stepsSchema = z.object({
  filter: filterSchema.optional(),
  coverage: coverageSchema.optional(),
  misses: missesSchema.optional(),
  quotes: quoteBookSchema,
});
export type SavedSteps = z.infer<typeof stepsSchema>;

/** The key of an entry in the watch's `texts`. */
const textKey = z.string();

const windowSchema = z
  .array(
    z.object({
      base: textKey,
      steps: z.array(
        z.object({
          step: day,
          time,
          revision: z.int().min(0),
          positions: z.string().optional(),
          quotes: textKey,
        }),
      ),
    }),
  )
  .min(1);
export type SavedWindow = z.infer<typeof windowSchema>;

const monitorSchema = progressSchema.extend({
  name: z.string(),
  fingerprint: z.string(),
  ...stepsSchema.shape,
  openQuotes: textKey.optional(),
  waiting: z.array(quoteSchema.extend({ instrument: z.string() })).optional(),
  window: windowSchema.optional(),
});
export type SavedMonitor = z.infer<typeof monitorSchema>;

const level = z.number().positive();
const release = z.object({ month: z.int(), value: level, knownFrom: day });

const cpiSchema = z.object({
  /** Only the months that came as ticks. */
  cpi: z.array(release),
  /** Months whose figure in the CPI file a tick corrected or cancelled, with that figure. */
  cpiOverruled: z.array(z.tuple([z.int(), level])).optional(),
  cpiDisputes: z
    .array(z.object({ month: z.int(), standing: level, other: level.optional(), from: day }))
    .optional(),
  /** Months whose figure a tick confirmed, with that figure. */
  cpiConfirmed: z.array(z.tuple([z.int(), level])).optional(),
  /** The latest months as the finals saw them, by which a changed CPI file is noticed. */
  cpiInUse: z.array(release).optional(),
});
export type SavedCpi = z.infer<typeof cpiSchema>;

const side = z.object({ value: z.number(), time, place: z.string() });
const sidesSchema = z.array(
  z.object({ instrument: z.string(), day, bid: side.optional(), ask: side.optional() }),
);
export type SavedSides = z.infer<typeof sidesSchema>;

export const savedWatchSchema = z.object({
  version: z.literal(1),
  market: z.string(),
  ...cpiSchema.shape,
  sides: sidesSchema.optional(),
  monitors: z.array(monitorSchema),
  /** The bulk of the correction windows. Monitors that watch the same quotes share one copy. */
  texts: z.record(textKey, z.string()).optional(),
});
export type SavedWatch = z.infer<typeof savedWatchSchema>;

/** Gathers a saved watch's `texts`, each under its digest. */
export class TextTable {
  readonly texts: Record<string, string> = {};
  private readonly keys = new Map<string, string>();

  keyOf(text: string): string {
    let key = this.keys.get(text);
    if (key === undefined) {
      this.keys.set(text, (key = fingerprintOf(text)));
      this.texts[key] = text;
    }
    return key;
  }
}

export function textOf({ texts = {} }: SavedWatch, key: string): string {
  if (Object.hasOwn(texts, key)) return texts[key];
  throw new InputError('the saved state is damaged: some of its kept quotes are missing');
}

/** A saved watch with the monitors of another added, or put in the place of their namesakes. */
export function spliceMonitors(saved: SavedWatch, rebuilt: SavedWatch): SavedWatch {
  const names = new Set(rebuilt.monitors.map(({ name }) => name));
  const monitors = [...saved.monitors.filter(({ name }) => !names.has(name)), ...rebuilt.monitors];
  return { ...saved, monitors, texts: { ...saved.texts, ...rebuilt.texts } };
}
