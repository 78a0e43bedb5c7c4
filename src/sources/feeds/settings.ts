import { z } from 'zod';
import { messageOf } from '../../market/input-error.js';
import { parseInstrument } from '../../market/instrument.js';
import { nameSchema, timeZoneSchema } from '../../market/market.js';
import { topicSchema } from '../../transport/kafka/settings.js';
import { LONGEST_SETTLEMENT_LAG } from '../files/hints.js';
import { timeFormatFault } from './time-format.js';

/** Parts of the Kafka record itself, which a path can name in place of a field of its JSON. */
export const RECORD_KEY = '$key';
export const RECORD_TIMESTAMP = '$timestamp';

export type FieldPath = readonly string[];

/** `quote.levels[0].px`, or a list of keys where a key has a dot in it. */
const fieldPathSchema = z
  .union([
    z.string().regex(/^([^.[\]]+|\[\d+\])(\.[^.[\]]+|\[\d+\])*$/, 'write a path such as a.b[0].c'),
    z.array(z.string()).min(1),
  ])
  .transform((path): FieldPath => (typeof path === 'string' ? splitPath(path) : path));

export function splitPath(path: string): FieldPath {
  return path.split(/[.[\]]/).filter(Boolean);
}

/** The target of a CPI symbol whose month is in `fields.month`. */
export const CPI = 'cpi';

/** In a symbol it stands for any text, which takes its place in the instrument. */
export const WILDCARD = '*';

/** Their number times the scale is in our unit: 100 turns 0.0362 into 3.62 percent. */
const scaleSchema = z.number().positive();

const targetSchema = z.preprocess(
  (target) => (typeof target === 'string' ? { instrument: target } : target),
  z.strictObject({
    instrument: z.string(),
    scale: scaleSchema.optional(),
    market: nameSchema.optional(),
  }),
);

const symbolsSchema = z.record(z.string(), targetSchema).superRefine((symbols, context) => {
  if (Object.keys(symbols).length === 0) context.addIssue('map at least one symbol');
  for (const [symbol, { instrument }] of Object.entries(symbols)) {
    const message = symbolFault(symbol, instrument);
    if (message) context.addIssue({ code: 'custom', path: [symbol], message });
  }
});

const fieldsSchema = z
  .strictObject({
    symbol: fieldPathSchema,
    time: fieldPathSchema,
    value: fieldPathSchema.optional(),
    bid: fieldPathSchema.optional(),
    ask: fieldPathSchema.optional(),
    /** A bond's settlement date, as YYYY-MM-DD or YYYYMMDD. */
    settlement: fieldPathSchema.optional(),
    /** The month that a CPI figure measures, where its symbol does not say. */
    month: fieldPathSchema.optional(),
    /** What marks a correction or a cancellation. */
    action: fieldPathSchema.optional(),
  })
  .refine(
    ({ value, bid, ask }) => (bid || ask ? bid && ask : value),
    'give value, or both bid and ask, or all three',
  );

const marksSchema = z.array(z.union([z.string(), z.number(), z.boolean()]));

const timeSchema = z
  .strictObject({ format: z.string().default('iso'), zone: timeZoneSchema.optional() })
  .superRefine(({ format, zone }, context) => {
    const message = timeFormatFault(format, zone);
    if (message) context.addIssue({ code: 'custom', path: ['format'], message });
  });

const registrySchema = z
  .strictObject({
    url: z
      .url({ protocol: /^https?$/ })
      .regex(/^[^@]*$/, 'give the login as username and password'),
    username: z.string().min(1).optional(),
    password: z.string().min(1).optional(),
    /** A bearer token, in place of a username and password. */
    token: z
      .string()
      .regex(/^[!-~]+$/, 'a token has no spaces')
      .optional(),
  })
  .refine(
    ({ username, password }) => !username === !password,
    'give username and password together',
  );
export type RegistrySettings = z.infer<typeof registrySchema>;

/** How one of the user's topics becomes ticks. */
export const feedSchema = z
  .strictObject({
    topic: topicSchema,
    /** Where to begin the first time. After that the relay goes on from where it stopped. */
    from: z.enum(['latest', 'earliest']).default('latest'),
    market: nameSchema,
    /** The list of quotes, where a message holds several. */
    each: fieldPathSchema.optional(),
    /** Only quotes whose fields, named by path, have these values are read. */
    where: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
    fields: fieldsSchema,
    time: timeSchema.prefault({}),
    scale: scaleSchema.default(1),
    /** Business days from trade to settlement, for a bond's quote that states no date. */
    settlementLag: z.int().min(0).max(LONGEST_SETTLEMENT_LAG).optional(),
    /** What the feed sends for a number that it lacks, such as 0 or "N/A". */
    missing: z.array(z.union([z.string(), z.number()])).default([]),
    /** The values of `fields.action` that mean each, in any case. */
    actions: z
      .strictObject({
        correct: marksSchema.default(['correct']),
        cancel: marksSchema.default(['cancel']),
      })
      .prefault({}),
    /** If left out, our own names and the tickers that files may use. */
    symbols: symbolsSchema.optional(),
    otherSymbols: z.enum(['ignore', 'reject']).default('ignore'),
    /** Needed for Avro and Protobuf. */
    schemaRegistry: registrySchema.optional(),
  })
  .refine(
    ({ symbols = {}, fields }) =>
      fields.month || Object.values(symbols).every(({ instrument }) => instrument !== CPI),
    {
      path: ['fields', 'month'],
      message: 'a symbol that is mapped to cpi needs the path of its month',
    },
  );
export type FeedSettings = z.infer<typeof feedSchema>;

/** The `feeds` section of the configuration. */
export const feedsSchema = z
  .array(feedSchema)
  .refine(
    (feeds) => new Set(feeds.map(({ topic }) => topic)).size === feeds.length,
    'give each topic once',
  )
  .default([]);

function symbolFault(symbol: string, instrument: string): string | undefined {
  if (instrument === CPI && symbol.split(WILDCARD).length <= 2) return undefined;
  const [theirs, ours] = [symbol, instrument].map((text) => text.split(WILDCARD).length - 1);
  if (theirs > 1 || ours !== theirs) return `${WILDCARD} may stand once, and then on both sides`;
  try {
    if (ours === 0) parseInstrument(instrument);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
