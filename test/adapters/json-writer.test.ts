import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writeJson } from '../../src/adapters/json-writer.js';

const expectSameData = (data) => {
  expect(JSON.parse(writeJson(data))).toEqual(JSON.parse(JSON.stringify(data)));
};

it('writes any plain data so that it reads back as from JSON.stringify', () => {
  const leaf = fc.oneof(
    fc.double(),
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom(undefined, null, true),
    fc.integer(),
  );
  const key = fc.oneof(
    { arbitrary: fc.constantFrom('a', 'years', 'expectedInflationPct'), weight: 20 },
    { arbitrary: fc.string(), weight: 1 },
  );
  fc.assert(fc.property(fc.array(fc.anything({ values: [leaf], key })), expectSameData), {
    seed: 1,
    numRuns: 2_000,
  });
});

it('keeps every digit of rounded figures', () => {
  const figure = fc
    .tuple(fc.integer({ min: -2e14, max: 2e14 }), fc.nat(14))
    .map(([n, cut]) => Math.trunc(n / 10 ** cut) / 1e10);
  fc.assert(fc.property(fc.array(figure, { minLength: 50 }), expectSameData), {
    seed: 2,
    numRuns: 500,
  });
  expect(writeJson({ a: [0, -0.5, 12.25, 9999.9999999999, 1e-10, 100], b: {}, c: [] })).toBe(
    '{"a":[0,-0.5,12.25,9999.9999999999,0.0000000001,100],"b":{},"c":[]}',
  );
});

it('writes what is larger than its buffer', () => {
  expectSameData({
    bonds: Array.from({ length: 20_000 }, (_, i) => ({ cusip: `${i}`, values: [[i / 8]] })),
  });
  expectSameData(['é'.repeat(200_000), 1]);
});
