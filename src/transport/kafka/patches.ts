// kafkajs is unmaintained, so importing this file changes it in place. docs/kafka.md lists each
// change with the test or benchmark that justifies it.
import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';
import {
  type AbortedTransaction,
  type FetchedRecord,
  hideAborted,
} from './aborted-transactions.js';
import {
  compressGzip,
  decompressGzip,
  decompressLz4,
  decompressSnappy,
  decompressZstd,
} from './codecs.js';
import { canEncode, encodeProduce, type ProduceRequest } from './produce-request.js';

const PATCHED_VERSION = '2.2.4';

const require = createRequire(import.meta.url);
const { version } = require('kafkajs/package.json') as { version: string };
if (version !== PATCHED_VERSION) {
  throw new Error(`kafkajs ${version} is installed, but our patches are for ${PATCHED_VERSION}`);
}

const { CompressionCodecs, CompressionTypes } = kafkajs;

// It reads only gzip, and that with no limit on the size.
CompressionCodecs[CompressionTypes.GZIP] = () => ({
  compress: ({ buffer }: { buffer: Buffer }) => compressGzip(buffer),
  decompress: decompressGzip,
});
CompressionCodecs[CompressionTypes.Snappy] = () => ({ decompress: decompressSnappy });
CompressionCodecs[CompressionTypes.LZ4] = () => ({ decompress: decompressLz4 });
CompressionCodecs[CompressionTypes.ZSTD] = () => ({ decompress: decompressZstd });

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// Each connection re-arms a 1 ms timer for ever, even with nothing queued. Queueing a request
// arms it anyway, so an empty queue can do without.
const { prototype: requestQueue } = require('kafkajs/src/network/requestQueue/index.js') as {
  prototype: RequestQueue;
};
const scheduleCheck = requestQueue.scheduleCheckPendingRequests;
requestQueue.scheduleCheckPendingRequests = function (): void {
  if (this.pending.length > 0) scheduleCheck.call(this);
};

type ProduceProtocol = (request: ProduceRequest) => { request: { encode(): Promise<unknown> } };

// It copies each record ten times on its way into a request, and sums it a byte at a time.
// Versions 3 to 7 share the layout that we write.
const produce = require('kafkajs/src/protocol/requests/produce/index.js') as {
  protocol: (choice: { version: number }) => ProduceProtocol;
};
const stockProduce = produce.protocol;
produce.protocol = (choice) => (request) => {
  const exchange = stockProduce(choice)(request);
  if (choice.version >= 3 && choice.version <= 7 && canEncode(request)) {
    exchange.request.encode = async () => {
      const buffer = await encodeProduce(request, Date.now());
      return { buf: buffer, buffer };
    };
  }
  return exchange;
};

interface Fetched {
  readonly responses: {
    partitions: { messages: FetchedRecord[]; abortedTransactions?: AbortedTransaction[] }[];
  }[];
}

// Its own filter lets aborted records through when two producers' transactions overlap.
const { prototype: broker } = require('kafkajs/src/broker/index.js') as {
  prototype: { fetch: (this: unknown, request: unknown) => Promise<Fetched> };
};
const stockFetch = broker.fetch;
broker.fetch = async function (request): Promise<Fetched> {
  const fetched = await stockFetch.call(this, request);
  for (const partition of fetched.responses.flatMap(({ partitions }) => partitions)) {
    if (!partition.abortedTransactions?.length) continue;
    hideAborted(partition.messages, partition.abortedTransactions);
    partition.abortedTransactions = [];
  }
  return fetched;
};

type BatchDecoder = (bytes: unknown) => Promise<{
  readonly firstOffset: string;
  readonly lastOffsetDelta: number;
  readonly records: FetchedRecord[];
}>;

// It moves on only by the records that it finds, so it would fetch a batch that compaction has
// emptied for ever. A control record now stands at the end of such a batch. The module is a bare
// function, which kafkajs loads at its first fetch.
const decoderPath = require.resolve('kafkajs/src/protocol/recordBatch/v0/decoder.js');
const stockDecoder = require(decoderPath) as BatchDecoder;
const decodeBatch: BatchDecoder = async (bytes) => {
  const batch = await stockDecoder(bytes);
  const offset = String(Number(batch.firstOffset) + batch.lastOffsetDelta);
  if (batch.records.at(-1)?.offset !== offset)
    batch.records.push({ offset, isControlRecord: true });
  return batch;
};
(require.cache[decoderPath] as NodeJS.Module).exports = decodeBatch;
