import type { OperatorFunction } from 'rxjs';
import type { MarketEvent } from '../market/events.js';
import type { MarketWatch } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import { rejectionOf } from '../monitor/rejection.js';
import { stage } from './stage.js';

/** Screens, steps, filters, prices and judges health. A market that nobody watches is passed over. */
export function watch(
  watches: ReadonlyMap<string, MarketWatch>,
): OperatorFunction<MarketEvent, Output> {
  return stage((event): Output[] => {
    switch (event.type) {
      case 'unreadable':
        return [{ type: 'rejected', data: rejectionOf(event) }];
      case 'end':
        return [...watches.values()].flatMap((each) => each.accept(event));
      default:
        return watches.get(event.market)?.accept(event) ?? [];
    }
  });
}
