import { setTimeout as sleep } from 'node:timers/promises';
import { type KafkaLogger, rootCause } from './client.js';

const RETRY_PAUSE_MS = 500;

const HOPELESS =
  /AUTHORIZATION|SASL|UNSUPPORTED|TOO_LARGE|INVALID_(?!FETCH)|INCONSISTENT|POLICY|NotImplemented|DoesNotSupport/i;

/** kafkajs reports a connection lost during a login as a failed login, and keeps only its words. */
const LOST_IN_LOGIN =
  /authentication failed: (Closed connection|Connection (error|timeout)|Not connected|Request .* timed out)/;

/** Whether waiting may cure a fault. A refusal of access, or an error in our own code, will stay. */
export function isOutage(error: unknown): boolean {
  const { name, type, message, cause, errors } = Object(error) as Record<string, unknown>;
  if (String(name).includes('SASL')) return LOST_IN_LOGIN.test(String(message));
  const inner: unknown = Array.isArray(errors) ? errors[0] : cause;
  if (inner instanceof Error && inner !== error) return isOutage(inner);
  return String(name).startsWith('KafkaJS') && !HOPELESS.test(`${String(name)} ${String(type)}`);
}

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
