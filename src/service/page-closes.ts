import { parseDay } from '../market/dates.js';
import { type Reading, readingSchema } from '../monitor/reading.js';

/** Each slot is written over a year later, which bounds what the compacted topic holds. */
const SLOTS = 366;

/** A final reading cut down to what the page charts, and the slot to store it in. */
export function packClose(reading: Reading): [slot: string, text: string] {
  const { schema, monitor, market, model, time, step, final, epoch, sequence } = reading;
  const horizons = reading.horizons.map((horizon) => ({
    ...Object.fromEntries(Object.entries(horizon).filter(([, value]) => typeof value === 'number')),
    below: [],
  }));
  const { simulated, parSpreadBp, health } = reading;
  const identity = { schema, monitor, market, model, time, step, final, epoch, sequence };
  const slim = { ...identity, simulated, state: [], horizons, parSpreadBp, fit: [], health };
  return [`${monitor}/${(parseDay(step) ?? 0) % SLOTS}`, JSON.stringify(slim)];
}

/** Oldest first. They only fill a chart, so one that cannot be read is left out. */
export function unpackCloses(texts: readonly string[]): Reading[] {
  const readings = texts.flatMap((text) => {
    try {
      return readingSchema.parse(JSON.parse(text));
    } catch {
      return [];
    }
  });
  return readings.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}
