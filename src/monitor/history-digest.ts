import { z } from 'zod';
import { formatDay, MS_PER_DAY } from '../market/dates.js';
import type { Snapshot } from '../market/events.js';
import type { Model } from '../models/model.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { type Bonds, isWatched, type QuotedInstrument } from './listing.js';

/** Stands for the history that a monitor was built on: its last day, and the rows up to then. */
export const historyMarkSchema = z.object({ through: z.iso.date().optional(), digest: z.string() });
export type HistoryMark = z.infer<typeof historyMarkSchema>;

interface Series {
  readonly instrument: QuotedInstrument;
  /** By day in UTC, a checksum of its quotes. */
  readonly sums: Map<number, number>;
}

const bits = new DataView(new ArrayBuffer(16));

/**
 * Checksums of a market's history, by instrument and day. A file that has only grown, been saved
 * in another format or gained columns that a monitor ignores leaves that monitor's mark as it was.
 */
export class HistoryDigest {
  private readonly series = new Map<string, Series>();

  constructor(private readonly bonds: Bonds) {}

  add({ ticks }: Snapshot): void {
    for (const { instrument, time, value } of ticks) {
      if (instrument.kind === 'cpi') continue;
      let series = this.series.get(instrument.id);
      if (!series) this.series.set(instrument.id, (series = { instrument, sums: new Map() }));
      const day = Math.floor(time / MS_PER_DAY);
      series.sums.set(day, ((series.sums.get(day) ?? 0) + checksum(time, value)) | 0);
    }
  }

  /** Of the rows that a model uses, up to a date or to their end. */
  markOf(model: Model, until?: string): HistoryMark {
    const limit = until === undefined ? Infinity : Date.parse(until) / MS_PER_DAY;
    const totals: Record<string, number> = {};
    let last = -Infinity;
    for (const [id, { instrument, sums }] of this.series) {
      if (!isWatched(model, instrument, this.bonds)) continue;
      for (const [day, sum] of sums) {
        if (day > limit) continue;
        totals[id] = (totals[id] ?? 0) + sum;
        last = Math.max(last, day);
      }
    }
    const through = Number.isFinite(last) ? formatDay(last) : undefined;
    return { through, digest: fingerprintOf(totals) };
  }

  /** Whether the rows behind a mark have changed. History that is gone altogether has not. */
  differsFrom(mark: HistoryMark, model: Model): boolean {
    if (this.markOf(model).through === undefined) return false;
    return this.markOf(model, mark.through).digest !== mark.digest;
  }
}

/** It guards against mistakes, not forgery, and a digest for each row would slow every start. */
function checksum(time: number, value: number): number {
  bits.setFloat64(0, time);
  bits.setFloat64(8, value);
  let sum = 0;
  for (let at = 0; at < 16; at += 4) {
    sum = Math.imul(sum ^ bits.getInt32(at), 0x9e3779b1);
    sum ^= sum >>> 15;
  }
  return sum;
}
