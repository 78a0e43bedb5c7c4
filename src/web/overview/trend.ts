import { MS_PER_DAY } from '../../market/dates.js';
import { indexAt, type Point } from '../data/timeline.js';
import { colourOf, type View } from '../data/view.js';
import { columnsOf } from '../history/lines.js';
import { choose, link } from '../ui/address.js';
import { Chart, legendKey, probabilityRange } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import { percentTick, probability } from '../ui/format.js';
import { aside } from '../ui/panel.js';

const TREND_MS = 366 * MS_PER_DAY;

const chart = new Chart('trend', 'The probability of deflation over the last year');

/** The headline figure over the year up to the reading in view. */
export function showTrend(
  view: View,
  past: readonly Point[],
  failure: HTMLElement | undefined,
): void {
  const { focus, local } = view;
  const shown = past.slice(indexAt(past, Date.parse(focus.time) - TREND_MS) + 1);
  const colour = colourOf(focus.monitor, view);
  const last = shown.at(-1);
  chart.draw(
    [
      h(
        'header',
        {},
        aside(shown.length < past.length ? 'The last year' : 'Its history so far'),
        link({ tab: 'history', figure: '', cusip: '' }, 'All history'),
      ),
      failure,
    ],
    {
      lines: [
        { colour, width: 1.75, faint: true, shade: 0.08 },
        { colour, width: 1.75 },
      ],
      x: { time: local, tick: (time, gap) => local.tick(time, gap) },
      y: { tick: percentTick, range: probabilityRange },
      data: columnsOf(shown),
      marks: last && [{ shape: 'dot', colour, x: last.time, y: last.value }],
      legend: (x) => {
        const point = x === undefined ? undefined : shown[indexAt(shown, x)];
        const hasFaint = shown.some(({ healthy }) => !healthy);
        return point
          ? [
              legendKey(
                { colour },
                local.dateMinute(point.time),
                h('b', {}, probability(point.value)),
                !point.healthy && ' not healthy',
              ),
            ]
          : [
              legendKey({ colour }, focus.monitor),
              hasFaint && legendKey({ colour: `${colour} wash` }, 'not healthy'),
            ];
      },
      onKey: (key, x) => {
        if (key === 'Enter' && x !== undefined) choose({ asOf: local.day(x) });
        return key === 'Enter';
      },
    },
  );
}
