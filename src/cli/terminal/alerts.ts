import type { Alert } from '../../monitor/alerts/alert.js';
import { csvPrinter, printable, type Printer } from './printer.js';

const CSV_FIELDS = [
  'step',
  'time',
  'monitor',
  'rule',
  'state',
  'severity',
  'since',
  'figure',
  'value',
  'threshold',
  'message',
] as const;

export function alertCsv(): Printer<Alert> {
  return csvPrinter<Alert>([
    ...CSV_FIELDS.map((head) => ({ head, cell: (alert: Alert) => alert[head] })),
    { head: 'health', cell: ({ health }) => health.status },
  ]);
}

/** A line for each alert, and at the end how often each rule fired. */
export function alertTable(rules: readonly string[]): Printer<Alert> {
  const width = Math.max(4, ...rules.map((rule) => rule.length));
  const line = (
    step: string,
    state: string,
    severity: string,
    rule: string,
    rest: string,
  ): string =>
    `${step.padEnd(10)}  ${state.padEnd(8)}  ${severity.padEnd(8)}  ${rule.padEnd(width)}  ${rest}\n`;
  const counts = new Map(rules.map((rule) => [rule, { firing: 0, resolved: 0 }]));
  let printed = 0;
  return {
    print({ step, time, state, severity, rule, message }) {
      const count = counts.get(rule);
      if (count) count[state]++;
      const head = printed++ === 0 ? line('step', 'state', 'severity', 'rule', 'message') : '';
      return head + line(step ?? time.slice(0, 10), state, severity, rule, printable(message));
    },
    end() {
      const lines = [...counts].map(([rule, { firing, resolved }]) => {
        const open = firing > resolved ? `, ${firing - resolved} still firing` : '';
        return `${rule.padEnd(width)}  raised ${firing}${open}\n`;
      });
      return (printed > 0 ? '\n' : '') + lines.join('');
    },
  };
}
