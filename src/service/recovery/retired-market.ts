import { BUILT_IN_MARKETS, Market } from '../../market/market.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import { MarketAlerts } from '../../monitor/alerts/market-alerts.js';
import { encodeCheckpoint, readCheckpoint } from '../../monitor/checkpoint.js';
import type { CheckpointWrite } from '../../transport/log.js';

/** A market whose last monitor has left the configuration while alerts were firing. */
export interface RetiredMarket {
  readonly resolutions: readonly Alert[];
  /** Its checkpoint as it was, but with nothing firing. */
  pendingWrite(unsent: readonly Alert[]): CheckpointWrite;
}

/** Undefined if it has no alert to resolve or to send. */
export function retire(market: string, stored: string | undefined): RetiredMarket | undefined {
  const checkpoint = readCheckpoint(stored, market);
  if (!checkpoint) return undefined;
  // With no rules, the market's hours are never asked for.
  const terms = BUILT_IN_MARKETS.us;
  const alerts = new MarketAlerts({ market: new Market(market, terms), monitors: [], rules: [] });
  alerts.restore({ ...checkpoint.state, rules: alerts.save().rules });
  const resolutions = [...(checkpoint.unsent ?? []), ...alerts.goLive()];
  if (resolutions.length === 0) return undefined;
  const state = { ...checkpoint.state, ...alerts.save() };
  return {
    resolutions,
    pendingWrite: (waiting) => {
      const unsent = waiting.filter((alert) => alert.market === market);
      return {
        market,
        checkpoint: encodeCheckpoint({ ...checkpoint, state, unsent }),
        entries: [],
      };
    },
  };
}
