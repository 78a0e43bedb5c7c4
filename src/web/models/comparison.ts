import { figureOf, type HistoryFigure } from '../../http/history-format.js';
import type { Reading } from '../../monitor/reading.js';
import { horizonOf, optionsMarketAt, standingOf, type View } from '../data/view.js';
import { MODEL_FIGURES } from '../history/figures.js';
import { choice } from '../ui/address.js';
import { h } from '../ui/dom.js';
import { marked, tenor } from '../ui/format.js';
import { aside, healthTag, monitorName, note, showPanel, title } from '../ui/panel.js';
import { type Column, numberColumn, table, textColumn } from '../ui/table.js';

/** A model's row, or with no reading, the options market's. */
interface Row {
  readonly reading?: Reading;
  figure(name: HistoryFigure): number | undefined;
}

const MAJOR: readonly HistoryFigure[] = [
  'deflation',
  'deflationPriced',
  'expectedInflationPct',
  'breakevenPct',
  'volatilityPct',
  'floorValue',
];

export function showComparison(view: View): void {
  const { readings, focus, years } = view;
  const rows: Row[] = readings.map((reading) => ({
    reading,
    figure: (figure) => figureOf(reading, { figure, years }),
  }));
  const options = optionsMarketAt(view, years);
  if (options) {
    const figures: Partial<Record<HistoryFigure, number>> = {
      deflationPriced: options.marketDeflationPriced,
      volatilityPct: options.marketVolatilityPct,
    };
    rows.push({ figure: (name) => figures[name] });
  }
  const columns: Column<Row>[] = [
    textColumn('Monitor', () => '', {
      cell: ({ reading }) =>
        reading
          ? choice(
              { monitor: reading.monitor },
              { pressed: reading === focus },
              monitorName(reading.monitor, view),
              marked('', horizonOf(reading, years)?.extrapolated),
            )
          : h(
              'span',
              { class: 'monitor' },
              h('i', { class: 'swatch plain diamond' }),
              'Options market',
            ),
    }),
    textColumn('Model', ({ reading }) => reading?.model ?? 'caps and floors alone', {
      minor: true,
    }),
    textColumn('Reading', ({ reading }) => reading && standingOf(reading, view)),
    textColumn('Health', ({ reading }) => reading?.health.status, {
      cell: ({ reading }) => reading && healthTag(reading, view),
    }),
    ...MODEL_FIGURES.map(({ figure, label, format, hint }) =>
      numberColumn(label, (row: Row) => row.figure(figure), format, {
        hint,
        minor: !MAJOR.includes(figure),
      }),
    ),
  ];
  const quotedAt = focus.horizons
    .filter((one) => optionsMarketAt(view, one.years))
    .map((one) => tenor(one.years));
  showPanel(
    'comparison',
    [
      title(`Models at ${tenor(years)}`),
      aside(readings.length > 1 && 'choose one to follow it on every screen'),
    ],
    table(rows, columns, {
      label: 'Models',
      rowClass: ({ reading }) => reading === focus && 'chosen',
    }),
    !options &&
      note(
        `The options market gives no figure at ${tenor(years)}${quotedAt.length > 0 ? `, only at ${quotedAt.join(', ')}` : ''}.`,
      ),
  );
}
