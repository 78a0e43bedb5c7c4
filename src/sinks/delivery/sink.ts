import type { Output } from '../../monitor/output.js';

/** Somewhere outside the process that readings or alerts go. */
export interface Sink {
  /** Rejects when a retry is due. Sending the same outputs again is safe. */
  send(outputs: readonly Output[]): Promise<void>;
  /** Whether `send` would do anything with it. */
  wants(output: Output): boolean;
  /** Of a monitor's provisional readings in the same slot, only the last matters. */
  slotOf?(time: number): number;
  /** Stops timers and abandons requests under way. */
  close(): void;
}

export interface SinkOptions {
  /** Told of trouble that no retry can mend. The text holds no secret. */
  readonly warn: (message: string) => void;
  readonly now?: () => number;
}
