import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deskWatch, EVERY_QUOTE, throughJson, tradingDates } from '../support/closes.js';
import { feed, snapshot } from '../support/monitors.js';
import { CPI, moved } from '../support/quotes.js';

const MOST_BREAKEVEN_BP = 1.5;
const MOST_BOOK_SHARE = 0.01;

/** Kinks that no smooth curve can follow, so that the model misses each by a steady amount. */
const KINKED = {
  ...EVERY_QUOTE,
  'nominal-zero:3y': 3.57,
  'nominal-zero:5y': 3.59,
  'real-zero:6y': 1.42,
  'real-zero:8y': 1.93,
};
const DATES = tradingDates('2008-06-16', 40);
const on = (date, quotes) => snapshot(`${date}T15:00:00Z`, quotes);
const pick = (names, quotes = KINKED) =>
  Object.fromEntries(names.map((name) => [name, quotes[name]]));
const breakevenBp = ({ horizons }) => 100 * horizons[0].breakevenPct;

describe.each(['afns-cv/us-2025', 'afns-sv/us-2025', 'joint/us-2026'])(
  'after flat days, %s',
  (id) => {
    const watch = deskWatch(id, { settings: { horizons: [5] }, reference: { cpi: CPI } });
    const flat = DATES.slice(0, 15).map((date) => on(date, KINKED));
    const last = feed(watch, flat).finals.at(-1);
    const saved = throughJson(watch);
    const then = (...records) => {
      watch.restore(saved);
      return feed(watch, records).readings;
    };

    it('is not moved by any subset of the same quotes', () => {
      fc.assert(
        fc.property(fc.subarray(Object.keys(KINKED), { minLength: 1 }), (names) => {
          for (const reading of then(on(DATES[15], pick(names)))) {
            expect(Math.abs(breakevenBp(reading) - breakevenBp(last))).toBeLessThan(
              MOST_BREAKEVEN_BP,
            );
            expect(Math.abs(reading.book.floorValue / last.book.floorValue - 1)).toBeLessThan(
              MOST_BOOK_SHARE,
            );
          }
        }),
        { seed: 15, numRuns: 60 },
      );
    });

    it('keeps its health on a tick in the instrument that it misses most', () => {
      const isPoor = ({ health }) => health.reasons.some(({ code }) => code === 'poor-fit');
      const rates = Object.keys(KINKED).filter((name) => name.includes('zero'));
      const verdicts = rates.map((name) => isPoor(then(on(DATES[15], pick([name])))[0]));
      expect(verdicts.filter((poor) => poor && !isPoor(last))).toEqual([]);
    });

    it('is moved by some of the same quotes when they are taken as they are, as dated rows', () => {
      const moves = Object.keys(KINKED).map((name) => {
        const final = then(snapshot(DATES[15], pick(['nominal-zero:5y', name]))).at(-1);
        return Math.abs(breakevenBp(final) - breakevenBp(last));
      });
      expect(Math.max(...moves)).toBeGreaterThan(MOST_BREAKEVEN_BP);
    });

    it('follows a change in a few quotes just as far as the plain filter does', () => {
      const names = ['nominal-zero:5y', 'real-zero:5y', 'real-zero:6y'];
      const moveOf = (stamp) => {
        const [before, after] = [KINKED, moved(KINKED, 0.3, 'real')].map((quotes) =>
          breakevenBp(then(stamp(DATES[15], pick(names, quotes))).at(-1)),
        );
        return after - before;
      };
      expect(moveOf(on)).toBeLessThan(-MOST_BREAKEVEN_BP);
      expect(moveOf(on)).toBeCloseTo(moveOf(snapshot), 1);
    });

    it('does not drift when some other quote is missing each day', () => {
      const names = Object.keys(KINKED).filter((name) => name.includes('zero'));
      const higher = moved(KINKED, 0.3, 'real');
      const days = DATES.slice(15);
      const whole = then(...days.map((date) => on(date, pick(names, higher)))).at(-1);
      const gappy = days.map((date, i) =>
        on(date, pick(names.toSpliced(i % names.length, 1), higher)),
      );
      expect(Math.abs(breakevenBp(then(...gappy).at(-1)) - breakevenBp(whole))).toBeLessThan(5);
    });
  },
);
