import { Chart, type Line, probabilityRange } from '../chart.js';
import { plain, probability, tenor } from '../format.js';
import { colourOf, horizonOf, rangeOf, type View } from '../view.js';
import { aside, title } from './panel.js';

const chart = new Chart('term', 'Probability of deflation by horizon for each model');

export function showTermStructure({ readings, focus }: View): void {
  const all = readings.flatMap(({ horizons }) => horizons.map(({ years }) => years));
  const tenors = [...new Set(all)].sort((a, b) => a - b);
  const ranges = tenors.map((years) =>
    rangeOf(readings, (one) => horizonOf(one, years)?.deflation),
  );
  const edge: Line = { colour: 'muted', width: 0 };
  const lines: Line[] = readings.map((reading) => ({
    label: reading.monitor,
    colour: colourOf(reading, readings),
    width: reading === focus ? 2 : 1,
    dots: true,
  }));
  const priced: Line = {
    label: `${focus.monitor} priced`,
    colour: colourOf(focus, readings),
    width: 1.5,
    dashed: true,
  };

  chart.draw(
    [
      title('Term structure'),
      aside(`Deflation${readings.length > 1 ? '; shaded: the healthy range' : ''}`),
    ],
    {
      kind: 'term',
      lines: [edge, edge, ...lines, priced],
      band: [0, 1],
      x: { tick: (years) => `${plain(years)}y`, value: tenor },
      y: { tick: (value) => `${plain(100 * value)}%`, value: probability, range: probabilityRange },
      data: [
        tenors,
        ranges.map((range) => range?.high ?? null),
        ranges.map((range) => range?.low ?? null),
        ...readings.map((one) => tenors.map((years) => horizonOf(one, years)?.deflation ?? null)),
        tenors.map((years) => horizonOf(focus, years)?.deflationPriced ?? null),
      ],
    },
  );
}
