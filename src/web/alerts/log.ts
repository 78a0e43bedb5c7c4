import type { Action } from '../../monitor/alerts/actions.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { AlertLogEntry } from '../../monitor/alerts/board.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime } from '../data/view.js';
import { choice, chosen, group, link, switcher } from '../ui/address.js';
import { type Child, h } from '../ui/dom.js';
import { capitalised, marketName, money } from '../ui/format.js';
import type { LocalTime } from '../ui/local-time.js';
import { aside, failureNote, note, showPanel, tag, title } from '../ui/panel.js';
import { signature } from './cards.js';
import { eventWord, newsOf, ruleWords } from './words.js';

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

export function showLog({ market = '', local, view, asOf }: Scene, { alertLog }: Store): void {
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
        type === 'alert' ? alertRow(data, local) : actionRow(data, local),
      ),
    ),
    alertLog.dropped > 0 &&
      note(`The monitor no longer holds ${money(alertLog.dropped)} older entries.`),
  );
}

/** One page of a list that runs from newest to oldest, and the buttons that turn it. */
export function paged<Entry>(
  entries: readonly Entry[],
  key: string,
  length: number,
): { shown: Entry[]; pager: Child } {
  const last = Math.max(1, Math.ceil(entries.length / length));
  const within = (page: number): number => Math.min(last, Math.max(1, page));
  const page = within(Math.floor(Number(chosen(key))) || 1);
  const first = (page - 1) * length;
  const shown = entries.slice(first, first + length);
  const turn = (to: number, label: string): HTMLElement =>
    choice(
      { [key]: String(within(to)) },
      { class: within(to) === page ? 'spent' : undefined },
      label,
    );
  const pager = h(
    'div',
    { class: 'line pager' },
    h(
      'span',
      { class: 'note' },
      `${money(first + 1)} to ${money(first + shown.length)} of ${money(entries.length)}`,
    ),
    last > 1 &&
      group(
        'Pages',
        turn(1, 'Newest'),
        turn(page - 1, 'Newer'),
        turn(page + 1, 'Older'),
        turn(last, 'Oldest'),
      ),
  );
  return { shown, pager: entries.length > 0 && pager };
}

export function logRow(when: Child, event: Child, ...what: Child[]): HTMLElement {
  return h('li', {}, h('time', {}, when), h('span', {}, event), h('div', {}, ...what));
}

export function alertRow(alert: Alert, local: LocalTime): HTMLElement {
  const { time, state, severity, rule, monitor, silenced, health, figure } = alert;
  const facts = [
    capitalised(severity),
    monitor,
    silenced && 'silenced',
    figure && health.status === 'degraded' && 'model degraded',
  ];
  return logRow(
    link({ tab: 'overview', asOf: local.day(time) }, local.dateMinute(time)),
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
