import { colourOf, horizonOf, isHealthy, optionsMarketAt, type View } from '../data/view.js';
import { switcher } from '../ui/address.js';
import { Chart, legendKey, type Line, probabilityRange } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import { percentTick, plain, probability, tenor } from '../ui/format.js';
import { aside, title } from '../ui/panel.js';

const MEASURES = [
  { id: 'deflation', label: 'Real-world' },
  { id: 'deflationPriced', label: 'Priced' },
] as const;

const chart = new Chart('term', 'Probability of deflation by horizon for each model');

export function showTermStructure(view: View): void {
  const { readings, focus } = view;
  const { option, buttons } = switcher('measure', 'Measure', MEASURES);
  const all = readings.flatMap(({ horizons }) => horizons.map(({ years }) => years));
  const tenors = [...new Set(all)].sort((a, b) => a - b);
  const curves: { name: string; line: Line; values: (number | undefined)[] }[] = readings.map(
    (reading) => ({
      name: reading.monitor,
      line: {
        colour: colourOf(reading.monitor, view),
        width: reading === focus ? 2 : 1,
        dots: 'solid',
        faint: !isHealthy(reading, readings),
      },
      values: tenors.map((years) => horizonOf(reading, years)?.[option.id]),
    }),
  );
  const quoted = tenors.map((years) => optionsMarketAt(view, years)?.marketDeflationPriced);
  if (option.id === 'deflationPriced' && quoted.some((value) => value !== undefined)) {
    curves.push({
      name: 'Options market',
      line: { colour: 'plain', width: 0, dots: 'hollow' },
      values: quoted,
    });
  }

  chart.draw(
    [
      h(
        'header',
        {},
        title('Deflation by horizon'),
        aside(curves.some(({ line }) => line.faint) && 'faint: not healthy'),
        buttons,
      ),
    ],
    {
      lines: curves.map(({ line }) => line),
      x: {
        tick: (years) => `${plain(years)}y`,
        range: (min, max) => [Math.max(0, min - 0.2), max + 0.2],
      },
      y: { tick: percentTick, range: probabilityRange },
      data: [tenors, ...curves.map(({ values }) => values)],
      marks: [{ shape: 'rule', colour: 'muted', x: view.years }],
      legend: (years = view.years) => [
        ...curves.map(({ name, line, values }) =>
          legendKey(line, name, h('b', {}, probability(values[tenors.indexOf(years)]))),
        ),
        h('span', { class: 'end' }, `at ${tenor(years)}`),
      ],
    },
  );
}
