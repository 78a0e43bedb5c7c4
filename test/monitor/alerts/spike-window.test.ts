import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lowestAfter, SLICES } from '../../../src/monitor/alerts/spike-window.js';

const LENGTH = 6000;

it('lies between the true lows of the window and of the window less one slice', () => {
  const step = fc.tuple(
    fc.oneof(fc.nat(30), fc.nat(400), fc.nat(9000)),
    fc.integer({ min: -3, max: 5 }),
  );
  const property = fc.property(fc.array(step, { minLength: 50, maxLength: 300 }), (steps) => {
    const path = [{ time: 0, value: 0 }];
    const window = { latest: 0, lows: [] };
    const lowSince = (start: number) =>
      Math.min(
        ...path.filter((_, at) => (path[at + 1]?.time ?? Infinity) > start).map((p) => p.value),
      );
    for (const [gap, change] of steps) {
      const last = path[path.length - 1];
      const [time, value] = [last.time + gap, last.value + change];
      path.push({ time, value });
      const low = lowestAfter(window, value, time, LENGTH);
      expect(low).toBeGreaterThanOrEqual(lowSince(time - LENGTH));
      expect(low).toBeLessThanOrEqual(lowSince(time - LENGTH + LENGTH / SLICES));
      expect(window.lows.length).toBeLessThanOrEqual(SLICES + 1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
