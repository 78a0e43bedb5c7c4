import { z } from 'zod';
import { annuityFiguresSchema, annuityMessageSchema } from '../../src/analysis/annuity/figures.js';
import { whatIfSchema } from '../../src/analysis/what-if/figures.js';
import { actionsAnswerSchema, reloadAnswerSchema } from '../../src/http/commands.js';
import { gridSchema } from '../../src/analysis/what-if/grid-format.js';
import { bondsResponseSchema } from '../../src/http/bonds-format.js';
import { referenceSchema } from '../../src/http/reference-format.js';
import { statusSchema } from '../../src/http/status.js';
import { parameterSetSchema } from '../../src/models/families.js';
import {
  acknowledgeRequestSchema,
  actionSchema,
  silenceRequestSchema,
  unsilenceRequestSchema,
} from '../../src/monitor/alerts/actions.js';
import { alertSchema } from '../../src/monitor/alerts/alert.js';
import {
  alertBoardSchema,
  alertBoardsSchema,
  alertLogPageSchema,
} from '../../src/monitor/alerts/board.js';
import { readingSchema } from '../../src/monitor/reading.js';
import { rejectionSchema } from '../../src/monitor/rejection.js';
import { configSchema } from '../../src/service/config/schema.js';
import { tickRecordSchema } from './ticks.js';

const streamSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('reading'), data: readingSchema }),
  z.object({ type: z.literal('alert'), data: alertSchema }),
  z.object({ type: z.literal('board'), data: alertBoardSchema }).describe('With ?board=true'),
  z.object({ type: z.literal('action'), data: actionSchema }).describe('With ?board=true'),
]);

const latestSchema = z.object({
  schema: z.literal(1),
  readings: z.array(readingSchema),
  alerts: z.array(alertSchema),
  annuities: z.array(annuityMessageSchema),
});

const historySchema = z.object({
  schema: z.literal(1),
  series: z.array(
    z.object({
      monitor: z.string(),
      times: z.array(z.number()).describe('Epoch milliseconds, oldest first'),
      values: z.array(z.number()),
      healthy: z.array(z.boolean()),
      final: z.array(z.boolean()).optional().describe('True for a close'),
      revisions: z.array(z.int()).optional().describe('How often each close has been restated'),
    }),
  ),
  alerts: z.array(alertSchema),
});

const SCHEMAS: Record<string, readonly [title: string, schema: z.ZodType]> = {
  tick: ['A record of the ticks topic, or a line of a file of ticks', tickRecordSchema],
  reading: ['A reading', readingSchema],
  alert: ['An alert', alertSchema],
  rejection: ['Rejected input', rejectionSchema],
  annuity: ["An annuity book's figures", annuityFiguresSchema],
  'what-if': ['Figures before and after a shock', whatIfSchema],
  stream: ['A message of the WebSocket at /stream', streamSchema],
  latest: ['The answer of /api/latest', latestSchema],
  history: ['The answer of /api/history', historySchema],
  action: ['What an operator did about an alert or a rule', actionSchema],
  alerts: ['The answer of /api/alerts', alertBoardsSchema],
  'alert-log': ['The answer of /api/alerts/log', alertLogPageSchema],
  acknowledge: ['The body of POST /api/alerts/acknowledge', acknowledgeRequestSchema],
  silence: ['The body of POST /api/alerts/silence', silenceRequestSchema],
  unsilence: ['The body of POST /api/alerts/unsilence', unsilenceRequestSchema],
  actions: ['The answer of a POST under /api/alerts', actionsAnswerSchema],
  reload: ['The answer of POST /api/reload', reloadAnswerSchema],
  status: ['The answer of /api/status', statusSchema],
  bonds: ['The answer of /api/bonds', bondsResponseSchema],
  grid: ["A book's values under lists of shocks", gridSchema],
  reference: ['The answer of /api/reference', referenceSchema],
  'parameter-set': ['A parameter file', parameterSetSchema],
  configuration: ['A configuration file, with its variables filled in', configSchema],
};

/** A format needs a plug-in in many validators, and zod's own patterns are unreadable. */
const PATTERNS: Record<string, string | undefined> = {
  date: String.raw`^\d{4}-\d\d-\d\d$`,
  'date-time': String.raw`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$`,
};

interface Visit {
  readonly zodSchema: z.core.$ZodTypes;
  readonly jsonSchema: z.core.JSONSchema.BaseSchema;
}

function tidy({ zodSchema, jsonSchema }: Visit): void {
  // Wherever the configuration preprocesses, it is to let a string stand for a list or a mapping.
  if (zodSchema instanceof z.ZodPipe && zodSchema.in instanceof z.ZodTransform) {
    const inFull = { ...jsonSchema };
    for (const key of Object.keys(inFull)) Reflect.deleteProperty(jsonSchema, key);
    Reflect.deleteProperty(inFull, 'default');
    jsonSchema.anyOf = [{ type: 'string' }, inFull];
  }
  const pattern = PATTERNS[jsonSchema.format ?? ''];
  if (pattern) jsonSchema.pattern = pattern;
  delete jsonSchema.format;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}

/** The contents of streams/schemas, by file name. */
export function schemaFiles(): Record<string, string> {
  return Object.fromEntries(
    Object.entries(SCHEMAS).map(([name, [title, schema]]) => {
      // As input, our messages stay open to added fields, and a key with a default is optional.
      const { $schema, ...rest } = z.toJSONSchema(schema, {
        target: 'draft-7',
        io: 'input',
        override: tidy,
      });
      return [`${name}.schema.json`, `${JSON.stringify({ $schema, title, ...rest }, null, 2)}\n`];
    }),
  );
}
