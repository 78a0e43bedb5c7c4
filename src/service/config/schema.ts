import { z } from 'zod';
import { httpUrlSchema } from '../../sinks/delivery/post.js';
import { feedsSchema } from '../../sources/feeds/settings.js';
import { hintsSchema } from '../../sources/files/hints.js';
import { httpSettingsSchema } from '../../http/settings.js';
import { influxSettingsSchema } from '../../sinks/influx/settings.js';
import { kafkaSettingsSchema } from '../../transport/kafka/settings.js';
import { simulatorSettingsSchema } from '../../sources/simulator/settings.js';
import { webhooksSchema } from '../../sinks/webhooks/settings.js';
import { BUILT_IN_MARKETS, marketTermsSchema, nameSchema } from '../../market/market.js';
import { alertRulesSchema } from '../../monitor/alerts/default-rules.js';
import { monitorSettingsSchema } from '../../monitor/settings.js';
import { annuitiesSchema } from '../../sinks/annuities/settings.js';
import { logSettingsSchema } from '../logger.js';

const MAX_MONITORS = 200;
const pathSchema = z.string().min(1);

const marketSchema = marketTermsSchema.partial().extend({
  history: z.preprocess(
    (given) => (typeof given === 'string' ? [given] : given),
    z.array(pathSchema).default([]),
  ),
  bonds: pathSchema.optional(),
  cpi: pathSchema.optional(),
  positions: pathSchema.optional(),
  hints: hintsSchema.default({}),
  /** How long after each close to end the step, without waiting for the next day's first tick. */
  closeAfterMinutes: z.number().min(0).max(720).optional(),
});
export type MarketSection = z.output<typeof marketSchema>;

const sectionsSchema = z.strictObject({
  version: z.literal(1, 'this release reads "version: 1"'),
  markets: z.record(nameSchema, marketSchema).default({}),
  monitors: z.array(monitorSettingsSchema).min(1).max(MAX_MONITORS).optional(),
  alerts: alertRulesSchema.prefault([{ kind: 'defaults' }]),
  annuities: annuitiesSchema,
  webhooks: webhooksSchema.default([]),
  influx: influxSettingsSchema.optional(),
  http: httpSettingsSchema.prefault({}),
  kafka: kafkaSettingsSchema
    .extend({ sessionTimeoutSeconds: z.number().min(2).max(300).default(10) })
    .optional(),
  feeds: feedsSchema,
  simulator: simulatorSettingsSchema.optional(),
  readings: z
    .strictObject({
      /** The least time between one monitor's provisional readings. */
      minIntervalMs: z.int().min(0).max(3_600_000).default(0),
    })
    .prefault({}),
  checkpoints: z
    .strictObject({
      intervalSeconds: z.number().min(0.1).max(3_600).default(5),
      /** Where they go when there is no Kafka. */
      file: pathSchema.optional(),
    })
    .prefault({}),
  download: z
    .strictObject({
      use: z.boolean().default(true),
      pollMinutes: z.number().min(0.01).max(10_080).optional(),
      mirror: httpUrlSchema.optional(),
    })
    .prefault({}),
  log: logSettingsSchema.prefault({}),
});
export type ConfigFile = z.output<typeof sectionsSchema>;

export const configSchema = sectionsSchema.superRefine(
  (config, context) => {
    for (const [path, message] of conflicts(config)) {
      context.addIssue({ code: 'custom', path, message });
    }
  },
  { when: ({ issues }) => issues.length === 0 },
);

function* conflicts(config: ConfigFile): Generator<[(string | number)[], string]> {
  const { markets, monitors = [], kafka, feeds, simulator, checkpoints, download } = config;
  for (const [name, market] of Object.entries(markets)) {
    for (const key of ['timeZone', 'close', 'index'] as const) {
      if (Object.hasOwn(BUILT_IN_MARKETS, name) || market[key] !== undefined) continue;
      yield [['markets', name, key], 'a market of your own needs it'];
    }
    if (simulator && (market.history.length > 0 || market.bonds || market.cpi)) {
      yield [['markets', name], 'real files cannot be mixed with the simulator'];
    }
  }

  const known = [...new Set([...Object.keys(BUILT_IN_MARKETS), ...Object.keys(markets)])];
  for (const [index, { name, market }] of monitors.entries()) {
    if (!known.includes(market)) {
      yield [['monitors', index, 'market'], `expected ${known.join(' or ')}, or add it to markets`];
    }
    if (monitors.findIndex((other) => other.name === name) < index) {
      yield [['monitors', index, 'name'], `${name} is used twice`];
    }
  }

  if (feeds.length > 0 && !kafka) yield [['feeds'], 'a feed is a topic, so it needs kafka'];
  if (kafka && checkpoints.file) {
    yield [['checkpoints', 'file'], 'with kafka, checkpoints go to their topic'];
  }
  if (download.pollMinutes !== undefined && (simulator || !download.use)) {
    const other = simulator ? 'the simulator' : '"use: false"';
    yield [['download', 'pollMinutes'], `it cannot go with ${other}`];
  }
}
