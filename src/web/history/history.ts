import uPlot from 'uplot';
import { figureOf } from '../../http/history-format.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { indexAt } from '../data/timeline.js';
import { colourOf, newestTime, tipsName, type View } from '../data/view.js';
import { onDate } from '../frame/controls.js';
import { choose, chosen, chosenDate, link, switcher } from '../ui/address.js';
import { Chart, probabilityRange } from '../ui/chart.js';
import { byId, h, setField, show } from '../ui/dom.js';
import { plain, probability, tenor } from '../ui/format.js';
import { aside, failureNote, note, title } from '../ui/panel.js';
import { showDay, showEvents } from './details.js';
import { BOND_FIGURES, BOOK_FIGURE, type Figure, MODEL_FIGURES } from './figures.js';
import { columnsOf, legendAt, marksOn, pointsIn } from './lines.js';
import { goTo, type Range, rangeButtons, rangeOf, UNZOOMED, zoomBy, zoomTo } from './range.js';

const chart = new Chart(
  'history-chart',
  'History of the chosen figure. Arrows move along it, plus and minus zoom, and Enter opens that close.',
);

export function listenToHistory(): void {
  onDate('go-to', (date) => choose(goTo(date)));
}

export function showHistory(view: View, { timeline, alertLog }: Store, scene: Scene): void {
  const { focus, years, local } = view;
  const cusip = chosen('cusip');
  const { option: figure, buttons } = switcher(
    'figure',
    'Figure',
    cusip ? BOND_FIGURES : figuresOn(view),
  );
  const follows = cusip === undefined && figure.fixed === undefined;
  timeline.follow({
    market: focus.market,
    figure: figure.figure,
    years: follows ? years : undefined,
    cusip,
    book: figure.book,
  });

  const hidden = chosen('hide')?.split(',') ?? [];
  const tracks = view.monitors
    .map(({ monitor }) => ({
      monitor,
      points: timeline.pointsOf(monitor),
      shown: !hidden.includes(monitor),
    }))
    .filter(({ points }) => points.length > 0);
  const shown = tracks.filter((track) => track.shown);
  const end = newestTime(view.readings);
  const whole: Range = [
    Math.min(end, ...tracks.map(({ points }) => points[0].time)),
    Math.max(end, ...tracks.map(({ points }) => points[points.length - 1].time)),
  ];
  const { range, span } = rangeOf(whole, end, local);
  const alerts = alertLog
    .follow(focus.market)
    .alerts()
    .filter(
      ({ time, monitor }) =>
        !hidden.includes(monitor) && Date.parse(time) >= range[0] && Date.parse(time) <= range[1],
    );
  const day = chosenDate('day');
  const picked =
    day === undefined
      ? undefined
      : Math.max(
          ...tracks.map(
            ({ points }) => points[indexAt(points, local.endOf(day))]?.time ?? -Infinity,
          ),
        );
  const rule = picked ?? (view.asOf ? end : undefined);

  show(
    byId('history-figures'),
    buttons,
    cusip !== undefined && link({ cusip: '', figure: '' }, 'Back to the models'),
  );
  show(byId('history-range'), ...rangeButtons(range, whole, span));
  setField('go-to', day ?? '');
  const heading = h(
    'header',
    {},
    title(
      `${cusip === undefined ? '' : `${tipsName(cusip, focus)}: `}${figure.hint}${follows ? `, at ${tenor(years)}` : ''}`,
    ),
    aside(
      [
        figure.fixed,
        !timeline.isLoaded && !timeline.failure && 'Loading',
        `${local.date(range[0])} to ${local.date(range[1])}`,
      ]
        .filter(Boolean)
        .join(' · '),
    ),
    h('span', { class: 'note pointer' }, 'Drag to zoom, click to pick a day'),
  );
  const isEmpty = timeline.isLoaded && tracks.length === 0;
  chart.draw(
    [
      heading,
      failureNote('History', timeline.failure),
      isEmpty && note('No close holds this figure.'),
    ],
    {
      // A faint line runs all the way, under a solid one that breaks where the model was unwell.
      lines: shown.flatMap(({ monitor, points }) => {
        const line = {
          colour: colourOf(monitor, view),
          width: monitor === focus.monitor ? 2 : 1,
          dots: points.length === 1 ? ('solid' as const) : undefined,
        };
        return [{ ...line, faint: true }, line];
      }),
      x: { time: local, tick: (time, gap) => local.tick(time, gap), range: () => [...range] },
      y: {
        tick: figure.tick ?? plain,
        range: figure.format === probability ? probabilityRange : undefined,
      },
      data:
        shown.length > 0
          ? uPlot.join(shown.map(({ points }) => columnsOf(pointsIn(points, range))))
          : [[]],
      marks: [
        ...(rule === undefined ? [] : [{ shape: 'rule', colour: 'muted', x: rule } as const]),
        ...marksOn(shown, alerts),
      ],
      legend: (x) => legendAt(x, tracks, figure, view),
      onZoom: (from, to) => choose(zoomTo(from, to)),
      // The range stays as it is: only going to a date moves it.
      onClick: (x) => choose({ ...(span ? { span } : zoomTo(...range)), day: local.day(x) }),
      onKey: (key, x) => {
        if (key === '+' || key === '=' || key === '-')
          choose(zoomBy(key === '-' ? 2 : 0.5, range, whole, x));
        else if (key === 'Escape') choose({ ...UNZOOMED, day: '' });
        else if (key === 'Enter' && x !== undefined)
          choose({ tab: 'overview', asOf: local.day(x) });
        else return false;
        return true;
      },
    },
  );
  showDay(day, tracks, figure, view);
  showEvents(alerts, shown, range, scene, failureNote('The alert log', alertLog.failure));
}

/** Those that some model gives. */
function figuresOn({ readings, years }: View): Figure[] {
  return [...MODEL_FIGURES, BOOK_FIGURE].filter(
    ({ figure, book }, index) =>
      index === 0 ||
      readings.some((one) => (book ? one.book : figureOf(one, { figure, years }) !== undefined)),
  );
}
