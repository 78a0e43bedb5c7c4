import { firingCard } from '../alerts/cards.js';
import { ruleWords } from '../alerts/words.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime, type View } from '../data/view.js';
import { link } from '../ui/address.js';
import { type Child, h } from '../ui/dom.js';
import { aside, failureNote, note, showPanel, title } from '../ui/panel.js';
import { showBook } from './book.js';
import { showHeadline } from './headline.js';
import { showMove } from './move.js';
import { showTrust } from './trust.js';

const MOST_ALERTS = 4;
const MOST_ENDED = 5;

/** The answer, what moved it, the book, what is firing, and whether to believe it. */
export function showOverview(view: View, store: Store, scene: Scene): void {
  const previous = store.previousClose(view);
  showHeadline(view, previous, store);
  showFiring(view, store, scene);
  showTrust(view, scene, store.firingIn(view));
  showMove(view);
  showBook(view, previous, scene);
}

function showFiring(view: View, store: Store, scene: Scene): void {
  const firing = store.firingIn(view);
  const more = (firing?.length ?? 0) - MOST_ALERTS;
  showPanel(
    'firing',
    [
      title(view.asOf ? 'Firing at that close' : 'Firing'),
      aside(Boolean(firing?.length) && String(firing?.length)),
      link({ tab: 'alerts' }, more > 0 ? `${more} more` : 'All alerts'),
    ],
    !firing && (failureNote('The alert log', store.alertLog.failure) ?? note('Loading.')),
    firing?.length === 0 &&
      h('p', { class: 'verdict ok' }, view.asOf ? 'No alert was firing' : 'No alert is firing'),
    h(
      'ul',
      { class: 'cards' },
      ...(firing ?? [])
        .slice(0, MOST_ALERTS)
        .map((one) => firingCard(one, scene, store, { brief: true })),
    ),
    ...(firing && firing.length === 0 ? lastEnded(view, store) : []),
  );
}

/** On a calm day the last alarms are the best guide to what one would look like. */
function lastEnded({ focus, readings, local }: View, { alertLog }: Store): Child[] {
  const until = newestTime(readings);
  const ended = alertLog
    .follow(focus.market)
    .alerts()
    .filter(
      ({ state, severity, time }) =>
        state === 'resolved' && severity !== 'info' && Date.parse(time) <= until,
    )
    .sort((a, b) => b.since.localeCompare(a.since))
    .slice(0, MOST_ENDED);
  const rows = ended.map(({ rule, monitor, since }) =>
    h(
      'li',
      { class: 'line' },
      h('span', {}, ruleWords(rule), ' ', aside(monitor)),
      link({ asOf: local.day(since) }, local.date(since)),
    ),
  );
  return ended.length > 0 ? [h('h3', {}, 'Last raised'), h('ul', { class: 'rows' }, ...rows)] : [];
}
