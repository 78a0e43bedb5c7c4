import type { Day } from '../../src/market/dates.js';
import { Random } from '../../src/numerics/random.js';
import { type ClosingQuotes, US } from './history.js';

const NOISE_PCT = 0.002;

/**
 * A day's single ticks as JSON, `perMs` to a millisecond and ending at the close. Each yield in turn
 * moves from its last close towards the day's, with a little noise, and ends exactly on it.
 */
export function ticksOfDay(
  before: ClosingQuotes,
  today: ClosingQuotes,
  count: number,
  perMs = 1,
): string[] {
  const random = new Random(today.day);
  const { quotes } = today;
  return Array.from({ length: count }, (_, i) => {
    const left = count - 1 - i;
    const { instrument, value: close } = quotes[i % quotes.length];
    const gap = before.quotes[i % quotes.length].value - close;
    const away = left < quotes.length ? 0 : (gap * left) / count + NOISE_PCT * random.normal();
    return JSON.stringify({
      time: new Date(US.closeOf(today.day) - Math.floor(left / perMs)).toISOString(),
      market: US.name,
      instrument: instrument.id,
      value: Number((close + away).toFixed(4)),
    });
  });
}

/** The ticks of each of some days in a row. */
export function ticksByDay(
  closes: readonly ClosingQuotes[],
  { from, days, perDay }: { from: Day; days: number; perDay: number },
): string[][] {
  const first = closes.findIndex(({ day }) => day >= from);
  return closes
    .slice(first, first + days)
    .map((today, i) => ticksOfDay(closes[first + i - 1], today, perDay));
}

export const timeOf = (tick: string): string => (JSON.parse(tick) as { time: string }).time;
