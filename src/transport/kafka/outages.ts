import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaLogger } from './client.js';
import { isOutage, rootCause } from './faults.js';

const RETRY_PAUSE_MS = 500;

/** Repeats work for as long as Kafka is out. Rejects on any other fault, or once aborted. */
export async function throughOutages<Result>(
  work: () => Promise<Result>,
  logger: KafkaLogger,
  signal: AbortSignal,
): Promise<Result> {
  for (;;) {
    signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      if (signal.aborted || !isOutage(error)) throw error;
      logger.warn({ error: rootCause(error).message }, 'waiting for Kafka');
      await sleep(RETRY_PAUSE_MS, undefined, { signal });
    }
  }
}
