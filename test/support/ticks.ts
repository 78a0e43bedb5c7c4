import { formatDay, isWeekend, MS_PER_DAY } from '../../src/market/dates.js';
import { Random } from '../../src/numerics/random.js';

const QUOTES = [
  ...[0.25, 1, 2, 5, 10].map((years) => ({ kind: 'nominal', years })),
  ...[5, 7, 10].map((years) => ({ kind: 'real', years })),
];
const FIRST_DAY = Date.UTC(1990, 0, 1) / MS_PER_DAY;
const OPENING_MS = 14 * 3_600_000;
const SESSION_MS = 6 * 3_600_000;
const SCARE_DAYS = 30;

interface Options {
  market?: string;
  seed?: number;
  ticksPerDay?: number;
  firstDay?: number;
  /** The share of ticks that are wild, late or unreadable. */
  faults?: number;
}

/**
 * Endless days of made-up ticks as lines of JSON, each day ending with its close record. Real
 * yields swell every thirty days, far enough to raise and clear the default alerts.
 */
export function* madeUpDays(options: Options = {}): Generator<string[], never> {
  const { market = 'us', seed = 1, ticksPerDay = 16, firstDay = FIRST_DAY, faults = 0 } = options;
  const random = new Random(seed);
  for (let day = firstDay, count = 0; ; day++) {
    if (isWeekend(day)) continue;
    const scare = Math.sin((Math.PI * count++) / SCARE_DAYS) ** 4;
    const lines = Array.from({ length: ticksPerDay }, (_, index) => {
      const { kind, years } = QUOTES[index % QUOTES.length];
      const level =
        kind === 'nominal'
          ? 3 + 0.15 * years - (2.8 - 0.17 * years) * scare
          : 1.1 + 0.08 * years + (4.6 - 0.22 * years) * scare;
      const tick = {
        time: day * MS_PER_DAY + OPENING_MS + Math.floor((SESSION_MS * index) / ticksPerDay),
        market,
        instrument: `${kind}-zero:${12 * years}m`,
        value: Number((level + 0.02 * random.normal()).toFixed(4)),
      };
      const fault = random.uniform() / faults;
      if (fault < 0.3) return JSON.stringify(tick).slice(0, 30);
      if (fault < 0.6) tick.value *= 10;
      else if (fault < 1) tick.time -= 7 * MS_PER_DAY;
      return JSON.stringify(tick);
    });
    yield [...lines, JSON.stringify({ market, close: formatDay(day) })];
  }
}

/** The next days of such a stream, as one list. */
export const takeDays = (days: Iterator<string[], never>, count: number) =>
  Array.from({ length: count }, () => days.next().value).flat();
