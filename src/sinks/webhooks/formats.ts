import { createHash } from 'node:crypto';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { WebhookSettings } from './settings.js';

export interface Format {
  readonly alertsPerRequest: number;
  /** Set for a receiver that forgets an alert unless it keeps being told of it. */
  readonly resendMs?: number;
  address(given: URL): URL;
  headers?(alerts: readonly Alert[]): Record<string, string>;
  body(alerts: readonly Alert[], now: number): unknown;
}

/** The same whenever an alert is delivered again. */
export function deliveryKey({ monitor, epoch, rule, state, sequence }: Alert): string {
  const identity = JSON.stringify([monitor, epoch, rule, state, sequence]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 32);
}

const json: Format = {
  alertsPerRequest: 1,
  address: (given) => given,
  headers: ([alert]) => ({ 'idempotency-key': deliveryKey(alert) }),
  body: ([alert]) => alert,
};

function slackLine({ state, severity, simulated, message, rule, time }: Alert): string {
  const label = state === 'firing' ? severity.toUpperCase() : 'RESOLVED';
  const line = `${simulated ? '[SIMULATED] ' : ''}[${label}] ${message} (${rule}, ${time})`;
  // These three are Slack's control characters: <!channel> would page everyone.
  return line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

// Slack takes about one message a second, so alerts that come together share one.
const slack: Format = {
  alertsPerRequest: 10,
  address: (given) => given,
  body: (alerts) => ({
    text: alerts.map(slackLine).join('\n'),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
  }),
};

const ALERTMANAGER_PATH = '/api/v2/alerts';
const RESEND_MS = 60_000;
/** As in Prometheus, an alert outlives three missed re-sendings. */
const LIFETIME_MS = 4 * RESEND_MS;

function alertmanagerAlert(alert: Alert, now: number): unknown {
  const { rule, severity, monitor, market, figure, simulated, value, threshold } = alert;
  const iso = (time: number): string => new Date(time).toISOString();
  return {
    // The labels are the alert's identity there, so nothing in them may change while it fires.
    labels: {
      alertname: rule.split('/')[0],
      service: 'deflation-monitor',
      severity,
      monitor,
      market,
      figure,
      simulated: simulated && 'true',
    },
    annotations: {
      summary: alert.message,
      health: alert.health.status,
      time: alert.time,
      value: value?.toString(),
      threshold: threshold?.toString(),
    },
    // Alertmanager goes by its own clock, and refuses an alert that ends before it starts.
    startsAt: iso(Math.min(Date.parse(alert.since), now)),
    endsAt: iso(alert.state === 'firing' ? now + LIFETIME_MS : now),
  };
}

const alertmanager: Format = {
  alertsPerRequest: 64,
  resendMs: RESEND_MS,
  address: (given) => {
    const url = new URL(given);
    const path = url.pathname.replace(/\/$/, '');
    url.pathname = path.endsWith(ALERTMANAGER_PATH) ? path : path + ALERTMANAGER_PATH;
    return url;
  },
  body: (alerts, now) => alerts.map((alert) => alertmanagerAlert(alert, now)),
};

export const FORMATS: Record<WebhookSettings['format'], Format> = { json, slack, alertmanager };
