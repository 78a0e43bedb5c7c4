import type { Reading } from '../../monitor/reading.js';
import type { BookFigures, PositionFigures } from '../../pricing/figures.js';
import type { Scene } from '../data/scene.js';
import { reasonOf, tipsName, type View } from '../data/view.js';
import { link } from '../ui/address.js';
import { type Child, h } from '../ui/dom.js';
import { counted, difference, money, signedMoney } from '../ui/format.js';
import { aside, caution, fact, HEALTH_WORDS, note, showPanel, tag, title } from '../ui/panel.js';

const NAMED_CUSIPS = 4;

export function showBook(
  { focus, local }: View,
  previous: Reading | undefined,
  scene: Scene,
): void {
  const { book } = focus;
  if (!book) return showPanel('book', [title('The book')], noBook(scene));
  const change = difference(book.floorValue, previous?.book?.floorValue);
  const size = ({ floorValue = 0 }: PositionFigures): number => Math.abs(floorValue);
  const priced = book.positions?.filter(({ floorValue }) => floorValue !== undefined);
  const largest = (priced ?? []).toSorted((a, b) => size(b) - size(a)).slice(0, 2);
  const held = priced && `value of the floors in ${counted(priced.length, 'position')}`;
  showPanel(
    'book',
    [title('The book'), aside(held), link({ tab: 'tips', show: 'held', kind: '' }, 'Positions')],
    h('p', { class: 'amount' }, h('strong', {}, money(book.floorValue)), ' ', bookTag(book)),
    previous &&
      change !== undefined &&
      h(
        'p',
        { class: 'change' },
        h('b', {}, signedMoney(change)),
        ' since the close of ',
        h('time', {}, local.date(previous.time)),
        holdingsOf(book) !== holdingsOf(previous.book) && ', when other positions were held',
      ),
    book.floorValue !== undefined &&
      h(
        'dl',
        {},
        ...largest.map(({ cusip, floorValue }) =>
          fact(`Of which ${tipsName(cusip, focus)}`, money(floorValue)),
        ),
        fact('For 1 bp more breakeven', signedMoney(book.perBpBreakeven)),
        book.vega !== undefined && fact('For 1 bp more volatility', signedMoney(book.vega)),
      ),
    ...bookCautions(focus, scene),
  );
}

function holdingsOf(book: BookFigures | undefined): string {
  return (book?.positions ?? [])
    .map(({ cusip, face }) => `${cusip} ${face}`)
    .sort()
    .join();
}

export function noBook({ status, market }: Scene): HTMLElement {
  const cause = status?.notices.find(({ code }) => code === 'no-bond-list');
  if (cause) return note(cause.message);
  return note(
    'No positions are loaded. Give a file of CUSIPs and face amounts with ',
    h('code', {}, '--positions'),
    `, or as markets.${market}.positions.`,
  );
}

export function bookTag({ bookable, floorValue }: BookFigures): Child {
  return floorValue !== undefined && bookable === false && tag('warning', 'not fit to book');
}

function listed(cusips: readonly string[]): string {
  const more = cusips.length - NAMED_CUSIPS;
  return cusips.slice(0, NAMED_CUSIPS).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Every reason why the total is not fit to book. */
export function bookCautions(reading: Reading, { status }: Scene): Child[] {
  const { unpriced = [], indicative = [] } = reading.book ?? {};
  const { health } = reading;
  const changed = reasonOf(reading, 'book-changed');
  const lacksList = status?.notices.some(({ code }) => code === 'no-bond-list');
  return [
    health.status !== 'ok' && caution(`The model is ${HEALTH_WORDS[health.status]}.`),
    changed && caution(changed),
    unpriced.length > 0 &&
      caution(
        `${lacksList ? 'Left out for want of a bond list' : 'Held but not priced, so left out'}: ${listed(unpriced)}.`,
      ),
    indicative.length > 0 && caution(`Counted, but only a guide: ${listed(indicative)}.`),
  ];
}
