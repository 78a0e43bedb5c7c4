import { formatDay, parseDay } from '../../market/dates.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { newestTime } from '../data/view.js';
import { choice, choose, chosen, chosenTab, group, remembered, signButton } from '../ui/address.js';
import { byId, h, inputById, setField, show } from '../ui/dom.js';
import { capitalised, marketName, tenor } from '../ui/format.js';
import { addDays } from '../ui/local-time.js';

/** The choices that every tab follows: market, model, horizon and date. */
export function showControls(scene: Scene, store: Store): void {
  const { market, view, asOf } = scene;
  const markets = store.markets();
  byId('controls').hidden = markets.length === 0;
  byId('markets').hidden = markets.length < 2;
  const marketButtons = markets.map((one) =>
    choice({ market: one, cusip: '', page: '' }, { pressed: one === market }, marketName(one)),
  );
  show(byId('markets'), group('Market', ...marketButtons));
  setField('as-of', asOf ?? '');
  show(byId('steps'), steps(scene, store));
  // While a past close loads, the rest stays as it was, and keeps the focus.
  if (!view && asOf !== undefined) return;

  const { readings = [], focus, years } = view ?? {};
  show(
    byId('monitor'),
    ...readings.map(({ monitor, model }) =>
      h('option', { value: monitor }, `${monitor} · ${model}`),
    ),
  );
  if (inputById('monitor').value !== focus?.monitor)
    inputById('monitor').value = focus?.monitor ?? '';
  const horizons = focus?.horizons.map((one) =>
    choice({ years: String(one.years) }, { pressed: one.years === years }, tenor(one.years)),
  );
  show(byId('horizons'), h('span', {}, 'Horizon'), group('Horizon', ...(horizons ?? [])));
  byId('model').hidden = !view || chosenTab() === 'alerts';
  // A bond has its own maturity, and an alert its own figure.
  const isOfBond = chosenTab() === 'history' && chosen('cusip') !== undefined;
  byId('horizons').hidden = !view || isOfBond || ['tips', 'alerts'].includes(chosenTab());
}

function steps({ market, view, asOf, local }: Scene, { live }: Store): HTMLElement {
  const latest = live.readings(market);
  const today = latest.length > 0 ? local.day(newestTime(latest)) : undefined;
  const shown = view ? local.day(newestTime(view.readings)) : (asOf ?? today);
  const later = asOf && formatDay(STEP_CALENDARS.day.stepOf((parseDay(asOf) ?? 0) + 1));
  return group(
    'Date',
    signButton({ asOf: shown ? addDays(shown, -1) : '' }, '‹', 'Earlier close'),
    signButton({ asOf: later && today && later <= today ? later : '' }, '›', 'Later close'),
    choice({ asOf: '' }, { pressed: asOf === undefined }, 'Latest'),
  );
}

/** Calls back with each whole date. A year is typed digit by digit, and 0020 is not meant. */
export function onDate(id: string, picked: (date: string) => void): void {
  const field = inputById(id);
  field.addEventListener('change', () => {
    if (parseDay(field.value) !== undefined) picked(field.value);
    else if (field.value === '' && !field.validity.badInput) picked('');
  });
}

export function listenToControls(): void {
  inputById('monitor').addEventListener('change', () =>
    choose({ monitor: inputById('monitor').value }),
  );
  onDate('as-of', (asOf) => choose({ asOf }));
  // A field is not redrawn while it has the focus, and Back changes the date under it.
  addEventListener('popstate', () => inputById('as-of').blur());
}

const THEMES = ['auto', 'light', 'dark'];
let lastAsked: string | undefined;
export const prefersDark = matchMedia('(prefers-color-scheme: dark)');

/** A theme in the address is remembered, so that the plain address has it too. */
export function showTheme(): void {
  const asked = THEMES.find((theme) => theme === chosen('theme'));
  const kept = remembered('theme');
  const theme = asked ?? THEMES.find((one) => one === kept) ?? 'auto';
  if (asked !== undefined && asked !== lastAsked) remembered('theme', asked);
  lastAsked = asked;
  const shown = theme === 'auto' ? (prefersDark.matches ? 'dark' : 'light') : theme;
  if (document.documentElement.dataset.theme !== shown)
    document.documentElement.dataset.theme = shown;
  const buttons = THEMES.map((one) =>
    choice({ theme: one }, { pressed: one === theme }, capitalised(one)),
  );
  show(byId('theme'), group('Theme', ...buttons));
}
