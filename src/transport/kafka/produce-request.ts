import type { Message } from 'kafkajs';
import { compressGzip } from './codecs.js';
import { crc32c } from './crc32c.js';

export interface ProduceRequest {
  readonly acks: number;
  readonly timeout: number;
  readonly compression?: number;
  readonly producerId?: number | string;
  readonly transactionalId?: string | null;
  readonly topicData: readonly {
    readonly topic: string;
    readonly partitions: readonly { partition: number; messages: readonly Message[] }[];
  }[];
}

interface Records {
  readonly bytes: Buffer;
  readonly codec: number;
  readonly count: number;
}

type Bytes = Buffer | string | null | undefined;

const NONE = -1;
const GZIP = 1;
/** In bytes. A tick or two would hardly shrink, and unzipping them costs more than parsing. */
const SMALLEST_COMPRESSED = 1_024;
const BATCH_FORMAT = 2;

/** Reused, and grown to the largest request so far. */
let out = Buffer.allocUnsafeSlow(1 << 16);
let at = 0;

/** Whether a request is of our own kind. Any other, such as an idempotent one, is left to kafkajs. */
export function canEncode(request: ProduceRequest): boolean {
  const { transactionalId, producerId = NONE, compression = 0, topicData } = request;
  const isDated = topicData.some(({ partitions }) =>
    partitions.some(({ messages }) => messages.some(({ timestamp }) => timestamp !== undefined)),
  );
  return !transactionalId && Number(producerId) === NONE && compression <= GZIP && !isDated;
}

/** The body of a Produce request, versions 3 to 7, with its records dated `now`. */
export async function encodeProduce(request: ProduceRequest, now: number): Promise<Buffer> {
  const { acks, timeout, topicData, compression = 0 } = request;
  const packed = await Promise.all(
    topicData.flatMap(({ partitions }) =>
      partitions.map(async ({ messages }) => {
        const records = written(() => messages.forEach(record));
        const codec = records.length < SMALLEST_COMPRESSED ? 0 : compression;
        const bytes = codec === GZIP ? await compressGzip(records) : records;
        return { bytes, codec, count: messages.length };
      }),
    ),
  );
  let next = 0;
  return written(() => {
    int16(NONE); // transactional id
    int16(acks);
    int32(timeout);
    int32(topicData.length);
    for (const { topic, partitions } of topicData) {
      int16(Buffer.byteLength(topic));
      raw(topic, Buffer.byteLength(topic));
      int32(partitions.length);
      for (const { partition } of partitions) {
        int32(partition);
        sized(() => batch(packed[next++], now));
      }
    }
  });
}

function written(write: () => void): Buffer {
  at = 0;
  write();
  return Buffer.from(out.subarray(0, at));
}

function batch({ bytes, codec, count }: Records, now: number): void {
  int64(0); // first offset, which the broker assigns
  sized(() => {
    int32(0); // leader epoch
    room(1).writeInt8(BATCH_FORMAT, at++);
    int32(0); // checksum
    const start = at;
    int16(codec); // attributes
    int32(count - 1);
    int64(now); // first time
    int64(now); // last time
    int64(NONE); // producer id
    int16(0); // producer epoch
    int32(0); // first sequence
    int32(count);
    raw(bytes, bytes.length);
    out.writeUInt32BE(crc32c(out.subarray(start, at)), start - 4);
  });
}

function record({ key, value, headers }: Message, index: number): void {
  const pairs = Object.entries(headers ?? {}).flatMap(([name, values]) =>
    [values].flat().map((one) => [name, one]),
  );
  const [keyLength, valueLength] = [lengthOf(key), lengthOf(value)];
  let size = 2 + varintSize(index) + fieldSize(keyLength) + fieldSize(valueLength);
  size += varintSize(pairs.length);
  for (const pair of pairs) for (const part of pair) size += fieldSize(lengthOf(part));

  varint(size);
  int16(0); // attributes, and time since the batch's first
  varint(index);
  field(key, keyLength);
  field(value, valueLength);
  varint(pairs.length);
  for (const pair of pairs) for (const part of pair) field(part, lengthOf(part));
}

function lengthOf(bytes: Bytes): number {
  return bytes === null || bytes === undefined ? NONE : Buffer.byteLength(bytes);
}

const fieldSize = (length: number): number => varintSize(length) + Math.max(0, length);
const zigzag = (value: number): number => (value << 1) ^ (value >> 31);
const varintSize = (value: number): number => Math.ceil((32 - Math.clz32(zigzag(value) | 1)) / 7);

function field(bytes: Bytes, length: number): void {
  varint(length);
  if (bytes) raw(bytes, length);
}

function raw(bytes: Buffer | string, length: number): void {
  room(length);
  if (typeof bytes !== 'string') bytes.copy(out, at);
  // As many bytes as characters means ASCII, which is quicker to write.
  else out.write(bytes, at, length === bytes.length ? 'latin1' : 'utf8');
  at += length;
}

function varint(value: number): void {
  room(5);
  let rest = zigzag(value);
  for (; rest > 127; rest >>>= 7) out[at++] = (rest & 127) | 128;
  out[at++] = rest;
}

/** Writes something after its own length. */
function sized(write: () => void): void {
  int32(0);
  const start = at;
  write();
  out.writeInt32BE(at - start, start - 4);
}

const int16 = (value: number): void => void (at = room(2).writeInt16BE(value, at));
const int32 = (value: number): void => void (at = room(4).writeInt32BE(value, at));
const int64 = (value: number): void => void (at = room(8).writeBigInt64BE(BigInt(value), at));

function room(bytes: number): Buffer {
  if (at + bytes > out.length) out = Buffer.concat([out.subarray(0, at)], 2 * (at + bytes));
  return out;
}
