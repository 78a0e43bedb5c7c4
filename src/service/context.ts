import type { Log } from '../transport/log.js';
import type { Config } from './config/load-config.js';
import type { LiveView } from './live-view.js';
import type { Logger } from './logger.js';
import type { Metrics } from './metrics.js';

/** What every part of the running service is handed. */
export interface Context {
  readonly config: Config;
  readonly log: Log;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly view: LiveView;
  /** Aborted when the service begins to stop. */
  readonly signal: AbortSignal;
}
