import { z } from 'zod';
import { nameSchema } from '../../market/market.js';
import { durationMs, durationSchema } from '../../monitor/alerts/duration.js';
import { httpUrlSchema } from '../delivery/post.js';

export const influxSettingsSchema = z.strictObject({
  url: httpUrlSchema.default('http://127.0.0.1:8086'),
  database: nameSchema.default('deflation'),
  username: z.string().optional(),
  password: z.string().optional(),
  /** For InfluxDB 2 and 3, in place of the username and password. */
  token: z.string().optional(),
  /** How long provisional readings and operations figures are kept. */
  tickRetention: durationSchema
    .refine((text) => durationMs(text) >= durationMs('1h'), 'InfluxDB needs at least 1h')
    .default('7d'),
  /** A monitor stores one provisional reading, the last, in each interval of event time. */
  tickInterval: durationSchema.default('1s'),
});
export type InfluxSettings = z.output<typeof influxSettingsSchema>;
