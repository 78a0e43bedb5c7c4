import { choice, switcher } from '../choices.js';
import type { Desk } from '../desk.js';
import { byId, h, show } from '../dom.js';
import { dateTime, zoneAt } from '../format.js';
import type { Freshness } from '../freshness.js';
import { newestTime } from '../view.js';

const THEMES = ['Auto', 'Light', 'Dark'].map((label) => ({ id: label.toLowerCase(), label }));
export const prefersDark = matchMedia('(prefers-color-scheme: dark)');

/** The bar that stays on screen: the markets, and whether the figures are real and current. */
export function showStatus(desk: Desk, market: string | undefined, freshness: Freshness): void {
  const readings = desk.readings(market);
  const simulated = readings.some((reading) => reading.simulated);
  const time = newestTime(readings);
  const { state, warning } = freshness;

  show(
    byId('markets'),
    ...desk.markets().map((name) => {
      const firing = desk.firing(name);
      const count =
        firing.length > 0 &&
        h(
          'span',
          { class: `count ${firing[0].severity}`, title: 'Alerts firing' },
          String(firing.length),
        );
      return choice('market', name, name === market, name, count);
    }),
  );
  show(
    byId('status'),
    simulated && h('strong', { class: 'simulated' }, 'Simulated market'),
    readings.length > 0 && h('time', {}, `${dateTime(time)} ${zoneAt(time)}`),
    h(
      'span',
      { class: `state ${state}`, role: 'status' },
      simulated && state === 'live' ? 'running' : state,
    ),
  );
  show(
    byId('banner'),
    warning && h('p', { class: `banner ${state}` }, h('b', {}, `${state}.`), ` ${warning}`),
  );
  document.body.dataset.freshness = state;
  document.body.toggleAttribute('data-simulated', simulated);

  // A tab in the background shows only this.
  const firing = desk.firing().length;
  const flags = [
    firing > 0 && `${firing} firing`,
    state !== 'live' && state,
    simulated && 'simulated',
  ];
  const name = [...flags.filter(Boolean), 'Deflation monitor'].join(' · ');
  if (document.title !== name) document.title = name;
}

export function showTheme(): void {
  const { option, buttons } = switcher('theme', THEMES);
  const system = prefersDark.matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = option.id === 'auto' ? system : option.id;
  show(byId('theme'), buttons);
}
