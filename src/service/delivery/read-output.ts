import type { z } from 'zod';
import type { KafkaLogger, KafkaMessage } from '../../transport/kafka/client.js';

/** Anyone may write to a topic, and a stray record must not block those behind it. */
export function readOutput<Schema extends z.ZodType>(
  schema: Schema,
  { value, offset }: KafkaMessage,
  topic: string,
  logger: KafkaLogger,
): z.output<Schema> | undefined {
  try {
    const document: unknown = JSON.parse(String(value));
    schema.parse(document);
    // The document itself, so that fields added by a later release go on too.
    return document as z.output<Schema>;
  } catch {
    logger.warn({ topic, offset }, `skipping a record of ${topic} that is not one of ours`);
    return undefined;
  }
}
