import type { Alert } from '../../monitor/alerts/alert.js';
import { alertRow, dayLink, logRow } from '../alerts/log.js';
import type { Scene } from '../data/scene.js';
import { indexAt, type Point } from '../data/timeline.js';
import type { View } from '../data/view.js';
import { choice } from '../ui/address.js';
import { type Child, h } from '../ui/dom.js';
import { counted, MISSING } from '../ui/format.js';
import { paged } from '../ui/pager.js';
import { aside, monitorName, note, showPanel, tag, title } from '../ui/panel.js';
import type { Figure } from './figures.js';
import { remarksOn, type Track } from './lines.js';
import type { Range } from './range.js';

const EVENTS_A_PAGE = 6;

export function showDay(
  day: string | undefined,
  tracks: readonly Track[],
  { format, label }: Figure,
  view: View,
): void {
  if (day === undefined) {
    const how =
      'Click the chart, or go to a date, to read one day and open the whole screen as of its close.';
    const keys =
      'On the chart, the arrow keys move, + and − zoom, Enter opens that close, and Esc resets.';
    return showPanel('day', [title('One day')], note(how), note(keys));
  }
  const time = view.local.endOf(day);
  const rows = tracks.map(({ monitor, points }) => {
    const point = points[indexAt(points, time)] as Point | undefined;
    const value = h(
      'span',
      {},
      ...remarksOn(point, time, view),
      ' ',
      h('b', {}, point ? format(point.value) : MISSING),
    );
    return h('li', { class: 'line' }, monitorName(monitor, view), value);
  });
  showPanel(
    'day',
    [title(view.local.weekday(time)), aside(label)],
    h('ul', { class: 'rows' }, ...rows),
    choice(
      { tab: 'overview', asOf: day },
      { class: 'action primary' },
      'Open the screen as of this close',
    ),
  );
}

/** The marks on the chart, in words. */
export function showEvents(
  alerts: readonly Alert[],
  tracks: readonly Track[],
  [from, to]: Range,
  scene: Scene,
  failure: Child,
): void {
  const restatements = tracks.flatMap(({ monitor, points }) =>
    points
      .filter(({ revision, time }) => revision > 0 && time >= from && time <= to)
      .map(({ time, revision }) => ({
        time,
        row: () =>
          logRow(
            dayLink(time, scene),
            tag('restated', 'Restated'),
            h(
              'p',
              {},
              `The close of ${monitor} was restated ${revision === 1 ? 'once' : counted(revision, 'time')}.`,
            ),
          ),
      })),
  );
  const events = [
    ...alerts.map((alert) => ({ time: Date.parse(alert.time), row: () => alertRow(alert, scene) })),
    ...restatements,
  ]
    .sort((a, b) => a.time - b.time)
    .reverse();
  const { shown, pager } = paged(events, 'events', EVENTS_A_PAGE);
  showPanel(
    'events',
    [title('Alerts and restatements'), aside('in this range'), pager],
    failure,
    events.length === 0 && !failure && note('None.'),
    h('ol', { class: 'log' }, ...shown.map(({ row }) => row())),
  );
}
