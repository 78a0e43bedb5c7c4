import type { Freshness } from '../data/freshness.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime } from '../data/view.js';
import { choice, chosenTab, type Tab, TABS } from '../ui/address.js';
import { byId, h, show } from '../ui/dom.js';
import { capitalised } from '../ui/format.js';

export const STATE_WORDS: Record<Freshness['state'], string> = {
  live: 'Live',
  closed: 'Market closed',
  waiting: 'Waiting',
  delayed: 'Delayed',
  stale: 'Stale',
  disconnected: 'Disconnected',
};

const tabName = (tab: Tab): string => (tab === 'tips' ? 'TIPS' : capitalised(tab));

/** The bar that stays on screen: the tabs, and whether the figures are real and current. */
export function showTopBar({ market, local, freshness, asOf, view }: Scene, store: Store): void {
  const simulated = store.live.readings(market).some((reading) => reading.simulated);
  const firing = store.firingNow();
  const unattended = firing.find(({ acknowledgement, silence }) => !acknowledgement && !silence);
  const count = h(
    'span',
    { class: `count ${unattended?.alert.severity ?? 'quiet'}`, title: 'Alerts firing now' },
    String(firing.length),
  );
  show(
    byId('tabs'),
    ...TABS.map((tab) =>
      choice(
        { tab },
        { pressed: tab === chosenTab() },
        tabName(tab),
        tab === 'alerts' && firing.length > 0 && count,
      ),
    ),
  );

  const isPast = asOf !== undefined && freshness.state !== 'disconnected';
  const state = isPast ? 'past' : freshness.state;
  const word = isPast
    ? 'Past close'
    : simulated && state === 'live'
      ? 'Running'
      : STATE_WORDS[freshness.state];
  show(
    byId('status'),
    h('strong', { class: 'simulated', hidden: !simulated && '' }, 'Simulated market'),
    h('time', {}, view && local.stamp(newestTime(view.readings))),
    h('span', { class: `state ${state}`, role: 'status', title: freshness.detail }, word),
  );
  document.body.dataset.state = state;

  const flags = [
    firing.length > 0 && `${firing.length} firing`,
    state !== 'live' && word.toLowerCase(),
    simulated && 'simulated',
  ];
  const name = [...flags.filter(Boolean), 'Deflation monitor'].join(' · ');
  if (document.title !== name) document.title = name;
}
