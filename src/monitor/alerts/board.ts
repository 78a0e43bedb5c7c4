import { z } from 'zod';
import { acknowledgementSchema, actionSchema, silenceSchema } from './actions.js';
import { alertSchema, severitySchema } from './alert.js';

/** One market's alerts as they stand. Each board replaces the market's last. */
export const alertBoardSchema = z.object({
  schema: z.literal(1),
  market: z.string(),
  firing: z
    .array(
      z.object({
        alert: alertSchema.describe('As it was raised'),
        valueNow: z.number().optional().describe("The alert's value in the newest reading"),
        acknowledgement: acknowledgementSchema.optional(),
        silence: silenceSchema.optional().describe("Its rule's"),
      }),
    )
    .describe('Oldest first'),
  silences: z.array(silenceSchema),
  rules: z
    .array(z.object({ name: z.string(), kind: alertSchema.shape.kind, severity: severitySchema }))
    .describe('Those that watch this market'),
});
export type AlertBoard = z.infer<typeof alertBoardSchema>;

/** The answer to GET /api/alerts. */
export const alertBoardsSchema = z.object({
  schema: z.literal(1),
  markets: z.array(alertBoardSchema),
});

export const alertLogEntrySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('alert'), data: alertSchema }),
  z.object({ type: z.literal('action'), data: actionSchema }),
]);
export type AlertLogEntry = z.infer<typeof alertLogEntrySchema>;

/** The answer to GET /api/alerts/log. */
export const alertLogPageSchema = z.object({
  schema: z.literal(1),
  entries: z.array(alertLogEntrySchema).describe('Newest first'),
  total: z.int().describe('On all pages'),
  dropped: z.int().optional().describe('Older entries that are no longer held'),
  next: z.string().optional().describe('Give it as `before` for the next page; absent on the last'),
});
export type AlertLogPage = z.infer<typeof alertLogPageSchema>;

/** What /stream?board=true sends besides readings and alerts. */
export type BoardMessage =
  | { readonly type: 'board'; readonly data: AlertBoard }
  | Extract<AlertLogEntry, { type: 'action' }>;
