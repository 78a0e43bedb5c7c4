import type uPlot from 'uplot';
import type { Alert } from '../../monitor/alerts/alert.js';
import { indexAt, type Point } from '../data/timeline.js';
import { colourOf, type View } from '../data/view.js';
import { choice } from '../ui/address.js';
import { legendKey } from '../ui/chart.js';
import { type Child, h } from '../ui/dom.js';
import { MISSING } from '../ui/format.js';
import type { Mark } from '../ui/marks.js';
import { tag } from '../ui/panel.js';
import type { Figure } from './figures.js';
import type { Range } from './range.js';

/** One monitor's line on the chart. */
export interface Track {
  readonly monitor: string;
  readonly points: readonly Point[];
  readonly shown: boolean;
}

/** With a point beyond each end, so that the line reaches the edges. */
export function pointsIn(points: readonly Point[], [from, to]: Range): Point[] {
  return points.slice(Math.max(0, indexAt(points, from)), indexAt(points, to) + 2);
}

/** Times, all the values, and the healthy values alone. */
export function columnsOf(points: readonly Point[]): uPlot.AlignedData {
  return [
    points.map(({ time }) => time),
    points.map(({ value }) => value),
    points.map(({ value, healthy }) => (healthy ? value : null)),
  ];
}

/** What a value alone would hide: that it is from an earlier day, not healthy, or restated. */
export function remarksOn(point: Point | undefined, time: number, { local }: View): Child[] {
  if (!point) return [];
  const isEarlier = local.day(point.time) !== local.day(time);
  return [
    isEarlier &&
      h('span', { class: 'note' }, `${point.final ? 'close of' : 'on'} ${local.date(point.time)} `),
    !point.healthy && tag('degraded', 'not healthy'),
    point.revision > 0 && tag('restated', 'restated'),
  ];
}

export function marksOn(tracks: readonly Track[], alerts: readonly Alert[]): Mark[] {
  return tracks.flatMap(({ monitor, points }): Mark[] => [
    ...points
      .filter(({ revision }) => revision > 0)
      .map(({ time, value }): Mark => ({
        shape: 'diamond',
        colour: 'restated',
        x: time,
        y: value,
      })),
    ...alerts
      .filter((alert) => alert.monitor === monitor)
      .map(({ time, state, severity }): Mark => {
        const x = Date.parse(time);
        const y = points[Math.max(0, indexAt(points, x))].value;
        return state === 'firing'
          ? { shape: 'triangle', colour: severity, x, y }
          : { shape: 'ring', colour: 'muted', x, y };
      }),
  ]);
}

/** Each name hides its line, and under the cursor it gives the line's value. */
export function legendAt(
  x: number | undefined,
  tracks: readonly Track[],
  { format }: Figure,
  view: View,
): Child[] {
  const toggles = tracks.map(({ monitor, points, shown }) => {
    const hide = tracks
      .filter((one) => (one.monitor === monitor ? shown : !one.shown))
      .map((one) => one.monitor);
    const point = x === undefined || !shown ? undefined : points[indexAt(points, x)];
    const readout = x !== undefined &&
      shown && [
        h('b', {}, point ? format(point.value) : MISSING),
        ' ',
        ...remarksOn(point, x, view),
      ];
    const key = legendKey({ colour: colourOf(monitor, view) }, monitor, ...(readout || []));
    return choice(
      { hide: hide.join(',') },
      { pressed: shown, title: `${shown ? 'Hide' : 'Show'} this line` },
      key,
    );
  });
  const sign = (look: string, name: string): HTMLElement =>
    h('span', { class: 'key' }, h('i', { class: look }), name);
  return [
    ...toggles,
    x === undefined
      ? h(
          'span',
          { class: 'end' },
          sign('warning triangle', 'alert raised'),
          sign('muted hollow', 'ended'),
          sign('restated diamond', 'restated'),
          sign('muted line wash', 'not healthy'),
        )
      : h('time', { class: 'end' }, view.local.weekdayMinute(x)),
  ];
}
