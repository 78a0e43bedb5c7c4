import type { z } from 'zod';
import type { AnnuityMessage } from '../../analysis/annuity/figures.js';
import type { Output } from '../../monitor/output.js';
import type { Claim, LogRecord } from '../../transport/log.js';

/** Somewhere that readings or alerts go from the log. */
export interface Sink {
  /** How many times it has refused outputs for good. */
  readonly refused: number;
  /** Rejects when a retry is due. Sending the same outputs again is safe. */
  send(outputs: readonly Output[]): Promise<void>;
  /** Stops timers and abandons requests under way. */
  close(): void;
}

export interface SinkOptions {
  /** Told of trouble that no retry can mend. The text holds no secret. */
  readonly warn: (message: string) => void;
  readonly now?: () => number;
}

export interface SinkStatus {
  /** Records of the log that it has yet to take. */
  readonly depth: number;
  readonly dropped: number;
  readonly failing: boolean;
}

/** What sinks tell the service. */
export interface SinkEvents {
  warn(fields: object, message: string): void;
  annuity(message: AnnuityMessage): void;
  /** Of a fault that no retry can mend. */
  fail(error: unknown): void;
}

/**
 * The message in a record, or none. Anyone may write to a topic, and a bad record must not block
 * it.
 */
export function messagesIn<Schema extends z.ZodType>(
  schema: Schema,
  { value, offset }: LogRecord,
  { name }: Pick<Claim, 'name'>,
  events: Pick<SinkEvents, 'warn'>,
): z.output<Schema>[] {
  try {
    const document: unknown = JSON.parse(String(value));
    schema.parse(document);
    // The document itself, so that fields added by a later release go on too.
    return [document as z.output<Schema>];
  } catch {
    events.warn({ place: `${name}@${offset}` }, `skipping a record of ${name} that is not ours`);
    return [];
  }
}

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}
