import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createMarkets } from '../../../src/market/market.js';
import { createMapping } from '../../../src/sources/feeds/mapping.js';
import { frameReader } from '../../../src/sources/feeds/registry/frames.js';
import { foreignRecord } from '../../../src/sources/feeds/relay.js';
import { feedSchema } from '../../../src/sources/feeds/settings.js';
import { FRAMED, FRAMED_FEED, startRegistry } from '../../support/registry.js';

const registry = await startRegistry();
afterAll(() => registry.close());

/** Gives each message's outcomes as lines of text. */
function readerOf(changes = {}) {
  const feed = feedSchema.parse({
    topic: 'desk',
    ...FRAMED_FEED,
    schemaRegistry: registry.settings,
    ...changes,
  });
  const [unframe, map] = [frameReader(feed), createMapping(feed, createMarkets())];
  return async (value, key = null) => {
    const [record] = await unframe([{ offset: 0, time: Date.UTC(2026, 2, 25), key, value }]);
    return map(foreignRecord(record, 'desk[0]')).map(({ type, tick, reason }) =>
      tick
        ? `${new Date(tick.time).toISOString()} ${tick.instrument.id} ${tick.value}`
        : (reason ?? type),
    );
  };
}

const QUOTES = [
  '2026-03-24T14:00:00.250Z inflation-swap:5y 2.43',
  '2026-03-24T14:00:00.250Z inflation-swap:1y -0.125',
  expect.stringContaining('inflation-swap:2y: needs px'),
  '2026-03-24T14:00:00.250Z cpi:2026-02 326.785',
];

let lastId = 100;
function framed(answer, bytes) {
  registry.answers[`/schemas/ids/${++lastId}`] = answer;
  return Buffer.concat([Buffer.from([0, 0, 0, 0, lastId]), Buffer.from(bytes)]);
}
const avro = (schema, bytes) => framed({ schema: JSON.stringify(schema) }, bytes);

describe.each(Object.entries(FRAMED))("%s from Confluent's serialiser", (_, message) => {
  test('gives its quotes, and one with no price is not 0', async () => {
    expect(await readerOf()(message)).toEqual(QUOTES);
  });

  test('may be timed in nanoseconds', async () => {
    const fields = { ...FRAMED_FEED.fields, time: 'nanos' };
    expect(await readerOf({ fields, time: { format: 'epoch-ns' } })(message)).toEqual(QUOTES);
  });

  test('when damaged gives quotes or a rejection, and never throws', async () => {
    const read = readerOf();
    const edit = fc.tuple(
      fc.integer({ min: 5, max: message.length }),
      fc.nat(4),
      fc.uint8Array({ maxLength: 6 }),
    );
    const property = fc.asyncProperty(
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async (edits) => {
        const damaged = edits.reduce(
          (bytes, [at, cut, added]) =>
            Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]),
          message,
        );
        const ticks = (await read(damaged)).filter((line) => /^\d{4}-/.test(line));
        expect(ticks.filter((line) => !Number.isFinite(Number(line.split(' ')[2])))).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 2026, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
});

test('with no registry, framed JSON is read, and Avro names the setting that it needs', async () => {
  const read = readerOf({ schemaRegistry: undefined });
  expect(await read(FRAMED.JSON)).toEqual(QUOTES);
  expect(await read(FRAMED.Avro)).toEqual([
    expect.stringMatching(/five-byte prefix, for schema 2.*schemaRegistry.url/),
  ]);
});

test('a framed key may be the symbol', async () => {
  const read = readerOf({
    where: {},
    each: undefined,
    fields: { symbol: '$key', time: '$timestamp', value: 'px' },
  });
  const key = avro('string', [14, ...Buffer.from('USSWIT5')]);
  expect(await read(Buffer.from('{"px": 2.5}'), key)).toEqual([
    '2026-03-25T00:00:00.000Z inflation-swap:5y 2.5',
  ]);
});

test('a schema is asked for once', async () => {
  const read = readerOf();
  await read(FRAMED.Avro);
  const asked = registry.requests.length;
  await read(FRAMED.Avro);
  expect(registry.requests).toHaveLength(asked);
});

test('a schema that the registry lacks loses its message, but a fault of ours or its own loses none', async () => {
  expect(await readerOf()(Buffer.from([0, 0, 0, 0, 99, 1]))).toEqual([
    expect.stringContaining('has no schemas/ids/99'),
  ]);
  const withSettings = (changes) =>
    readerOf({ schemaRegistry: { ...registry.settings, ...changes } })(FRAMED.Avro);
  await expect(withSettings({ password: 'wrong' })).rejects.toThrow('HTTP 401; check its login');
  await expect(withSettings({ url: `${registry.settings.url}/wrong` })).rejects.toThrow(
    'HTTP 404; check its url',
  );

  const read = readerOf();
  registry.status = 503;
  await expect(read(FRAMED.Avro)).rejects.toThrow('HTTP 503');
  registry.status = 200;
  expect(await read(FRAMED.Avro)).toEqual(QUOTES);
});

const BILLIONS = [0xfe, 0xff, 0xff, 0xff, 0x7f];
const NESTED = { type: 'record', name: 'Node', fields: [{ name: 'next', type: ['null', 'Node'] }] };
const PROTO_NESTED = {
  schemaType: 'PROTOBUF',
  schema: 'syntax = "proto3"; message Node { Node next = 1; }',
};
const protoNested = (depth) =>
  depth === 0 ? [] : [10, 2 * (depth - 1), ...protoNested(depth - 1)];

test.each([
  ['may hold 200000 values', () => avro({ type: 'array', items: 'null' }, BILLIONS)],
  ['is cut short', () => avro({ type: 'array', items: 'double' }, BILLIONS)],
  ['nested 16 deep', () => avro(NESTED, Array(5_000).fill(2))],
  ['nested 16 deep', () => framed(PROTO_NESTED, [0, ...protoNested(40)])],
  ['bytes left over', () => avro('int', [2, 2])],
  ['may have 1000000 bytes', () => avro('bytes', Buffer.alloc(1e6))],
  [
    'a decimal may have 32 bytes',
    () => avro({ type: 'bytes', logicalType: 'decimal', precision: 9 }, [80, ...Buffer.alloc(40)]),
  ],
  ['a schema may have 1000000 bytes', () => avro({ type: 'int', doc: 'x'.repeat(1e6) }, [2])],
  ['the schema cannot be used', () => avro('no-such-type', [2])],
  ['a message that its schema lacks', () => framed(PROTO_NESTED, [2, 8])],
])('a message past a limit is rejected: %s', async (cause, message) => {
  expect(await readerOf()(message())).toEqual([expect.stringContaining(cause)]);
});
