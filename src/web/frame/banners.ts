import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime } from '../data/view.js';
import { link } from '../ui/address.js';
import { byId, type Child, h, show } from '../ui/dom.js';
import { dateName } from '../ui/local-time.js';
import { failureNote } from '../ui/panel.js';
import { STATE_WORDS } from './top-bar.js';

const banner = (tone: string, lead: string, ...rest: Child[]): HTMLElement =>
  h('p', { class: `banner ${tone}` }, h('b', {}, lead), ' ', ...rest);

const NOTICE_WORDS = {
  'no-readings': 'No figures.',
  'no-bond-list': 'No bond list.',
  'standing-by': 'Standing by.',
};

/** Whatever the viewer must know before reading a figure. */
export function showBanners(scene: Scene, store: Store): void {
  const { freshness, status, asOf } = scene;
  const { state, detail } = freshness;
  const notices = status?.notices ?? [];
  const isExplained = state === 'waiting' && notices.some(({ code }) => code !== 'no-bond-list');
  const isNews = asOf === undefined ? state !== 'closed' && !isExplained : state === 'disconnected';
  show(
    byId('banners'),
    detail && isNews && banner(state, `${STATE_WORDS[state]}.`, detail),
    ...notices.map(({ code, message }) => banner('warning', NOTICE_WORDS[code], message)),
    asOf !== undefined && pastBanner(asOf, scene, store),
  );
}

function pastBanner(asOf: string, { view, local }: Scene, { pastCloses }: Store): HTMLElement {
  const back = link({ asOf: '' }, 'Back to the latest');
  if (!view) {
    const what = `The close of ${dateName(asOf)}`;
    const failure = failureNote(what, pastCloses.failure);
    return failure
      ? h('p', { class: 'banner warning' }, ...failure.childNodes, ' ', back)
      : banner('past', `${what} is loading.`, back);
  }
  const close = newestTime(view.readings);
  const missing = view.monitors.filter(
    ({ monitor }) => !view.readings.some((one) => one.monitor === monitor),
  );
  return banner(
    'past',
    `As of the close of ${local.weekday(close)}.`,
    local.day(close) !== asOf && `It is the last one by ${dateName(asOf)}. `,
    missing.length > 0 &&
      `No close by then for ${missing.map(({ monitor }) => monitor).join(', ')}. `,
    back,
  );
}
