import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { parseDay } from '../../market/dates.js';
import { serialise } from '../../monitor/json/serialise.js';
import { type Reading, readingSchema } from '../../monitor/reading.js';
import type { Log } from '../../transport/log.js';

/**
 * A day's slot is overwritten ten years later, which bounds the checkpoints topic. It is a multiple
 * of version 1's 366 slots, so no old close is overwritten sooner than it would have been.
 */
const SLOTS = 3_660;

/** Version 1 was a bare reading, cut down to what the page charts, with an empty `state`. */
const packedSchema = z.object({ version: z.literal(2), deflated: z.base64() });

const PREFIX = 'close/';

/** A whole final reading, and the slot to store it in. A restatement takes the same slot. */
export function packClose(reading: Reading): [slot: string, text: string] {
  const deflated = deflateRawSync(serialise(reading)).toString('base64');
  const slot = `${reading.monitor}/${(parseDay(reading.step) ?? 0) % SLOTS}`;
  return [slot, JSON.stringify({ version: 2, deflated })];
}

/** The entry that stores a close beside its market's checkpoint. */
export function closeEntry(reading: Reading): [key: string, text: string] {
  const [slot, text] = packClose(reading);
  return [PREFIX + slot, text];
}

/** A market's stored closes, oldest first. */
export function readCloses(log: Log, market: string): Reading[] {
  return unpackCloses(log.entries(market, PREFIX));
}

/** Oldest first. One that cannot be read is left out: it must not stop the monitors. */
export function unpackCloses(texts: readonly string[]): Reading[] {
  const readings = texts.flatMap((text) => {
    try {
      const stored: unknown = JSON.parse(text);
      const packed = packedSchema.safeParse(stored).data;
      const whole = packed && inflateRawSync(Buffer.from(packed.deflated, 'base64')).toString();
      return readingSchema.parse(whole ? JSON.parse(whole) : stored);
    } catch {
      return [];
    }
  });
  return readings.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}
