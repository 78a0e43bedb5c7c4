import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { constants, gzip, unzipSync } from 'node:zlib';
import { Decompress } from 'fzstd';

/** Brokers take batches of about 1 MB, and JSON ticks shrink some twentyfold. */
export const LARGEST_BATCH_BYTES = 64 * 1024 * 1024;

const require = createRequire(import.meta.url);
const snappy = (
  require('kafkajs-snappy') as () => { decompress(block: Buffer): Promise<Buffer> }
)();
const lz4 = require('lz4js') as {
  decompressBlock(from: Buffer, to: Buffer, start: number, length: number, at: number): number;
};

/** A RangeError, because kafkajs would fetch the same batch again for ever after any other. */
function tooLarge(codec: string): RangeError {
  const limit = `${LARGEST_BATCH_BYTES / 2 ** 20} MiB`;
  return new RangeError(`a ${codec} batch holds more than our limit of ${limit}`);
}

/** We write gzip, the one codec that every client reads. It runs off the main thread. */
export function compressGzip(records: Buffer): Promise<Buffer> {
  // With room for all of the result, it comes back to the main thread only once.
  const chunkSize = records.length + constants.Z_MIN_CHUNK;
  return promisify(gzip)(records, { level: constants.Z_BEST_SPEED, chunkSize });
}

export function decompressGzip(batch: Buffer): Buffer {
  try {
    return unzipSync(batch, { maxOutputLength: LARGEST_BATCH_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge('gzip') : error;
  }
}

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Java clients send a list of blocks (Xerial's framing), and librdkafka a single bare one. */
export async function decompressSnappy(batch: Buffer): Promise<Buffer> {
  const blocks: Buffer[] = [];
  if (batch.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    for (let at = XERIAL_HEADER_BYTES; at < batch.length;) {
      const end = at + 4 + batch.readUInt32BE(at);
      blocks.push(batch.subarray(at + 4, end));
      at = end;
    }
  } else {
    blocks.push(batch);
  }
  const size = blocks.reduce((sum, block) => sum + leadingVarint(block), 0);
  if (size > LARGEST_BATCH_BYTES) throw tooLarge('snappy');
  return Buffer.concat(await Promise.all(blocks.map((block) => snappy.decompress(block))));
}

/** A snappy block starts with its full size. */
function leadingVarint(block: Buffer): number {
  let value = 0;
  for (let index = 0; index < Math.min(5, block.length); index++) {
    value += (block[index] & 0x7f) * 128 ** index;
    if (block[index] < 0x80) break;
  }
  return value;
}

const LZ4_MAGIC = 0x184d2204;
const LZ4_FLAGS = { blockChecksums: 0x10, contentSize: 0x08 };
const LZ4_STORED = 0x80000000;

/** Walks the frame here: lz4js's own walk has no bound, and misplaces block checksums. */
export function decompressLz4(batch: Buffer): Buffer {
  if (batch.readUInt32LE(0) !== LZ4_MAGIC) throw new RangeError('an lz4 batch is damaged');
  const flags = batch[4];
  const largestBlock = 4 ** (4 + ((batch[5] >> 4) & 7));
  let output = Buffer.alloc(0);
  let size = 0;
  let at = flags & LZ4_FLAGS.contentSize ? 15 : 7;
  for (let header = batch.readUInt32LE(at); header !== 0; header = batch.readUInt32LE(at)) {
    const length = header % LZ4_STORED;
    at += 4;
    if (output.length < size + largestBlock) {
      output = Buffer.concat([output], 2 * size + largestBlock);
    }
    const end =
      header >= LZ4_STORED
        ? size + batch.copy(output, size, at, at + length)
        : lz4.decompressBlock(batch, output, at, Math.min(length, batch.length - at), size);
    if (!(end <= size + largestBlock)) throw new RangeError('an lz4 batch is damaged');
    size = end;
    if (size > LARGEST_BATCH_BYTES) throw tooLarge('lz4');
    at += length + (flags & LZ4_FLAGS.blockChecksums ? 4 : 0);
  }
  return output.subarray(0, size);
}

export function decompressZstd(batch: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size += block.length;
    if (size > LARGEST_BATCH_BYTES) throw tooLarge('zstd');
    blocks.push(block);
  }).push(batch, true);
  return Buffer.concat(blocks);
}
