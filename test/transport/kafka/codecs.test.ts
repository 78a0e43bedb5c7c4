import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import lz4 from 'lz4js';
import { expect, test } from 'vitest';
import {
  decompressGzip,
  decompressLz4,
  decompressSnappy,
  decompressZstd,
  LARGEST_BATCH_BYTES,
} from '../../../src/transport/kafka/codecs.js';

// Batches from a real client, in every codec, are read in kafka.service.test.ts.
const snappy = createRequire(import.meta.url)('kafkajs-snappy')();
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const LIMIT = /more than our limit of 64 MiB/;

test("snappy: Java's list of blocks is joined", async () => {
  const parts = [hex('82534e4150505900 00000001 00000001')];
  for (const text of ['first block, ', 'second block']) {
    const block = await snappy.compress({ buffer: Buffer.from(text) });
    parts.push(Buffer.from([0, 0, 0, block.length]), block);
  }
  expect(String(await decompressSnappy(Buffer.concat(parts)))).toBe('first block, second block');
});

test('lz4: a frame with block checksums, a stated size and a stored block', () => {
  const header = '04224d18 78 40 0c00000000000000 00';
  const packed = '08000000 26 6162 0200 20 6364 aaaaaaaa';
  const stored = '02000080 6566 bbbbbbbb';
  expect(String(decompressLz4(hex(`${header} ${packed} ${stored} 00000000`)))).toBe(
    'ababababababcdef',
  );
  expect(() => decompressLz4(hex(`${header} ${packed}`))).toThrow(RangeError);
});

test('a batch that unpacks past the limit is refused in every codec', async () => {
  const zeros = Buffer.alloc(LARGEST_BATCH_BYTES + 1);
  expect(() => decompressGzip(gzipSync(zeros, { level: 1 }))).toThrow(LIMIT);
  expect(() => decompressLz4(Buffer.from(lz4.compress(zeros)))).toThrow(LIMIT);
  await expect(decompressSnappy(hex('ffffffff0f'))).rejects.toThrow(LIMIT);

  // Each of these blocks stands for 128 KiB of one byte.
  const zstd = (blocks) => hex(`28b52ffd 00 38 ${'020010 61'.repeat(blocks - 1)} 030010 61`);
  expect(decompressZstd(zstd(2)).equals(Buffer.alloc(2 ** 18, 'a'))).toBe(true);
  expect(() => decompressZstd(zstd(513))).toThrow(LIMIT);
});
