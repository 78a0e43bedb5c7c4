import { z } from 'zod';
import { CURVES } from '../market/curve.js';

/** Days are counted from 1970-01-01, months from the year 0, and times are epoch milliseconds. */
const day = z.int().min(-400_000).max(400_000);
const time = z.number().min(-4e13).max(4e13);

const quoteSchema = z.object({
  value: z.number(),
  time,
  place: z.string(),
  settlement: day.optional(),
});
export type SavedQuote = z.infer<typeof quoteSchema>;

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
});
export type SavedFilter = z.infer<typeof filterSchema>;

const coverageSchema = z.object({
  firstStep: day,
  lastStep: day,
  lastSeen: z.partialRecord(z.enum(CURVES), day),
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
});
export type Progress = z.infer<typeof progressSchema>;

const monitorSchema = progressSchema.extend({
  name: z.string(),
  fingerprint: z.string(),
  filter: filterSchema.optional(),
  coverage: coverageSchema.optional(),
  quotes: quoteBookSchema,
});
export type SavedMonitor = z.infer<typeof monitorSchema>;

export const savedWatchSchema = z.object({
  version: z.literal(1),
  market: z.string(),
  /** Only the months that came as ticks. */
  cpi: z.array(z.object({ month: z.int(), value: z.number().positive(), knownFrom: day })),
  monitors: z.array(monitorSchema),
});
export type SavedWatch = z.infer<typeof savedWatchSchema>;
