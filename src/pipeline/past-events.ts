import { type Day, formatDay } from '../market/dates.js';
import type { Close, Input, MarketEvent, Snapshot } from '../market/events.js';
import type { Market, Markets } from '../market/market.js';
import { eventsIn } from './pipeline.js';

/** The longest gap in a made-up history, which may have a row a month. */
const MOST_DAYS_SKIPPED = 35;

/**
 * Decodes the inputs of files, and refuses those dated after today: one mistyped year would close
 * every step up to it. With `mayRunOn`, a history may begin in the future or run on into it, as a
 * simulated one does, and only a leap into the future is refused.
 */
export async function* pastEvents(
  batches: AsyncIterable<Input[]>,
  markets: Markets,
  now: number,
  { mayRunOn = false } = {},
): AsyncGenerator<MarketEvent[]> {
  let reached: number | undefined;

  function checked(event: MarketEvent): MarketEvent {
    if (event.type !== 'snapshot' && event.type !== 'close') return event;
    const market = markets.get(event.market);
    if (!market) return event;
    const time = timeOf(event, market);
    if (time > now && market.dayOf(time) > lastDayAllowed(market)) {
      const reason = `dated ${formatDay(market.dayOf(time))}, which is in the future`;
      return {
        type: 'unreadable',
        code: 'future',
        reason,
        place: event.place,
        market: market.name,
      };
    }
    reached = Math.max(time, reached ?? time);
    return event;
  }

  function lastDayAllowed(market: Market): Day {
    const today = market.dayOf(now);
    if (!mayRunOn) return today;
    if (reached === undefined) return Infinity;
    return Math.max(today, market.dayOf(reached) + MOST_DAYS_SKIPPED);
  }

  for await (const batch of batches) {
    yield batch.flatMap((input) => eventsIn(input, markets)).map(checked);
  }
}

function timeOf(event: Snapshot | Close, market: Market): number {
  if (event.type === 'close') return market.closeOf(event.day);
  return event.ticks.reduce((newest, { time }) => Math.max(newest, time), -Infinity);
}
