import { type Alert, alertSchema } from '../../monitor/alerts/alert.js';
import { savedState } from '../../monitor/checkpoint.js';
import type { Output } from '../../monitor/output.js';
import type { LogRecord } from '../../transport/log.js';
import type { SinkPlan } from '../delivery/deliver.js';
import { messagesIn } from '../delivery/sink.js';
import type { WebhookSettings } from './settings.js';
import { WebhookSink } from './webhook-sink.js';

const ALERTS_REMEMBERED = 10_000;

export function webhookPlan(
  settings: WebhookSettings,
  monitors: readonly { name: string; market: string }[],
): SinkPlan {
  const name = `webhook.${settings.name}`;
  return {
    name,
    settings,
    topics: ['alerts'],
    from: 'latest',
    lingerMs: 0,
    recordsPerCommit: 1,
    async open(claim, log, events) {
      // Other groups may share the topic, and the first release did not mark its own.
      const alertsIn = (record: LogRecord): Alert[] =>
        messagesIn(alertSchema, record, claim, events).filter(
          ({ monitor }) => record.ours || monitors.some((one) => one.name === monitor),
        );

      // An alert that has been firing for longer than the topic keeps is still in a checkpoint.
      await log.refresh();
      const firing = [...new Set(monitors.map(({ market }) => market))]
        .filter((market) => claim.carries(market))
        .flatMap((market) => savedState(log.checkpoint(market), market)?.told ?? []);
      const delivered: Alert[] = [];
      const end = claim.committed ?? 0;
      for await (const record of claim.replay(end - ALERTS_REMEMBERED, end)) {
        delivered.push(...alertsIn(record));
      }

      const warn = (message: string): void => events.warn({ sink: name }, message);
      const sink = new WebhookSink(settings, { warn });
      const isFirstTime = firstTimeFilter();
      const isToSend = (data: Alert): boolean =>
        sink.wants({ type: 'alert', data }) && isFirstTime(data);
      for (const alert of [...firing, ...delivered.filter(isToSend)]) sink.remember(alert);
      const select = (records: readonly LogRecord[]): Output[] =>
        records
          .flatMap(alertsIn)
          .filter(isToSend)
          .map((data) => ({ type: 'alert', data }));
      return { sink, select };
    },
  };
}

/** A crash repeats alerts on the log. A person should still be paged once. */
function firstTimeFilter(): (alert: Alert) => boolean {
  const seen = new Set<string>();
  return ({ id, epoch, state, sequence, since }) => {
    const identity = [id, epoch, state, sequence, since].join(' ');
    if (seen.has(identity)) return false;
    if (seen.add(identity).size > ALERTS_REMEMBERED) {
      const [oldest] = seen;
      seen.delete(oldest);
    }
    return true;
  };
}
