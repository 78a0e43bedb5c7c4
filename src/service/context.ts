import type { Close, Snapshot } from '../market/events.js';
import type { Config } from './config/load-config.js';
import type { Desk } from './desk.js';
import type { Logger } from './log.js';
import type { Metrics } from './metrics.js';
import type { Outlets } from './outlets.js';
import type { WarmStart } from './warm-up.js';

/** What every part of the running service is handed. */
export interface Context {
  readonly config: Config;
  readonly log: Logger;
  readonly metrics: Metrics;
  readonly outlets: Outlets;
  /** Aborted when the service begins to stop. */
  readonly signal: AbortSignal;
  /** Stops the service with an error. */
  fail(error: unknown): void;
}

export interface SinkStatus {
  readonly depth: number;
  readonly dropped: number;
  readonly failing: boolean;
}

export interface ModeStatus {
  /** Why the readings are not live, as a sentence for the page. */
  readonly trouble?: string;
  readonly cutOff?: boolean;
  readonly lag?: number;
  readonly sinks: Readonly<Record<string, SinkStatus>>;
}

/** How ticks come in and readings go out: through Kafka, or within this process. */
export interface Mode {
  start(starts: readonly WarmStart[]): Promise<void>;
  status(): ModeStatus;
  /** Those of the markets that this process has live. */
  desks(): Desk[];
  /** Puts an event of our own in the stream, like any tick. */
  inject(event: Snapshot | Close): void;
  checkSilence(): Promise<void>;
  /** Drains and checkpoints. */
  stop(): Promise<void>;
}
