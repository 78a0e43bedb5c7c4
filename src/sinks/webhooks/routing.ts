import { type Alert, ruleNameOf, severitySchema } from '../../monitor/alerts/alert.js';
import { applies, type MonitorIdentity } from '../../monitor/alerts/rule-scope.js';
import type { AlertRule } from '../../monitor/alerts/rules.js';
import type { WebhookSettings } from './settings.js';

type Routed = Pick<Alert, 'rule' | 'severity' | 'market' | 'monitor' | 'monitors' | 'withdrawn'>;

const rank = (severity: Alert['severity']): number => severitySchema.options.indexOf(severity);

/** An alert must be severe enough, and in each list that the webhook gives. */
export function isRoutedTo(webhook: WebhookSettings, alert: Routed): boolean {
  const { minSeverity, rules, markets, monitors } = webhook;
  const about = alert.monitors ?? [alert.monitor];
  if (rank(alert.severity) < rank(minSeverity)) return false;
  // A withdrawn rule's name may have left these lists too, and its alert must still resolve.
  if (alert.withdrawn) return true;
  return (
    (rules?.includes(ruleNameOf(alert)) ?? true) &&
    (markets?.includes(alert.market) ?? true) &&
    (monitors?.some((name) => about.includes(name)) ?? true)
  );
}

/** A sentence for each webhook whose lists hold a mistake, which would lose its pages unseen. */
export function misroutedWebhooks(
  webhooks: readonly WebhookSettings[],
  rules: readonly AlertRule[],
  monitors: readonly MonitorIdentity[],
): string[] {
  const known = {
    rule: rules.map(({ name }) => name),
    market: monitors.map(({ market }) => market),
    monitor: monitors.map(({ monitor }) => monitor),
  };
  const possible = rules.flatMap((rule) =>
    monitors
      .filter((one) => applies(rule, one))
      .map((one): Routed => ({ ...one, rule: rule.name, severity: rule.severity })),
  );
  return webhooks.flatMap((webhook) => {
    for (const kind of ['rule', 'market', 'monitor'] as const) {
      const unknown = webhook[`${kind}s`]?.find((name) => !known[kind].includes(name));
      if (unknown !== undefined) return `webhook ${webhook.name}: there is no ${kind} ${unknown}`;
    }
    const hasList = webhook.rules ?? webhook.markets ?? webhook.monitors;
    const isIdle = hasList && !possible.some((alert) => isRoutedTo(webhook, alert));
    return isIdle ? `webhook ${webhook.name}: no alert could match all that it asks for` : [];
  });
}
