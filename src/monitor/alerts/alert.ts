import { z } from 'zod';
import { healthSchema } from '../reading.js';

export const severitySchema = z.enum(['info', 'warning', 'critical']);

const explanationSchema = z.object({
  change: z
    .number()
    .optional()
    .describe('Since the last close: market, time and positions add up to it'),
  market: z.number().describe('What the quotes did'),
  time: z
    .number()
    .optional()
    .describe('With every quote at its last close. A CPI print may be in it.'),
  positions: z.number().optional().describe("For a book: changed positions, at today's marks"),
  quotes: z
    .array(z.object({ instrument: z.string(), contribution: z.number() }))
    .describe('The largest parts of market'),
});
export type Explanation = z.infer<typeof explanationSchema>;

export const alertSchema = z.object({
  schema: z.literal(1),
  id: z.string().describe('The same when an alert fires and when it resolves'),
  monitor: z.string(),
  monitors: z.array(z.string()).optional().describe('For a silent feed, all that it starves'),
  market: z.string(),
  epoch: z.string(),
  rule: z.string(),
  kind: z.enum(['level', 'spike', 'silent', 'health']),
  state: z.enum(['firing', 'resolved']),
  sequence: z.int().describe('Of the reading behind it'),
  severity: severitySchema,
  time: z.iso.datetime(),
  step: z.iso.date().optional(),
  since: z.iso.datetime().describe('When it began to fire'),
  figure: z.string().optional(),
  value: z.number().optional(),
  threshold: z.number().optional(),
  figureValue: z.number().optional().describe("The figure's own value, which a spike's is not"),
  figureValueRaised: z.number().optional().describe('On resolving: figureValue when it fired'),
  explanation: explanationSchema.optional().describe("On firing, in the figure's unit"),
  message: z.string(),
  health: healthSchema,
  simulated: z.literal(true).optional(),
  silenced: z.literal(true).optional().describe('Its rule is silenced, so no webhook is told'),
  withdrawn: z.literal(true).optional().describe('Resolved because its rule or monitor has gone'),
  fromHistory: z.literal(true).optional().describe('It was firing when warm-up ended'),
});
export type Alert = z.infer<typeof alertSchema>;

/** The rule's name in the configuration. A rule with `*` adds the item: `floors/912828HW3`. */
export const ruleNameOf = ({ rule }: Pick<Alert, 'rule'>): string => rule.split('/', 1)[0];

type Stamp = Pick<Alert, 'epoch' | 'sequence' | 'time' | 'step' | 'health'>;

/** Resolves an alert that has nothing left to watch. */
export function withdrawn(fired: Alert, stamp: Stamp, why: string): Alert {
  const { epoch, sequence, time, step, health } = stamp;
  const message = `${fired.kind === 'silent' ? fired.market : fired.monitor}: ${why}`;
  const alert: Alert = {
    ...fired,
    state: 'resolved',
    epoch,
    sequence,
    time,
    step,
    health,
    message,
  };
  delete alert.value;
  delete alert.figureValue;
  delete alert.explanation;
  delete alert.fromHistory;
  if (fired.figureValue !== undefined) alert.figureValueRaised = fired.figureValue;
  return alert;
}
