import { z } from 'zod';

/** The window is cut into this many slices, and remembers at most one value for each. */
export const SLICES = 60;

export const spikeWindowSchema = z.object({
  latest: z.number(),
  /** [value, when it was replaced], rising in both: each is the lowest from its time on. */
  lows: z.array(z.tuple([z.number(), z.number()])).max(SLICES + 2),
});
export type SpikeWindow = z.infer<typeof spikeWindowSchema>;

/**
 * Adds a value, and returns the lowest that stood at any time in the window. A value stands until
 * the next replaces it, so Monday is compared with Friday's close. A low may be forgotten up to
 * one slice early, never late, so a rise is never overstated.
 */
export function lowestAfter(
  window: SpikeWindow,
  value: number,
  time: number,
  lengthMs: number,
): number {
  const { lows, latest } = window;
  while (lows.length > 0 && lows[lows.length - 1][0] >= latest) lows.pop();
  const sliceMs = lengthMs / SLICES;
  const last = lows.at(-1);
  if (!last || Math.floor(last[1] / sliceMs) < Math.floor(time / sliceMs)) {
    lows.push([latest, time]);
  }
  while (lows[0][1] <= time - lengthMs) lows.shift();
  window.latest = value;
  return Math.min(lows[0][0], value);
}

/**
 * Replaces a latest value that was wrong, so that its correction is not taken for a rise. Lows that
 * are nearer to the wrong value than a tenth of its error came from the same bad quote.
 */
export function correctLatest(window: SpikeWindow, value: number): void {
  const wrongFrom = window.latest - Math.abs(value - window.latest) / 10;
  window.lows = window.lows.filter(([low]) => low < wrongFrom);
  window.latest = value;
}
