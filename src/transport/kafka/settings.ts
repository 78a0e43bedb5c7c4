import { resolve } from 'node:path';
import { z } from 'zod';

const brokerSchema = z
  .string()
  .regex(/^[\w.-]+:\d{1,5}$/, 'write a broker as host:port, such as localhost:9092')
  .refine((broker) => !(Number(broker.split(':')[1]) > 65_535), 'a port is at most 65535');

export const topicSchema = z
  .string()
  .regex(/^[\w.-]{1,249}$/, 'a topic has up to 249 letters, digits, ".", "_" or "-"');

const fileSchema = z.string().min(1);

const tlsFilesSchema = z
  .strictObject({
    /** Authorities to trust, in place of the system's. All three files are PEM. */
    caFile: fileSchema.optional(),
    certFile: fileSchema.optional(),
    keyFile: fileSchema.optional(),
    keyPassword: z.string().optional(),
  })
  .refine(
    ({ certFile, keyFile }) => (certFile === undefined) === (keyFile === undefined),
    'give certFile and keyFile together',
  );

const oauthSchema = z.strictObject({
  mechanism: z.literal('oauthbearer'),
  /** Where the client's id and secret are exchanged for a token. */
  tokenUrl: z
    .url({ protocol: /^https?$/ })
    .regex(/^[^@]*$/, 'give the login as clientId and clientSecret'),
  clientId: z.string().min(1),
  clientSecret: z.string().min(1),
  scope: z.string().min(1).optional(),
  /** SASL extensions, such as Confluent Cloud's logicalCluster and identityPoolId. */
  extensions: z.record(z.string().regex(/^[A-Za-z]+$/), z.string().regex(/^[ -~]+$/)).optional(),
});
export type OAuthSettings = z.infer<typeof oauthSchema>;

const passwordSchema = z.strictObject({
  mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']),
  username: z.string().min(1),
  password: z.string().min(1),
});

const topicsSchema = z
  .strictObject({
    ticks: topicSchema.default('market.ticks'),
    readings: topicSchema.default('deflation.readings'),
    alerts: topicSchema.default('deflation.alerts'),
    rejected: topicSchema.default('deflation.rejected'),
    checkpoints: topicSchema.default('deflation.checkpoints'),
    annuities: topicSchema.default('deflation.annuities'),
  })
  .refine(
    (topics) => new Set(Object.values(topics)).size === Object.keys(topics).length,
    'each topic needs a name of its own',
  );

/** The `kafka` section of the configuration. */
export const kafkaSettingsSchema = z.strictObject({
  brokers: z.array(brokerSchema).min(1),
  clientId: z.string().min(1).default('deflation-monitor'),
  /** Processes in one group share its partitions, and take over from each other. */
  group: topicSchema.default('deflation-monitor'),
  tls: z.union([z.boolean(), tlsFilesSchema]).default(false),
  sasl: z.discriminatedUnion('mechanism', [passwordSchema, oauthSchema]).optional(),
  /** Of the batches that we write. */
  compression: z.enum(['gzip', 'none']).default('gzip'),
  /** A broker that is silent for this long is taken for dead, until it answers again. */
  requestTimeoutSeconds: z.number().min(1).max(300).default(10),
  topics: topicsSchema.prefault({}),
  /** Of the topics that we create. A market lives in one partition. */
  partitions: z.int().min(1).max(1_000).default(1),
  /** Of the topics that we create; if left out, three where there are brokers enough. */
  replicationFactor: z.int().min(1).max(100).optional(),
});
export type KafkaSettings = z.infer<typeof kafkaSettingsSchema>;
export type TopicNames = KafkaSettings['topics'];

/** The settings with their TLS files found from a folder, such as the configuration's own. */
export function withFilesFrom<Settings extends KafkaSettings>(
  folder: string,
  settings: Settings,
): Settings {
  if (typeof settings.tls === 'boolean') return settings;
  const tls = { ...settings.tls };
  for (const key of ['caFile', 'certFile', 'keyFile'] as const) {
    const path = tls[key];
    if (path !== undefined) tls[key] = resolve(folder, path);
  }
  return { ...settings, tls };
}
