import { choice, chosen, group } from './address.js';
import { type Child, h } from './dom.js';
import { whole } from './format.js';

/** One page of a list that runs from newest to oldest, and the buttons that turn it. */
export function paged<Entry>(
  entries: readonly Entry[],
  key: string,
  length: number,
): { shown: Entry[]; pager: Child } {
  const last = Math.max(1, Math.ceil(entries.length / length));
  const within = (page: number): number => Math.min(last, Math.max(1, page));
  const page = within(Math.floor(Number(chosen(key))) || 1);
  const first = (page - 1) * length;
  const shown = entries.slice(first, first + length);
  const turn = (to: number, label: string): HTMLElement =>
    choice(
      { [key]: String(within(to)) },
      { class: within(to) === page ? 'spent' : undefined },
      label,
    );
  const pager = h(
    'div',
    { class: 'line pager' },
    h(
      'span',
      { class: 'note' },
      `${whole(first + 1)} to ${whole(first + shown.length)} of ${whole(entries.length)}`,
    ),
    last > 1 &&
      group(
        'Pages',
        turn(1, 'Newest'),
        turn(page - 1, 'Newer'),
        turn(page + 1, 'Older'),
        turn(last, 'Oldest'),
      ),
  );
  return { shown, pager: entries.length > 0 && pager };
}
