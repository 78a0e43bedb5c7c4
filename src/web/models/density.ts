import { colourOf, type View } from '../data/view.js';
import { Chart, legendKey } from '../ui/chart.js';
import { h } from '../ui/dom.js';
import { fixed, marked, percent, plain, probability, tenor } from '../ui/format.js';
import { aside, caution, monitorName, title } from '../ui/panel.js';
import { densityCurves } from './density-curves.js';

/** Zero stays in view, so that a calm day shows how far away deflation is. */
const MARGIN_PCT = 0.25;

const chart = new Chart('density', 'Density of average inflation, with deflation shaded');

/** Densities are costly, so a reading has them at few horizons: the nearest is shown, and says so. */
export function showDensity(view: View): void {
  const { focus, years } = view;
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
  const colour = colourOf(focus.monitor, view);
  const shade = { colour: 'critical', width: 0, shade: 0.2 };
  const [solid, dashed] = [
    { colour, width: 2 },
    { colour, width: 1.5, dashed: true },
  ];
  const instead = horizon ? `, so this is ${tenor(horizon.years)}` : '';
  const name = horizon
    ? marked(`Inflation over ${tenor(horizon.years)}`, horizon.extrapolated)
    : 'Inflation';

  chart.draw(
    [
      h(
        'header',
        {},
        title(name),
        aside(monitorName(focus.monitor, view), ' density, with deflation shaded'),
      ),
      horizon?.years !== years &&
        caution(
          `There is no ${tenor(years)} density${instead}. For one, add ${years} to this monitor’s “density”.`,
        ),
    ],
    {
      lines: [shade, shade, solid, dashed],
      x: {
        tick: (pct) => `${plain(pct)}%`,
        range: (min, max) => [Math.min(min, -MARGIN_PCT), Math.max(max, MARGIN_PCT)],
      },
      y: { tick: plain, range: (_, max) => [0, 1.1 * max || 1] },
      data: [pcts, tail(realWorld), tail(priced), realWorld, priced],
      legend: (pct) => {
        const read = (values: number[], deflation?: number): HTMLElement =>
          h(
            'b',
            {},
            pct === undefined ? probability(deflation) : fixed(values[pcts.indexOf(pct)], 3),
          );
        return [
          legendKey(solid, 'Real-world', read(realWorld, horizon?.deflation)),
          legendKey(dashed, 'Priced', read(priced, horizon?.deflationPriced)),
          h(
            'span',
            { class: 'end' },
            pct === undefined ? 'probability of deflation' : `density at ${percent(pct)}`,
          ),
        ];
      },
    },
  );
}
