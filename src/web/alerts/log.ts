import type { Action } from '../../monitor/alerts/actions.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { AlertLogEntry } from '../../monitor/alerts/board.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime } from '../data/view.js';
import { link, switcher } from '../ui/address.js';
import { type Child, h } from '../ui/dom.js';
import { capitalised, marketName, whole } from '../ui/format.js';
import type { LocalTime } from '../ui/local-time.js';
import { paged } from '../ui/pager.js';
import { aside, failureNote, note, showPanel, tag, title } from '../ui/panel.js';
import { signature } from './cards.js';
import { eventWord, monitorOf, newsOf, ruleWords } from './words.js';

const PAGE_LENGTH = 20;

const severityOf = ({ type, data }: AlertLogEntry): string | undefined =>
  type === 'alert' ? data.severity : undefined;

const FILTERS = [
  { id: 'all', label: 'All', keeps: () => true },
  {
    id: 'warning',
    label: 'Warning and up',
    keeps: (entry: AlertLogEntry) => severityOf(entry) !== 'info',
  },
  {
    id: 'critical',
    label: 'Critical',
    keeps: (entry: AlertLogEntry) => severityOf(entry) === 'critical',
  },
];

export function showLog(scene: Scene, { alertLog }: Store): void {
  const { market = '', local, view, asOf } = scene;
  const until = asOf !== undefined && view ? newestTime(view.readings) : Infinity;
  const filter = switcher('severity', 'Severity', FILTERS);
  const entries = alertLog
    .follow(market)
    .entries()
    .filter((entry) => filter.option.keeps(entry) && Date.parse(entry.data.time) <= until)
    .reverse();
  const { shown, pager } = paged(entries, 'page', PAGE_LENGTH);
  showPanel(
    'log',
    [
      title('Log'),
      aside(marketName(market), until < Infinity && ', up to that close'),
      filter.buttons,
    ],
    failureNote('The alert log', alertLog.failure),
    !alertLog.isLoaded && !alertLog.failure && note('Loading.'),
    alertLog.isLoaded && entries.length === 0 && note('Nothing is in the log.'),
    h('div', {}, pager),
    h(
      'ol',
      { class: 'log' },
      ...shown.map(({ type, data }) =>
        type === 'alert' ? alertRow(data, scene) : actionRow(data, local),
      ),
    ),
    alertLog.dropped > 0 &&
      note(`The monitor no longer holds ${whole(alertLog.dropped)} older entries.`),
  );
}

export function logRow(when: Child, event: Child, ...what: Child[]): HTMLElement {
  return h('li', {}, h('time', {}, when), h('span', {}, event), h('div', {}, ...what));
}

/** Opens the overview at that day's close, or the latest if the day has not closed yet. */
export function dayLink(time: string | number, { local, openDay }: Scene): HTMLElement {
  const day = local.day(time);
  const asOf = openDay !== undefined && day >= openDay ? '' : day;
  return link({ tab: 'overview', asOf }, local.dateMinute(time));
}

export function alertRow(alert: Alert, scene: Scene): HTMLElement {
  const { time, state, severity, rule, silenced, health, figure } = alert;
  const facts = [
    capitalised(severity),
    monitorOf(alert),
    silenced && 'silenced',
    figure && health.status === 'degraded' && 'model degraded',
  ];
  return logRow(
    dayLink(time, scene),
    tag(state === 'firing' ? severity : 'quiet', eventWord(alert)),
    h(
      'p',
      {},
      h('b', {}, ruleWords(rule)),
      ' ',
      h('span', { class: 'note' }, facts.filter(Boolean).join(' · ')),
    ),
    h('p', {}, newsOf(alert)),
  );
}

const ACTION_WORDS = {
  acknowledge: 'Acknowledged',
  silence: 'Silenced',
  unsilence: 'Silence ended',
};

function actionRow(action: Action, local: LocalTime): HTMLElement {
  const word = ACTION_WORDS[action.action];
  const until = action.action === 'silence' ? ` until ${local.dateMinute(action.until)}` : '';
  return logRow(
    local.dateMinute(action.time),
    tag('quiet', word),
    h('p', {}, h('b', {}, ruleWords(action.rule))),
    h('p', {}, `${word}${until}${signature(action)}`),
  );
}
