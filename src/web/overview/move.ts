import type { Reading } from '../../monitor/reading.js';
import { tipsName, type View } from '../data/view.js';
import { h, svg } from '../ui/dom.js';
import { counted, directionOf, points, probability, tenor } from '../ui/format.js';
import { monthName } from '../ui/local-time.js';
import { aside, caution, note, showPanel, title } from '../ui/panel.js';

const NAMED_QUOTES = 5;
/** A bar is full at no less than one point, so that a quiet day looks quiet. */
const SMALLEST_SCALE = 0.01;
const SMALLEST_SHOWN = 0.00005;

const KIND_WORDS = new Map([
  ['nominal-par', 'Treasury yield'],
  ['nominal-zero', 'nominal zero yield'],
  ['real-par', 'TIPS yield'],
  ['real-zero', 'real zero yield'],
  ['inflation-swap', 'inflation swap'],
  ['inflation-cap', 'cap'],
  ['inflation-floor', 'floor'],
  ['implied-variance', 'option volatility'],
  ['bond-price', 'price'],
  ['bond-yield', 'yield'],
  ['survey', 'survey'],
]);

/** real-par:5y as "5y TIPS yield". */
function instrumentWords(instrument: string, reading: Reading): string {
  const [kind, subject = '', strike = ''] = instrument.split(':');
  if (kind === 'cpi') return `${monthName(subject)} CPI`;
  if (kind === 'others') return 'Other quotes';
  const words = KIND_WORDS.get(kind);
  if (words === undefined) return instrument;
  return [tipsName(subject, reading), strike && `${strike}%`, words].filter(Boolean).join(' ');
}

export function showMove({ focus, years }: View): void {
  const { move } = focus;
  if (!move) {
    const why = `This reading does not say. That needs an earlier close, and “explain: true” on monitor ${focus.monitor}.`;
    return showPanel('move', [title('What moved it')], note(why));
  }
  // A single quote left over takes no more room under its own name.
  const named = move.quotes.length === NAMED_QUOTES + 1 ? NAMED_QUOTES + 1 : NAMED_QUOTES;
  const parts = move.quotes.slice(0, named).map(({ instrument, contribution }) => ({
    label: instrumentWords(instrument, focus),
    contribution,
  }));
  const rest = move.quotes.slice(named);
  if (rest.length > 0) {
    const label = rest.some(({ instrument }) => instrument === 'others')
      ? 'Other quotes'
      : counted(rest.length, 'other quote');
    parts.push({ label, contribution: rest.reduce((sum, quote) => sum + quote.contribution, 0) });
  }
  parts.push({ label: 'With no quote moving', contribution: move.drift });
  const largest = Math.max(...parts.map(({ contribution }) => Math.abs(contribution)));
  const scale = Math.max(SMALLEST_SCALE, largest);

  showPanel(
    'move',
    [title('What moved it'), aside(`${tenor(move.years)} deflation, in points`)],
    move.years !== years &&
      caution(
        `This explains the ${tenor(move.years)} figure. There is no breakdown for ${tenor(years)}.`,
      ),
    h(
      'ul',
      { class: 'bars' },
      ...(largest < SMALLEST_SHOWN ? [] : parts).map(({ label, contribution }) =>
        h(
          'li',
          {},
          h('span', {}, label),
          bar(contribution / scale),
          h('span', {}, points(contribution)),
        ),
      ),
      h(
        'li',
        { class: 'total' },
        h(
          'span',
          {},
          `From ${probability(move.lastClose)} to ${probability(move.lastClose + move.change)}`,
        ),
        h('b', { class: directionOf(move.change) }, points(move.change)),
      ),
    ),
    largest < SMALLEST_SHOWN && note('No quote has moved it enough to show.'),
  );
}

/** From the middle, for a share between -1 and 1. */
function bar(share: number): SVGElement {
  const width = 50 * Math.abs(share);
  return svg(
    'svg',
    { class: 'bar', 'aria-hidden': 'true' },
    svg('rect', { class: 'track', x: '50%', y: -7, width: 1, height: 24 }),
    svg('rect', {
      class: share > 0 ? 'up' : 'down',
      x: `${(share > 0 ? 50 : 50 - width).toFixed(1)}%`,
      width: `${width.toFixed(1)}%`,
      height: 10,
      rx: 1,
    }),
  );
}
