import { isBehind, isHealthy, type View } from '../data/view.js';
import { misfitOf } from '../overview/trust.js';
import { h } from '../ui/dom.js';
import { withDateNames } from '../ui/local-time.js';
import { aside, healthTag, monitorName, note, showPanel, title } from '../ui/panel.js';
import { showComparison } from './comparison.js';
import { showDensity } from './density.js';
import { showFactors, showFigures, showForwards } from './figures.js';
import { showTermStructure } from './term-structure.js';

/** The models side by side, then all that the one in focus gives. */
export function showModels(view: View): void {
  showComparison(view);
  showTermStructure(view);
  showDensity(view);
  showFigures(view);
  showHealth(view);
  showForwards(view);
  showFactors(view);
}

function showHealth(view: View): void {
  const { readings, local } = view;
  const healthy = readings.filter((reading) => isHealthy(reading, readings)).length;
  const entries = readings.map((reading) =>
    h(
      'li',
      {},
      h('div', { class: 'line' }, monitorName(reading.monitor, view), healthTag(reading, view)),
      note(`Misses: ${misfitOf(reading)}`),
      h(
        'ul',
        { class: 'reasons' },
        isBehind(reading, readings) &&
          h('li', {}, `Its last reading is from ${local.dateMinute(reading.time)}.`),
        ...reading.health.reasons.map(({ message }) => h('li', {}, withDateNames(message))),
      ),
    ),
  );
  showPanel(
    'health',
    [title('Health'), aside(`${healthy} of ${readings.length} healthy`)],
    h('ul', { class: 'rows' }, ...entries),
  );
}
