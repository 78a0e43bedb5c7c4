import type { Alert } from '../../monitor/alerts/alert.js';
import type { Desk } from '../desk.js';
import { h } from '../dom.js';
import { dateMinute } from '../format.js';
import { HEALTH_WORDS } from './health.js';
import { aside, note, showPanel, title } from './panel.js';

const SHOWN = 100;

function entry(alert: Alert, isFiring: boolean): HTMLElement {
  const { state, severity, health } = alert;
  const word = isFiring ? severity : state === 'firing' ? 'fired' : 'resolved';
  const doubtful = alert.figure !== undefined && health.status !== 'ok';
  // The message opens with the monitor's name, and its first sentence is the news.
  const [news, ...background] = alert.message
    .replace(`${alert.monitor}: `, '')
    .split(/(?<=\.) (?=[A-Z])/);
  return h(
    'li',
    { class: isFiring ? `firing ${severity}` : 'past' },
    h(
      'div',
      { class: 'line' },
      h(
        'span',
        {},
        h('b', {}, word),
        ` ${alert.monitor} `,
        doubtful && h('span', { class: `tag ${health.status}` }, HEALTH_WORDS[health.status]),
      ),
      h('time', {}, `${isFiring ? 'raised ' : ''}${dateMinute(alert.time)}`),
    ),
    h('p', { title: `${alert.rule} (${severity}): ${alert.message}` }, news),
    isFiring && background.length > 0 && note(background.join(' ')),
  );
}

/** What is firing in any market, then this market's log. */
export function showAlerts(desk: Desk, market: string): void {
  const firing = desk.firing();
  const earlier = desk.earlier(market).slice(0, SHOWN);
  showPanel(
    'alerts',
    [title('Alerts'), aside(firing.length > 0 ? `${firing.length} firing` : 'None firing')],
    h('ul', { 'aria-label': 'Firing' }, ...firing.map((alert) => entry(alert, true))),
    h(
      'ul',
      { class: 'scroll', tabindex: 0, 'aria-label': 'Alert log' },
      ...earlier.map((alert) => entry(alert, false)),
      firing.length + earlier.length === 0 &&
        h('li', { class: 'past' }, 'No alert has been raised.'),
    ),
  );
}
