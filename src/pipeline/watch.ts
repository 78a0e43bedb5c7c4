import type { OperatorFunction } from 'rxjs';
import type { MarketEvent, Unreadable } from '../market/events.js';
import type { MarketWatch } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import { stage } from './stage.js';

const LONGEST_ECHO = 2_000;

/** Screens, steps, filters, prices and judges health. A market that nobody watches is passed over. */
export function watch(
  watches: ReadonlyMap<string, MarketWatch>,
): OperatorFunction<MarketEvent, Output> {
  return stage((event) => {
    switch (event.type) {
      case 'unreadable':
        return [rejectionOf(event)];
      case 'end':
        return [...watches.values()].flatMap((each) => each.accept(event));
      default:
        return watches.get(event.market)?.accept(event) ?? [];
    }
  });
}

function rejectionOf({ code, reason, place, market, text }: Unreadable): Output {
  const record = text?.slice(0, LONGEST_ECHO);
  return { type: 'rejected', data: { schema: 1, code, reason, place, market, record } };
}
