import { Chart } from '../chart.js';
import { densityCurves } from '../density-curves.js';
import { fixed, marked, percent, plain, probability, tenor } from '../format.js';
import { colourOf, type View } from '../view.js';
import { aside, title } from './panel.js';

/** Zero stays in view, so that a calm day shows how far away deflation is. */
const MARGIN_PCT = 0.25;

const chart = new Chart('density', 'Density of average inflation, with deflation shaded');

/** Densities are costly, so a reading has them at few horizons: the nearest is shown. */
export function showDensity({ readings, focus, years }: View): void {
  const horizon = focus.horizons
    .filter(({ density }) => density)
    .sort((a, b) => Math.abs(a.years - years) - Math.abs(b.years - years))
    .at(0);
  const {
    pcts = [],
    realWorld = [],
    priced = [],
  } = horizon?.density ? densityCurves(horizon.density) : {};
  const tail = (values: number[]): (number | null)[] =>
    values.map((value, index) => (pcts[index] <= 0 ? value : null));
  const colour = colourOf(focus, readings);
  const shade = { colour: 'tail', width: 0, shaded: true };

  chart.draw(
    horizon
      ? [
          title(marked(`Inflation over ${tenor(horizon.years)}`, horizon.extrapolated)),
          aside(
            `Shaded: deflation, ${probability(horizon.deflation)} (priced ${probability(horizon.deflationPriced)})`,
          ),
        ]
      : [
          title('Inflation density'),
          aside(`Add “density: [${years}]” to monitor ${focus.monitor}`),
        ],
    {
      kind: 'density',
      lines: [
        shade,
        shade,
        { label: `${focus.monitor} real-world`, colour, width: 2 },
        { label: 'priced', colour, width: 1.5, dashed: true },
      ],
      x: {
        tick: (pct) => `${plain(pct)}%`,
        value: percent,
        range: (_, min, max) => [Math.min(min, -MARGIN_PCT), Math.max(max, MARGIN_PCT)],
      },
      y: {
        tick: plain,
        value: (value) => fixed(value, 3),
        range: (_, __, max) => [0, 1.1 * max || 1],
      },
      data: [pcts, tail(realWorld), tail(priced), realWorld, priced],
    },
  );
}
