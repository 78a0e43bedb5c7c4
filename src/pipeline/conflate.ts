import { defer, type OperatorFunction } from 'rxjs';
import type { Snapshot } from '../market/events.js';
import { stage } from './operators.js';

/** Quotes that enter the filter now, and are priced at the next `Price`. */
export interface Deferred {
  readonly type: 'deferred';
  readonly market: string;
  readonly snapshot: Snapshot;
}

/** Asks for the readings of whatever has been deferred, in one market or in all. */
export interface Price {
  readonly type: 'price';
  readonly market?: string;
}

/** Feeds that lag each other alternate between a few seconds. Each second counts as new once. */
const SECONDS_REMEMBERED = 32;

const isSnapshot = (event: { type: string }): event is Snapshot => event.type === 'snapshot';

/**
 * While `isBehind`, defers the pricing of ticks. The last tick of each second of event time is
 * still priced, so a threshold that stays crossed for a second is always seen.
 */
export function conflate<Event extends { readonly type: string }>(
  isBehind: () => boolean,
): OperatorFunction<Event, Event | Deferred | Price> {
  return (events) =>
    defer(() => {
      const secondsSeen = new Map<string, number[]>();
      function isNewSecond({ market, ticks }: Snapshot): boolean {
        let newest = -Infinity;
        for (const { time } of ticks) newest = Math.max(newest, time);
        // Rounded up, since a tick on the stroke of the close belongs to the step that it ends.
        const second = Math.ceil(newest / 1000);
        const seen = secondsSeen.get(market) ?? [];
        if (seen.includes(second)) return false;
        secondsSeen.set(market, [second, ...seen.slice(0, SECONDS_REMEMBERED - 1)]);
        return true;
      }
      return events.pipe(
        stage((event): (Event | Deferred | Price)[] => {
          if (!isSnapshot(event) || !isBehind()) return [event];
          const { market } = event;
          const deferred: Deferred = { type: 'deferred', market, snapshot: event };
          return isNewSecond(event) ? [{ type: 'price', market }, deferred] : [deferred];
        }),
      );
    });
}
