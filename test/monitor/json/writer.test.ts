import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writeJson } from '../../../src/monitor/json/writer.js';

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

it('writes bonds with any of their figures, whatever was written for their CUSIP before', () => {
  const figure = fc.oneof(
    fc.double(),
    fc.nat(1e12).map((n) => n / 1e10),
  );
  const bond = fc.record(
    {
      cusip: fc.oneof(
        fc.constantFrom('912828HW3', '912810FD5'),
        fc.string({ unit: 'binary' }),
        fc.string({ size: 'large' }),
      ),
      maturity: fc.constantFrom('2013-04-15', '2028-04-15'),
      indexRatio: figure,
      floorValue: figure,
      floorForward: figure,
      floorSpreadBp: figure,
      floorProbability: figure,
      extrapolated: fc.constant(true),
    },
    { requiredKeys: ['cusip', 'maturity', 'indexRatio'] },
  );
  fc.assert(fc.property(fc.record({ bonds: fc.array(bond, { maxLength: 3 }) }), expectSameData), {
    seed: 3,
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
    items: Array.from({ length: 20_000 }, (_, i) => ({ cusip: `${i}`, values: [[i / 8]] })),
  });
  const bond = { cusip: '912828HW3', maturity: '2013-04-15', indexRatio: 1.035, floorValue: 1 / 3 };
  expectSameData({ bonds: Array(20_000).fill(bond) });
  expectSameData(['é'.repeat(200_000), 1]);
});
