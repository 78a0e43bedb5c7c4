import type { Alert } from '../../monitor/alerts/alert.js';
import type { Desk } from '../desk.js';
import { h } from '../dom.js';
import { dateMinute } from '../format.js';
import { aside, note, showPanel, title } from './panel.js';

const SHOWN = 100;

function entry(alert: Alert, isFiring: boolean): HTMLElement {
  const { state, severity, health } = alert;
  const word = isFiring ? severity : state === 'firing' ? `${severity} fired` : 'resolved';
  const doubtful = state === 'firing' && alert.kind !== 'health' && health.status !== 'ok';
  return h(
    'li',
    { class: isFiring ? `firing ${severity}` : 'past' },
    h(
      'div',
      { class: 'line' },
      h('span', {}, h('b', {}, word), ` ${alert.monitor} · ${alert.rule}`),
      h('time', {}, dateMinute(alert.time)),
    ),
    h('p', {}, alert.message),
    doubtful && note(`Raised while the model was ${health.status}.`),
  );
}

export function showAlerts(desk: Desk, market: string): void {
  const firing = desk.firing(market);
  const earlier = desk.earlier(market).slice(0, SHOWN);
  showPanel(
    'alerts',
    [title('Alerts'), aside(firing.length > 0 ? `${firing.length} firing` : 'None firing')],
    h(
      'ul',
      { class: 'scroll', tabindex: 0, 'aria-label': 'Alert log' },
      ...firing.map((alert) => entry(alert, true)),
      ...earlier.map((alert) => entry(alert, false)),
      firing.length + earlier.length === 0 &&
        h('li', { class: 'past' }, 'No alert has been raised.'),
    ),
  );
}
