import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeRecord, encodeEvent } from '../../src/market/decode.js';
import { parseInstrument } from '../../src/market/instrument.js';
import { day, markets } from '../support/monitors.js';

const good = {
  time: '2008-11-21T19:45:03.120Z',
  market: 'us',
  instrument: 'real-zero:5y',
  value: 3.62,
};
const decodeText = (text, receivedAt?) =>
  decodeRecord({ type: 'record', text, place: 'feed:7', receivedAt }, markets);
const decode = (record, receivedAt?) => decodeText(JSON.stringify(record), receivedAt);
const tickOf = (changes) => decode({ ...good, ...changes })[0].ticks[0];

describe('a tick', () => {
  it.each([
    ['2008-11-21T14:45:03.120-05:00', 'us', '2008-11-21T19:45:03.120Z'],
    [1227296703120, 'us', '2008-11-21T19:45:03.120Z'],
    ['2008-11-21', 'us', '2008-11-21T22:00:00.000Z'],
    ['2008-03-10', 'us', '2008-03-10T21:00:00.000Z'],
    ['2008-07-01', 'euro', '2008-07-01T15:30:00.000Z'],
  ])('timed %s in %s is at %s', (time, market, expected) => {
    expect(new Date(tickOf({ time, market }).time).toISOString()).toBe(expected);
  });

  it('takes the middle of bid and ask, and prices in 32nds', () => {
    expect(tickOf({ value: undefined, bid: 3.5, ask: 3.75 }).value).toBe(3.625);
    expect(tickOf({ value: undefined, bid: 0.02, ask: 0 }).value).toBe(0.01);
    const floor = { instrument: 'inflation-floor:1y:-1', value: undefined, bid: 0, ask: 3 };
    expect(tickOf(floor).value).toBe(1.5);
    const instrument = 'bond-price:912828HW3';
    expect(
      ['99-16', '99-16+', '99-162'].map((value) => tickOf({ instrument, value }).value),
    ).toEqual([99.5, 99.515625, 99.5078125]);
  });

  it.each([
    ['nominal-zero:12m', 'nominal-zero:1y'],
    ['Nominal-Zero:0.25Y', 'nominal-zero:3m'],
    ['inflation-floor:5y:-1.0', 'inflation-floor:5y:-1'],
    ['survey:48m1y', 'survey:4y1y'],
    ['survey:10y', 'survey:10y'],
    ['bond-yield:912828hw3', 'bond-yield:912828HW3'],
  ])('named %s is %s', (name, id) => expect(parseInstrument(name).id).toBe(id));

  it.each([
    [{ time: '2008-11-21T14:45:03' }, /time is .* with an offset/],
    [{ time: '2008-02-30T14:45:03Z' }, /time is/],
    [{ time: 1227296703 }, /epoch milliseconds/],
    [{ value: '3,62' }, /real-zero:5y: "3,62" is not a number/],
    [{ value: 362 }, /362 is outside/],
    [{ value: null }, /needs a value/],
    [{ value: undefined, bid: 3, action: 'correct' }, /both bid and ask/],
    [{ value: undefined, bid: 0, ask: 2.1 }, /empty side/],
    [{ market: 'mars' }, /market is "mars"; expected us or euro/],
    [{ instrument: 'real-zero:5' }, /should look like real-zero:5y/],
    [{ instrument: 'gold' }, /unknown instrument "gold"/],
    [{ instrument: 'cpi:2008-13' }, /should look like cpi:2008-10/],
    [{ instrument: 'bond-price:912828HW3', value: 0 }, /outside/],
    [{ instrument: 'bond-price:912828HW3', value: '99-32' }, /not a number/],
  ])('with %j is refused with its place and cause', (changes, reason) => {
    expect(decode({ ...good, ...changes })).toMatchObject([
      {
        type: 'unreadable',
        code: 'malformed',
        place: 'feed:7',
        reason: expect.stringMatching(reason),
      },
    ]);
  });

  it('may be dated five minutes after its record, and no more', () => {
    const time = Date.parse(good.time);
    expect(decode(good, time - 300_000)[0].type).toBe('snapshot');
    expect(decode(good, time - 300_001)[0].code).toBe('future');
    expect(decode({ market: 'us', close: '2008-11-21' }, time)[0].code).toBe('future');
  });
});

describe('a snapshot', () => {
  it('keeps its good ticks, market by market, and names the bad one', () => {
    expect(
      decode([good, { ...good, value: 'x' }, { ...good, market: 'euro' }, good]),
    ).toMatchObject([
      { type: 'snapshot', market: 'us', ticks: [{ value: 3.62 }, { value: 3.62 }] },
      { type: 'unreadable', place: 'feed:7, tick 2' },
      { type: 'snapshot', market: 'euro' },
    ]);
  });

  it('and a close survive encoding', () => {
    const close = { market: 'us', close: '2008-11-21' };
    expect(decode(close)).toMatchObject([{ type: 'close', day: day('2008-11-21') }]);
    for (const record of [good, [good, good], close]) {
      expect(JSON.parse(encodeEvent(decode(record)[0]))).toEqual(record);
    }
  });
});

it.each([
  ['length', `"${'x'.repeat(1_000_000)}"`, /1000000 characters/],
  ['nesting', '['.repeat(400_000) + ']'.repeat(400_000), /nested 16 deep/],
  ['ticks', JSON.stringify(Array(5_001).fill(good)), /5000 ticks/],
])('refuses a record past the limit on %s', (_, text, reason) => {
  expect(decodeText(text)).toMatchObject([
    { code: 'limit', reason: expect.stringMatching(reason) },
  ]);
});

it('never throws, and never lets through what is not finite', () => {
  const text = JSON.stringify(good);
  const field = fc.constantFrom(...Object.keys(good), 'close', 'bid', 'ask', '__proto__');
  const records = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.json(),
    fc
      .tuple(field, fc.jsonValue())
      .map(([key, value]) => JSON.stringify({ ...good, [key]: value })),
    fc
      .tuple(fc.nat(text.length), fc.nat(3), fc.stringMatching(/^[-+:.e0-9"ymT]{0,6}$/))
      .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut)),
  );
  fc.assert(
    fc.property(records, (record) => {
      for (const event of decodeText(record, Date.UTC(2026, 0))) {
        if (event.type === 'unreadable') expect(event.reason).not.toBe('');
        for (const { time, value } of event.ticks ?? [])
          expect(Number.isFinite(time + value)).toBe(true);
      }
    }),
    { seed: 6, numRuns: 20_000 },
  );
});
