import { createRequire } from 'node:module';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import '../../../src/transport/kafka/patches.js';
import { crc32c } from '../../../src/transport/kafka/crc32c.js';
import { encodeProduce } from '../../../src/transport/kafka/produce-request.js';

const stockRequest = createRequire(import.meta.url)(
  'kafkajs/src/protocol/requests/produce/v7/request.js',
);
const GZIP = 1;
const NOW = 1_227_296_703_120;
afterEach(() => void vi.useRealTimers());

const bytes = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.uint8Array().map((array) => Buffer.from(array)),
  // Either side of each change in the width of a length, and more than the buffer first holds.
  fc.constantFrom(63, 64, 8_191, 8_192, 70_000).map((length) => 'x'.repeat(length)),
);
const message = fc.record(
  {
    key: fc.option(bytes),
    value: fc.option(bytes),
    headers: fc.dictionary(fc.string(), fc.oneof(bytes, fc.array(bytes, { maxLength: 2 })), {
      maxKeys: 2,
    }),
  },
  { requiredKeys: ['value'] },
);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const partitions = some(fc.record({ partition: fc.nat(999), messages: some(message) }));
const topics = some(fc.record({ topic: fc.stringMatching(/^[\w.-]{1,20}$/), partitions }));

async function expectSameBytes(topicData, asked = 0, used = asked) {
  vi.useFakeTimers({ now: NOW, toFake: ['Date'] });
  const request = { acks: -1, timeout: 30_000, topicData };
  const { buffer } = await stockRequest({ ...request, compression: used }).encode();
  expect((await encodeProduce({ ...request, compression: asked }, NOW)).equals(buffer)).toBe(true);
}

it("writes the very bytes that kafkajs's own encoder does", () =>
  fc.assert(
    fc.asyncProperty(topics, (topicData) => expectSameBytes(topicData)),
    { seed: 1, numRuns: 60 },
  ));

const numbered = (length) => {
  const messages = Array.from({ length }, (_, i) => ({ key: 'us', value: `é${i}` }));
  return [
    {
      topic: 'ticks',
      partitions: [0, 1].map((partition) => ({ partition, messages: messages.slice(partition) })),
    },
  ];
};

it.each([0, GZIP])('numbers a thousand records as kafkajs does, in codec %d', (codec) =>
  expectSameBytes(numbered(1_000), codec),
);

it('does not compress a small batch', () => expectSameBytes(numbered(3), GZIP, 0));

it('leaves one request alone while it writes the next', async () => {
  const encode = (value) => {
    const partitions = [{ partition: 0, messages: [{ value }] }];
    return encodeProduce({ acks: 1, timeout: 1, topicData: [{ topic: 't', partitions }] }, NOW);
  };
  expect((await Promise.all([encode('first'), encode('other')]))[0].includes('first')).toBe(true);
});

it('gives the check values of CRC-32C', () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  expect(crc32c(Buffer.alloc(32))).toBe(0x8a9136aa);
});
