import { identity, type OperatorFunction, pipe } from 'rxjs';
import type { Input } from '../market/events.js';
import type { Markets } from '../market/market.js';
import type { AlertEngine } from '../monitor/alerts/alert-engine.js';
import type { MarketWatch } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import { decode } from './decode.js';
import { raiseAlerts } from './raise-alerts.js';
import { watch } from './watch.js';

export interface PipelineParts {
  readonly markets: Markets;
  /** By market. The pipeline keeps no state of its own: it is all here and in the alert engine. */
  readonly watches: ReadonlyMap<string, MarketWatch>;
  readonly alerts?: AlertEngine;
}

/** The path of a tick, for live data, replay and tests alike. Synchronous, with no I/O and no clock. */
export function pipeline({
  markets,
  watches,
  alerts,
}: PipelineParts): OperatorFunction<Input, Output> {
  return pipe(decode(markets), watch(watches), alerts ? raiseAlerts(alerts) : identity);
}
