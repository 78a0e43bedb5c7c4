import { z } from 'zod';
import { TICK_ACTIONS } from '../../src/market/events.js';
import { LIMITS } from '../../src/market/limits.js';

// The decoder is written by hand for speed. This describes what it takes, and a test holds the two together.

const TENOR = String.raw`\d+(\.\d+)?[my]`;
const INSTRUMENTS = [
  `((nominal|real)-(zero|par)|inflation-swap):${TENOR}`,
  'bond-(price|yield):([0-9A-Za-z]{9}|US[0-9A-Z]{9}[0-9])',
  String.raw`inflation-(cap|floor):${TENOR}:[+-]?\d+(\.\d+)?`,
  String.raw`cpi:\d{4}-\d\d`,
  `survey:(${TENOR})?${TENOR}`,
];
const DATE_OR_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:?\d\d))?$/;
const THIRTY_SECONDS = /^\d{1,3}-([0-2]\d|3[01])[0-7+]?$/;

const market = z.string().describe('us, euro, or one in the configuration');
const quote = z.union([
  z.number().describe('In the unit that a desk quotes'),
  z
    .string()
    .regex(/^[+-]?\d+(\.\d+)?$/)
    .describe('The same number as text'),
  z.string().regex(THIRTY_SECONDS).describe("A bond's price in 32nds"),
]);
const subject = z.object({
  time: z.union([
    z.string().regex(DATE_OR_TIME).describe("ISO 8601 with an offset; a date is that day's close"),
    z.number().min(1e11).describe('Epoch milliseconds'),
  ]),
  market,
  instrument: z.string().regex(new RegExp(`^(${INSTRUMENTS.join('|')})$`)),
  settlement: z.iso
    .date()
    .optional()
    .describe("When a bond's quote settles, if not on the next business day"),
});

const action = z
  .enum(TICK_ACTIONS)
  .optional()
  .describe("Replaces or withdraws the quote with this instrument and time, or this month's CPI");

const eventSchema = z.union([
  subject.extend({ value: quote, action }).describe('A tick'),
  subject.extend({ bid: quote, ask: quote, action }).describe('A tick, taken at its mid'),
  subject
    .extend({ bid: quote, action: z.never().optional() })
    .describe('A bid, to pair with the last ask'),
  subject
    .extend({ ask: quote, action: z.never().optional() })
    .describe('An ask, to pair with the last bid'),
  subject.extend({ action: z.literal('cancel') }).describe('A cancellation, which needs no value'),
  z.object({ market, close: z.iso.date() }).describe('A close record: it ends the step'),
]);

export const tickRecordSchema = z.union([
  eventSchema,
  z.array(eventSchema).max(LIMITS.snapshotTicks).describe('A snapshot, which gives one reading'),
]);
