import { InputError, messageOf } from '../../../market/input-error.js';
import type { LogRecord } from '../../../transport/log.js';
import { type FeedSettings, RECORD_KEY } from '../settings.js';
import { SchemaRegistry, type ToJson } from './registry.js';
import { FRAME_LIMITS } from './values.js';

/** A record of a user's topic with its key and value as text, or with the reason why not. */
export interface FeedRecord extends LogRecord {
  readonly fault?: string;
}

export type FrameReader = (records: readonly LogRecord[]) => Promise<readonly FeedRecord[]>;

/** A registry's serialisers put a zero byte and the schema's four-byte id before each message. */
const PREFIX_BYTES = 5;
const SHOWN_BYTES = 200;

/**
 * Gives the step that turns framed records into JSON text, so that the mapping needs no I/O. Other
 * records pass as they are. It rejects while the registry is down, and may then be called again.
 */
export function frameReader(feed: FeedSettings): FrameReader {
  const registry = feed.schemaRegistry && new SchemaRegistry(feed.schemaRegistry);
  const readsKey =
    Object.values(feed.fields).some((path) => path?.[0] === RECORD_KEY) || RECORD_KEY in feed.where;
  const framesOf = ({ key, value }: LogRecord): Buffer[] =>
    [value, readsKey ? key : null].filter(isFramed);

  return async (records) => {
    const ids = new Set(records.flatMap(framesOf).map((frame) => frame.readUInt32BE(1)));
    if (ids.size === 0) return records;
    const decoders = new Map<number, ToJson>();
    for (const id of ids) decoders.set(id, registry ? await decoderFrom(registry, id) : jsonOnly);
    const textOf = (frame: Buffer): string =>
      decoded(frame, decoders.get(frame.readUInt32BE(1)) ?? jsonOnly);

    return records.map((record) => {
      const { key, value } = record;
      try {
        return {
          ...record,
          key: readsKey && isFramed(key) ? textOf(key).replace(/^"(.*)"$/, '$1') : key,
          value: isFramed(value) ? textOf(value) : value,
        };
      } catch (error) {
        const shown = Buffer.from(value ?? '').toString('hex', 0, SHOWN_BYTES);
        return { ...record, value: value && `hex ${shown}`, fault: messageOf(error) };
      }
    });
  };
}

function isFramed(bytes: LogRecord['value']): bytes is Buffer {
  return Buffer.isBuffer(bytes) && bytes.length >= PREFIX_BYTES && bytes[0] === 0;
}

/** A schema that the registry lacks rejects its messages. An outage is thrown, so that they wait. */
async function decoderFrom(registry: SchemaRegistry, id: number): Promise<ToJson> {
  try {
    return await registry.decoderOf(id);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return () => {
      throw error;
    };
  }
}

function jsonOnly(bytes: Buffer): string {
  const text = bytes.toString().trim();
  if (/^[{["]/.test(text) && /["\]}]$/.test(text)) return text;
  throw new InputError('it is not JSON; for Avro or Protobuf, give the feed a schemaRegistry.url');
}

function decoded(frame: Buffer, decode: ToJson): string {
  try {
    if (frame.length > FRAME_LIMITS.messageBytes) {
      throw new InputError(`a message may have ${FRAME_LIMITS.messageBytes} bytes`);
    }
    return decode(frame.subarray(PREFIX_BYTES));
  } catch (error) {
    const id = frame.readUInt32BE(1);
    throw new InputError(
      `it has a schema registry's five-byte prefix, for schema ${id}, but ${error instanceof InputError ? '' : 'does not fit it: '}${messageOf(error).slice(0, 300)}`,
    );
  }
}
