import type { Action, Silence } from '../../monitor/alerts/actions.js';
import type { Firing } from '../data/alert-log.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { type Child, h } from '../ui/dom.js';
import { capitalised, marketName } from '../ui/format.js';
import { LocalTime, withDateNames } from '../ui/local-time.js';
import { HEALTH_WORDS, note, tag } from '../ui/panel.js';
import { actionButton } from './dialog.js';
import {
  figureAt,
  monitorOf,
  newsOf,
  ruleOf,
  ruleWords,
  sentencesOf,
  valueWords,
} from './words.js';

/** Who did it and what they wrote. */
export function signature({ by, note: text }: Action): string {
  return `${by ? ` by ${by}` : ''}${text ? `: “${text}”` : '.'}`;
}

export function silenceNote(silence: Silence, local: LocalTime): HTMLElement {
  return note(`Silenced until ${local.dateMinute(silence.until)}${signature(silence)}`);
}

/** One firing alert: what it said when raised, how things stand now, and what can be done. */
export function firingCard(
  { alert, acknowledgement, silence }: Firing,
  { view, asOf }: Scene,
  { live, connection }: Store,
  { brief = false } = {},
): HTMLElement {
  const { id, since, severity, market, monitor, figure, health } = alert;
  const local = LocalTime.in(
    connection.status?.markets.find((one) => one.market === market)?.timeZone,
  );
  const readings = asOf === undefined ? live.readings(market) : view?.readings;
  const value =
    figure === undefined
      ? undefined
      : figureAt(
          readings?.find((one) => one.monitor === monitor),
          figure,
        );
  const name = ruleWords(alert.rule);
  const background = sentencesOf(alert).slice(1).join(' ');
  const actions: Child[] = [
    !acknowledgement && actionButton({ action: 'acknowledge', name, body: { id, since } }),
    !brief &&
      actionButton({
        action: silence ? 'unsilence' : 'silence',
        name: ruleWords(ruleOf(alert)),
        body: { rule: ruleOf(alert), market },
      }),
  ];
  return h(
    'li',
    { class: `card ${severity} ${acknowledgement || silence ? 'attended' : ''}` },
    h(
      'p',
      { class: 'line' },
      h('span', {}, h('b', {}, name), ' ', tag(severity, capitalised(severity))),
      figure !== undefined &&
        value !== undefined &&
        h(
          'span',
          { class: 'now' },
          asOf === undefined ? 'Now ' : 'At that close ',
          h('b', {}, valueWords(figure, value)),
        ),
    ),
    h(
      'p',
      {},
      newsOf(alert),
      ' ',
      figure !== undefined &&
        health.status !== 'ok' &&
        tag(health.status, `model was ${HEALTH_WORDS[health.status]}`),
    ),
    !brief && background && note(`When raised: “${withDateNames(background)}”`),
    acknowledgement &&
      note(`Acknowledged ${local.dateMinute(acknowledgement.time)}${signature(acknowledgement)}`),
    silence && silenceNote(silence, local),
    h(
      'div',
      { class: 'line' },
      note(
        [marketName(market), monitorOf(alert), brief ? local.date(since) : local.dateMinute(since)]
          .filter(Boolean)
          .join(' · '),
      ),
      asOf === undefined && h('span', { class: 'buttons' }, ...actions),
    ),
  );
}
