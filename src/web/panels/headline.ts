import type { Reading } from '../../monitor/reading.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import { choice } from '../choices.js';
import { h, svg } from '../dom.js';
import { counted, marked, probability, tenor } from '../format.js';
import { colourOf, horizonOf, isHealthy, type Range, rangeOf, type View } from '../view.js';
import { statusOf } from './health.js';
import { aside, monitorName, showPanel, title } from './panel.js';

export function showHeadline(view: View): void {
  const { focus, readings } = view;
  const standing = focus.final
    ? 'close'
    : focus.partial
      ? 'provisional, quotes still to come'
      : 'provisional';
  showPanel(
    'headline',
    [
      title('Probability of deflation'),
      aside(monitorName(focus, view), ` real-world · ${focus.step} ${standing}`),
      !isHealthy(focus, readings) && statusOf(focus, readings),
    ],
    h('div', { class: 'tiles' }, ...focus.horizons.map((horizon) => tile(horizon, view))),
  );
}

function tile(horizon: HorizonFigures, view: View): HTMLElement {
  const { years } = horizon;
  const deflation = (reading: Reading): number | undefined => horizonOf(reading, years)?.deflation;
  const range = rangeOf(view.readings, deflation);
  const line = (label: string, text: string): HTMLElement =>
    h('span', { class: 'line' }, h('span', { class: 'muted' }, label), ` ${text}`);
  const several = view.readings.length > 1;
  return choice(
    'years',
    String(years),
    years === view.years,
    h('span', { class: 'tenor' }, marked(tenor(years), horizon.extrapolated)),
    h('strong', {}, probability(horizon.deflation)),
    line('Priced', probability(horizon.deflationPriced)),
    several && line(range ? counted(range.models, 'model') : 'Models', rangeText(range)),
    several && rangeBar(range, deflation, view),
  );
}

function rangeText(range: Range | undefined): string {
  if (!range) return 'none healthy';
  const [low, high] = [probability(range.low), probability(range.high)];
  return low === high ? low : `${low.replace('%', '')} to ${high}`;
}

/** From 0 to 100%, with a dot for each healthy model. */
function rangeBar(
  range: Range | undefined,
  figure: (reading: Reading) => number | undefined,
  { readings }: View,
): SVGElement {
  const at = (value: number): string => `${(100 * value).toFixed(1)}%`;
  const dots = readings.map((reading) => {
    const value = figure(reading);
    if (value === undefined || !isHealthy(reading, readings)) return undefined;
    return svg('circle', { cx: at(value), cy: 4, r: 3.5, class: colourOf(reading, readings) });
  });
  return svg(
    'svg',
    { class: 'bar', 'aria-hidden': 'true' },
    svg('rect', { class: 'track', y: 3, width: '100%', height: 2 }),
    range &&
      svg('rect', {
        class: 'muted',
        x: at(range.low),
        y: 2,
        width: at(range.high - range.low),
        height: 4,
      }),
    ...dots,
  );
}
