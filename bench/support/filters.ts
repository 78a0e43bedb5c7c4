import type { Day } from '../../src/market/dates.js';
import type { Market } from '../../src/market/market.js';
import type { Model } from '../../src/models/model.js';
import type { Quote } from '../../src/monitor/listing.js';
import { marketDataOf } from '../../src/monitor/market-data.js';
import { type Filtered, StepFilter } from '../../src/monitor/step-filter.js';

/** What a monitor's own filter makes of each step. */
export function filterSteps(
  model: Model,
  market: Market,
  steps: readonly { day: Day; quotes: readonly Quote[] }[],
): Filtered[] {
  const filter = new StepFilter(model, marketDataOf(market, { bonds: [], cpi: [] }));
  return steps.map(({ day, quotes }) => {
    const filtered = filter.update({ step: day, asOf: day, quotes });
    filter.commit(filtered);
    return filtered;
  });
}
