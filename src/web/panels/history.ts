import uPlot from 'uplot';
import { figureOf, type HistoryQuery } from '../../http/history-format.js';
import { MS_PER_DAY } from '../../market/dates.js';
import { Chart, probabilityRange } from '../chart.js';
import { switcher } from '../choices.js';
import { dateMinute, plain, probability, tenor, timeTick } from '../format.js';
import type { Timeline } from '../timeline.js';
import { colourOf, newestTime, type View } from '../view.js';
import { FIGURES } from './figure-names.js';
import { aside, title } from './panel.js';

const SPANS = Object.entries({ '1D': 1, '1M': 31, '1Y': 366, '5Y': 1827, All: Infinity }).map(
  ([label, days]) => ({ id: label.toLowerCase(), label, days }),
);
const DEFAULT_SPAN = SPANS[2];

const chart = new Chart(
  'history',
  'History of the chosen figure for each model',
  'faint: not healthy',
);

/** Draws what the timeline holds, and returns what it should hold. */
export function showHistory(view: View, timeline: Timeline): HistoryQuery {
  const { readings, focus, years } = view;
  const offered = FIGURES.filter(
    ({ id }, index) =>
      index === 0 || readings.some((one) => figureOf(one, { figure: id, years }) !== undefined),
  );
  const figure = switcher('figure', offered);
  const span = switcher('span', SPANS, DEFAULT_SPAN);
  const { id, hint, format } = figure.option;
  const from = newestTime(readings) - span.option.days * MS_PER_DAY;
  const tables = readings.map(({ monitor }): uPlot.AlignedData => {
    const { times = [], values = [], healthy = [] } = timeline.seriesOf(monitor) ?? {};
    const first = times.findLastIndex((time) => time < from) + 1;
    const all = values.slice(first);
    return [times.slice(first), all, all.map((value, at) => (healthy[first + at] ? value : null))];
  });
  const data = uPlot.join(tables);
  const isProbability = format === probability;

  chart.draw(
    [
      title(id === 'parSpreadBp' ? 'History' : `History at ${tenor(years)}`),
      aside(hint),
      figure.buttons,
      span.buttons,
    ],
    {
      kind: id,
      // A faint line runs all the way, under a solid one that breaks where the model was unwell.
      lines: readings.flatMap((reading) => {
        const line = {
          colour: colourOf(reading, readings),
          width: reading === focus ? 2 : 1.25,
          dots: data[0].length === 1,
        };
        return [{ ...line, label: reading.monitor, faint: true }, line];
      }),
      x: { time: true, tick: timeTick, value: dateMinute },
      y: isProbability
        ? { value: format, tick: (value) => `${plain(100 * value)}%`, range: probabilityRange }
        : { value: format, tick: plain },
      data,
    },
  );
  return { market: focus.market, figure: id, years };
}
