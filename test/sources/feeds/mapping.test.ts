import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createMapping } from '../../../src/sources/feeds/mapping.js';
import { createRelay } from '../../../src/sources/feeds/relay.js';
import { feedSchema, feedsSchema } from '../../../src/sources/feeds/settings.js';
import { kafkaSettingsSchema } from '../../../src/transport/kafka/settings.js';
import { validated } from '../../../src/market/input-error.js';
import { createMarkets } from '../../../src/market/market.js';

const markets = createMarkets();
const base = {
  topic: 'desk',
  market: 'us',
  fields: { symbol: 's', time: 't', value: 'v' },
  symbols: { 'USSWIT5 Curncy': 'inflation-swap:5y' },
};
const quote = { s: 'USSWIT5 Curncy', t: '2008-11-21T19:45:03.120Z', v: 1.25 };
const feedWith = (changes) => validated(feedSchema, { ...base, ...changes }, 'feed');

/** Each outcome as a line of text. */
function read(changes, message, timestamp = 1227296703000) {
  const text = typeof message === 'string' ? message : JSON.stringify(message);
  const record = { key: 'USSWIT5 Curncy', text, timestamp, place: 'desk[0]@7' };
  return createMapping(
    feedWith(changes),
    markets,
  )(record).map((mapped) => {
    if (mapped.type === 'unreadable') return `${mapped.place}: ${mapped.reason}`;
    if (mapped.type !== 'tick') return mapped.type;
    const { time, instrument, value } = mapped.tick;
    return `${new Date(time).toISOString()} ${mapped.market} ${instrument.id} ${value}`;
  });
}

describe('times', () => {
  const NY = 'America/New_York';
  test.each([
    [{}, '2008-11-21T14:45:03.120456-05:00', '2008-11-21T19:45:03.120Z'],
    [{}, '2008-11-22 01:15+0530', '2008-11-21T19:45:00.000Z'],
    [{}, '2008-11-21', '2008-11-21T22:00:00.000Z'],
    [{ zone: NY }, '2008-11-21T14:45:03.1', '2008-11-21T19:45:03.100Z'],
    [{ zone: NY }, '2008-07-21T14:45:03', '2008-07-21T18:45:03.000Z'],
    [{ zone: NY }, '2008-07-21T14:45:03Z', '2008-07-21T14:45:03.000Z'],
    [{ format: 'epoch-s' }, 1227296703.001, '2008-11-21T19:45:03.001Z'],
    [{ format: 'epoch-ms' }, '1227296703120', '2008-11-21T19:45:03.120Z'],
    [{ format: 'epoch-us' }, 1227296703120999, '2008-11-21T19:45:03.120Z'],
    [{ format: 'epoch-ns' }, '1227296703120000000', '2008-11-21T19:45:03.120Z'],
    [{ format: 'YYYYMMDD-HH:mm:ss.SSS', zone: 'UTC' }, '20081121-19:45:03.120', quote.t],
    [{ format: 'DD.MM.YYYY HH:mm', zone: 'Europe/Berlin' }, '03.07.2008 12:00', '2008-07-03T10:00'],
    [{ format: 'M/D/YYYY H:mm Z' }, '7/3/2008 9:05 -04', '2008-07-03T13:05:00.000Z'],
    [{ format: 'DD-MMM-YYYY' }, '21-NOV-2008', '2008-11-21T22:00:00.000Z'],
    [{ format: 'YYYYMMDD' }, 20081121, '2008-11-21T22:00:00.000Z'],
  ])('%j reads %s', (time, t, expected) => {
    const [outcome] = read({ time }, { ...quote, t }, Date.parse('2008-11-22'));
    expect(outcome.slice(0, expected.length)).toBe(expected);
  });

  test.each([
    [{}, '2008-11-21T14:45:03', 'give the feed a time.zone'],
    [{}, '2008-02-30T14:45:03Z', 'does not fit time.format iso'],
    [{}, 1227296703120, 'it would fit epoch-ms'],
    [{ format: 'epoch-ms' }, 1227296703, 'it would fit epoch-s'],
    [{ format: 'epoch-s' }, 1227296703120, 'it would fit epoch-ms'],
    [{ format: 'MM/DD/YYYY' }, '21/11/2008', 'does not fit'],
    [{ format: 'DD.MM.YYYY' }, '21x11x2008', 'does not fit'],
    [{ format: 'DD-MMM-YYYY' }, '21-Okt-2008', 'does not fit'],
  ])('%j refuses %s', (time, t, reason) => {
    expect(read({ time }, { ...quote, t })[0]).toContain(reason);
  });

  test("the record's own key and time can stand for fields", () => {
    const fields = { symbol: '$key', time: '$timestamp', value: 'v' };
    expect(read({ fields }, { v: 2 })).toEqual(['2008-11-21T19:45:03.000Z us inflation-swap:5y 2']);
  });
});

describe('values', () => {
  const fields = { ...base.fields, bid: 'book[0].bid', ask: ['book', '0', 'px.ask'] };
  const symbols = { ...base.symbols, '* Govt': { instrument: 'bond-price:*', scale: 1 } };
  const valueOf = (changes, given) =>
    read({ fields, symbols, ...changes }, { ...quote, ...given })[0].replace(/^\S+ us \S+ /, '');
  const tickOf = (changes, given) => {
    const text = JSON.stringify({ ...quote, ...given });
    const map = createMapping(feedWith({ fields, symbols, ...changes }), markets);
    return map({ text, timestamp: 0, place: 'desk[0]@7' })[0].tick;
  };
  const book = (bid, ask) => ({ v: null, book: [{ bid, 'px.ask': ask }] });

  test('are scaled, from numbers or text', () => {
    expect(valueOf({ scale: 100 }, { v: 0.0362 })).toBe('3.62');
    expect(valueOf({ scale: 0.01 }, { v: ' -1.25e2' })).toBe('-1.25');
  });

  test('are the mid where there is only a bid and an ask, in 32nds too', () => {
    expect(valueOf({}, book(1.1, '1.3'))).toBe('1.2');
    const bond = { s: '912828HW3 Govt', ...book('99-16', '99-16+') };
    expect(valueOf({ scale: 100 }, bond)).toBe(String(99 + 16.25 / 32));
  });

  test.each(['', null, ' ', 'N/A', true, [], '0x10', '1,25'])('never take %j for one', (v) => {
    expect(valueOf({}, { v })).toMatch(/is not a number|needs v, or both book.0.bid and/);
  });

  test('are corrected or cancelled by the marks that the feed names', () => {
    const marked = { fields: { ...fields, action: 'a' }, actions: { cancel: ['X', 2] } };
    const actions = [{ a: 'CORRECT' }, { a: 'x', v: null }, { a: 2 }, { a: 'NEW' }, {}].map(
      (given) => tickOf(marked, given).action,
    );
    expect(actions).toEqual(['correct', 'cancel', 'cancel', undefined, undefined]);
  });

  test('dated well after their own message are refused, however late it is relayed', () => {
    expect(valueOf({}, { t: '2008-11-22T19:45:03Z' })).toMatch(/dated 2008-11-22.* but received/);
  });

  test('a side of zero does not halve a rate', () => {
    expect(valueOf({}, book(0, 2))).toMatch(/a bid of 0 and an ask of 2 have an empty side/);
  });

  test("a feed's mark for a missing side is not averaged in", () => {
    expect(tickOf({ missing: [0] }, book('0.0', 1.3))).toMatchObject({ bid: undefined, ask: 1.3 });
    expect(valueOf({ missing: ['N/A'] }, { ...book(1, 2), v: 'N/A' })).toBe('1.5');
  });
});

describe('messages', () => {
  const symbols = {
    'USSWIT* Curncy': 'inflation-swap:*y',
    'USSWIT1 Curncy': 'inflation-swap:13m',
    EUSWI5: { instrument: 'inflation-swap:5y', market: 'euro' },
  };
  const many = { symbols, each: 'data.quotes', where: { kind: 'quote' } };
  const quotes = [
    { s: 'USSWIT10 Curncy', v: 2 },
    { s: 'USSWIT1 Curncy', v: 1, t: '2008-11-20' },
    { s: 'USSWITF Curncy', v: 1 },
    { s: 'USSWIT2 Curncy' },
    { s: 'EUSWI5', v: 1.5 },
  ];
  const message = { kind: 'quote', v: 3, t: quote.t, data: { quotes } };

  test('may hold many quotes, and a bad one leaves the rest standing', () => {
    expect(read(many, message)).toEqual([
      `${quote.t} us inflation-swap:10y 2`,
      '2008-11-20T22:00:00.000Z us inflation-swap:13m 1',
      'ignored',
      'desk[0]@7, quote 4: inflation-swap:2y: needs v',
      `${quote.t} euro inflation-swap:5y 1.5`,
    ]);
  });

  test('of another kind are passed over, and unknown symbols can be refused', () => {
    expect(read(many, { kind: 'heartbeat' })).toEqual(['filtered']);
    expect(read(many, { kind: 'quote' })).toEqual(['desk[0]@7: it has no data.quotes']);
    expect(read({ otherSymbols: 'reject' }, { ...quote, s: 'constructor' })[0]).toContain(
      'symbol "constructor" is not among',
    );
  });

  test('of any shape give an outcome, never an exception', () => {
    const field = fc.oneof(fc.jsonValue(), fc.constantFrom(...Object.values(quote)));
    const anything = fc.oneof(fc.string(), fc.json(), fc.record({ s: field, t: field, v: field }));
    fc.assert(
      fc.property(anything, (given) => read({}, given).every((line) => !line.includes('NaN'))),
      { seed: 5, numRuns: 300 },
    );
  });

  test('are relayed as one snapshot for each market, keyed by it', () => {
    const topics = Object.values(kafkaSettingsSchema.parse({ brokers: ['localhost:9092'] }).topics);
    const relay = createRelay(feedWith(many), markets, topics);
    const record = { key: null, time: 0, offset: 7 };
    const relayed = relay({ ...record, value: Buffer.from(JSON.stringify(message)) }, 'desk[3]');
    expect(relayed.ticks.map(({ key }) => key)).toEqual(['us', 'euro']);
    expect(JSON.parse(relayed.ticks[0].value).map(({ value }) => value)).toEqual([2, 1]);
    expect(relayed.rejections).toMatchObject([{ code: 'malformed', place: 'desk[3]@7, quote 4' }]);
    expect(relayed.ignored).toEqual(['USSWITF Curncy']);
    expect(relay({ ...record, value: null }, 'desk[0]')).toEqual({
      ticks: [],
      rejections: [],
      ignored: [],
    });
    expect(() => createRelay(feedWith({ topic: 'market.ticks' }), markets, topics)).toThrow('own');
  });
});

test.each([
  [{ symbols: { X: 'swap:5y' } }, 'symbols.X: unknown instrument'],
  [{ symbols: { 'X*': 'inflation-swap:5y' } }, 'on both sides'],
  [{ symbols: {} }, 'at least one'],
  [{ fields: { symbol: 's', time: 't', bid: 'b' } }, 'fields: give value, or both'],
  [{ fields: { ...base.fields, time: 'a..b' } }, 'fields.time'],
  [{ time: { format: 'YYYY-MM-DD HH:mm' } }, 'give time.zone too'],
  [{ time: { format: 'HH:mm:ss', zone: 'UTC' } }, 'a full date'],
  [{ time: { format: 'YYYY-MM-DD HH:MM', zone: 'UTC' } }, 'time.format'],
  [{ time: { format: 'YYYY-MM-DD hh:mm', zone: 'UTC' } }, 'time.format'],
  [{ time: { zone: 'New York' } }, 'time.zone'],
  [{ market: 'uk' }, 'market is "uk"; expected us or euro'],
])('the settings %j are refused', (changes, reason) => {
  expect(() => read(changes, quote)).toThrow(reason);
});

test('a topic is mapped only once', () => {
  expect(() => validated(feedsSchema, [base, base], 'feeds')).toThrow('each topic once');
});

describe('a CPI symbol', () => {
  const fields = { ...base.fields, month: 'm' };
  const print = { ...quote, s: 'CPURNSA Index', v: 216.573 };

  test.each([
    '2008-10',
    200810,
    'Oct 2008',
    '2008M10',
    '2008-10-31',
    '10/31/08',
    '2008-10-01T00:00:00Z',
  ])('may have its month in a field, as %s', (m) => {
    expect(
      read({ fields, scale: 100, symbols: { 'CPURNSA Index': 'cpi' } }, { ...print, m }),
    ).toEqual([`${quote.t} us cpi:2008-10 216.573`]);
  });

  test("is not multiplied by the feed's scale for rates", () => {
    expect(
      read({ fields, scale: 100, symbols: undefined }, { ...print, s: 'cpi', m: '2008-10' }),
    ).toEqual([`${quote.t} us cpi:2008-10 216.573`]);
  });

  test.each([
    ['it has no m', { fields, symbols: { 'CPURNSA*': 'cpi' } }, undefined],
    ['is not a month', { fields, symbols: undefined }, '10/01/08'],
    ['the day of the release', { fields, symbols: undefined }, '2008-11-19'],
    ['give fields.month', { symbols: { 'CPURNSA*': 'cpi:*' } }, '2008-10'],
    ['give fields.month', { symbols: undefined }, '2008-10'],
  ])('is rejected, and not ignored, where its month is not known: %s', (cause, changes, m) => {
    expect(read(changes, { ...print, m })).toEqual([expect.stringContaining(cause)]);
  });
});

test('a bare NaN loses one quote, and not its message', () => {
  const text = JSON.stringify([{ ...quote, v: 0 }, quote]).replace('"v":0', '"v":NaN');
  expect(read({}, text)).toEqual([
    'desk[0]@7, quote 1: inflation-swap:5y: "NaN" is not a number',
    `${quote.t} us inflation-swap:5y 1.25`,
  ]);
});

test.each([
  [{}, undefined],
  [{ settlementLag: 0 }, '2008-11-21'],
  [{ settlementLag: 2 }, '2008-11-25'],
  [{ settlementLag: 2, fields: { ...base.fields, settlement: 'd' } }, '2008-11-26'],
])("with %j, a bond's quote of a Friday settles on %s", (changes, settlement) => {
  const feed = feedWith({ symbols: { '*': 'bond-price:*' }, ...changes });
  const value = JSON.stringify({ ...quote, s: 'US912828HW30', v: 99, d: 20081126 });
  const { ticks } = createRelay(
    feed,
    markets,
    [],
  )({ offset: 0, time: 1227296703000, key: null, value }, 'desk');
  expect(JSON.parse(ticks[0].value)).toEqual(
    expect.objectContaining({ instrument: 'bond-price:912828HW3' }),
  );
  expect(JSON.parse(ticks[0].value).settlement).toBe(settlement);
});
