import { h } from '../dom.js';
import { money } from '../format.js';
import type { View } from '../view.js';
import { aside, hidePanel, monitorName, showPanel, title } from './panel.js';

export function showBook(view: View): void {
  const { book } = view.focus;
  if (!book) return hidePanel('book');
  const line = (label: string, value: number | undefined, kind = ''): HTMLElement =>
    h('div', { class: `line ${kind}` }, h('dt', {}, label), h('dd', {}, money(value)));
  showPanel(
    'book',
    [title('TIPS book'), aside(monitorName(view.focus, view), ' in currency units')],
    h(
      'dl',
      {},
      line('Value of the floors', book.floorValue, 'total'),
      line('For +1 bp of breakeven', book.perBpBreakeven),
      ...(book.perBpFactor ?? []).map((change, index) =>
        line(`For +1 bp of ${book.factors?.[index]}`, change),
      ),
    ),
    book.unpriced.length > 0 &&
      h('p', { class: 'caution' }, `Held but not priced, so left out: ${book.unpriced.join(', ')}`),
  );
}
