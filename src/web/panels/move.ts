import { h, svg } from '../dom.js';
import { counted, probability, signed, tenor } from '../format.js';
import type { View } from '../view.js';
import { aside, hidePanel, monitorName, note, showPanel, title } from './panel.js';

const NAMED_QUOTES = 5;
/** A bar is full at no less than one point, so that a quiet day looks quiet. */
const SMALLEST_SCALE = 0.01;
const SMALLEST_SHOWN = 0.0001;

const points = (change: number): string => signed(100 * change, 2);

export function showMove(view: View): void {
  const { move } = view.focus;
  if (!move) return hidePanel('move');
  const rest = move.quotes.slice(NAMED_QUOTES);
  const parts = move.quotes.slice(0, NAMED_QUOTES);
  if (rest.length > 0) {
    const contribution = rest.reduce((sum, quote) => sum + quote.contribution, 0);
    parts.push({ instrument: counted(rest.length, 'other quote'), contribution });
  }
  parts.push({ instrument: 'if no quote moved', contribution: move.drift });
  const largest = Math.max(...parts.map(({ contribution }) => Math.abs(contribution)));
  const scale = Math.max(SMALLEST_SCALE, largest);

  const rows = parts.map(({ instrument, contribution }) => {
    const width = (50 * Math.abs(contribution)) / scale;
    const bar = svg(
      'svg',
      { class: 'bar', 'aria-hidden': 'true' },
      svg('rect', { class: 'track', x: '50%', y: -5, width: 1, height: 18 }),
      svg('rect', {
        class: contribution > 0 ? 'tail' : 'muted',
        x: `${(contribution > 0 ? 50 : 50 - width).toFixed(1)}%`,
        width: `${width.toFixed(1)}%`,
        height: 8,
      }),
    );
    return h('li', {}, h('span', {}, instrument), bar, h('span', {}, points(contribution)));
  });
  showPanel(
    'move',
    [
      title('Why it moved'),
      aside(monitorName(view.focus, view), ` ${tenor(move.years)} deflation`),
    ],
    h(
      'div',
      { class: 'line total' },
      h('span', {}, `Since the last close, ${probability(move.lastClose)}`),
      h('b', {}, `${points(move.change)} points`),
    ),
    largest < SMALLEST_SHOWN
      ? note('No quote has moved it by as much as 0.01 points.')
      : h('ul', {}, ...rows),
  );
}
