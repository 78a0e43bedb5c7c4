import { expect, test } from 'vitest';
import { decodeRecord } from '../../src/market/decode.js';
import { createMarkets } from '../../src/market/market.js';

const decode = (text) => decodeRecord({ type: 'record', text, place: 'x' }, createMarkets());
const tick = (instrument, value, market = 'us') =>
  `{"time": "2026-03-24", "market": "${market}", "instrument": "${instrument}", "value": ${value}}`;

test('a tick may have its number as text, its market in capitals and an ISIN for a CUSIP', () => {
  expect(decode(tick('bond-price:US91282CPH83', '"98.53"', 'US'))).toMatchObject([
    { market: 'us', ticks: [{ instrument: { id: 'bond-price:91282CPH8' }, value: 98.53 }] },
  ]);
});

test.each(['NaN', 'nan', 'Infinity', '-Infinity'])('a bare %s loses only its own tick', (bare) => {
  const text = `[${tick('real-zero:5y', bare)}, ${tick('real-zero:7y', 1.5)}]`;
  expect(decode(text)).toMatchObject([
    { type: 'unreadable', reason: `real-zero:5y: "${bare}" is not a number` },
    { ticks: [{ value: 1.5 }] },
  ]);
});
