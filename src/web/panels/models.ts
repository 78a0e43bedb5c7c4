import { figureOf, type HistoryFigure } from '../../http/history-format.js';
import type { Reading } from '../../monitor/reading.js';
import { choice } from '../choices.js';
import { h } from '../dom.js';
import { counted, tenor } from '../format.js';
import { type Column, numberColumn, table, textColumn } from '../table.js';
import { isHealthy, rangeOf, type View } from '../view.js';
import { FIGURES } from './figure-names.js';
import { statusOf } from './health.js';
import { aside, monitorName, showPanel, title } from './panel.js';

/** Every model of the market side by side, with the range across the healthy ones. */
export function showModels(view: View): void {
  const { readings, focus, years } = view;
  const pick = (figure: HistoryFigure) => (reading: Reading) =>
    figureOf(reading, { figure, years });
  const figures = FIGURES.filter(({ id }) => readings.some((one) => pick(id)(one) !== undefined));
  const columns: Column<Reading>[] = [
    {
      ...textColumn('Monitor', (reading) => reading.monitor),
      cell: (reading) =>
        choice('monitor', reading.monitor, reading === focus, monitorName(reading, view)),
    },
    textColumn('Model', (reading) => reading.model),
    {
      ...textColumn('Health', (reading) => reading.health.status),
      cell: (reading) => statusOf(reading, readings),
    },
    ...figures.map(({ id, label, format, hint }) => numberColumn(label, pick(id), format, hint)),
  ];
  const healthy = readings.filter((reading) => isHealthy(reading, readings)).length;
  const edge = (label: string, end: 'low' | 'high'): HTMLElement =>
    h(
      'tr',
      {},
      h('td', { class: 'text' }, label),
      h('td', { class: 'text' }, `of ${counted(healthy, 'healthy model')}`),
      h('td'),
      ...figures.map(({ id, format }) => h('td', {}, format(rangeOf(readings, pick(id))?.[end]))),
    );
  const foot =
    readings.length > 1 && h('tfoot', {}, edge('Lowest', 'low'), edge('Highest', 'high'));
  showPanel(
    'models',
    [
      title(`Models at ${tenor(years)}`),
      readings.length > 1 && aside('The healthy ones’ range is the error bar'),
    ],
    table(readings, columns, { label: 'Models', foot }),
  );
}
