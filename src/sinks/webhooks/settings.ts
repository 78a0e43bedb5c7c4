import { z } from 'zod';
import { nameSchema } from '../../market/market.js';
import { severitySchema } from '../../monitor/alerts/alert.js';
import { httpUrlSchema } from '../delivery/post.js';

const namesSchema = z.array(nameSchema).min(1).optional();

export const webhookSettingsSchema = z.strictObject({
  /** Stands for the address in logs and metrics, and names the webhook's consumer group. */
  name: nameSchema,
  url: httpUrlSchema,
  format: z.enum(['json', 'slack', 'alertmanager']).default('json'),
  minSeverity: severitySchema.default('info'),
  /** An alert must be in each list that is given. */
  rules: namesSchema,
  markets: namesSchema,
  monitors: namesSchema,
  headers: z
    .record(
      z.string().regex(/^[\w-]+$/),
      z.string().regex(/^[ -~]*$/, 'use printable ASCII on one line'),
    )
    .default({}),
});
export type WebhookSettings = z.output<typeof webhookSettingsSchema>;

export const webhooksSchema = z
  .array(webhookSettingsSchema)
  .max(50)
  .refine(
    (webhooks) => new Set(webhooks.map(({ name }) => name)).size === webhooks.length,
    'give each webhook a name of its own',
  );
